//! A `sudo` for the program's `PATH`, since the real one cannot gain privileges under the filter.

use std::ffi::OsString;
use std::fs::OpenOptions;
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;

use tempfile::TempDir;

/// The folder that holds it, which is removed when this is dropped.
#[derive(Debug)]
pub(super) struct StandIn(TempDir);

impl StandIn {
    pub(super) fn new() -> io::Result<Self> {
        let folder = TempDir::with_prefix("ledbench-")?;
        let path = folder.path().join("sudo");
        let mut file = OpenOptions::new().write(true).create_new(true).mode(0o700).open(path)?;
        file.write_all(include_bytes!("sudo.sh"))?;
        Ok(Self(folder))
    }

    /// Its folder, the usual `PATH`, and the folders that the real `sudo` would add.
    pub(super) fn search_path(&self) -> OsString {
        let mut path = OsString::from(self.0.path());
        path.push(":");
        path.push(std::env::var_os("PATH").unwrap_or("/usr/bin:/bin".into()));
        path.push(":/usr/local/sbin:/usr/sbin:/sbin");
        path
    }
}
