//! A `sudo` for the program's `PATH`, since the real one cannot gain privileges under the filter.

use std::ffi::{CString, OsString};
use std::fs::OpenOptions;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;

use tempfile::TempDir;

const NAME: &str = "sudo";

/// The folder that holds it, which is removed when this is dropped.
#[derive(Debug)]
pub(super) struct StandIn(TempDir);

/// The paths of a [`StandIn`], for the keeper to remove. A signal that ends this process drops
/// nothing.
pub(super) struct Litter {
    file: CString,
    folder: CString,
}

impl Litter {
    /// It does not allocate.
    pub(super) fn remove(&self) {
        // SAFETY: both paths end in NUL.
        unsafe {
            libc::unlink(self.file.as_ptr());
            libc::rmdir(self.folder.as_ptr());
        }
    }
}

impl StandIn {
    pub(super) fn new() -> io::Result<Self> {
        let folder = TempDir::with_prefix("ledbench-")?;
        let path = folder.path().join(NAME);
        let mut file = OpenOptions::new().write(true).create_new(true).mode(0o700).open(path)?;
        file.write_all(include_bytes!("sudo.sh"))?;
        Ok(Self(folder))
    }

    pub(super) fn litter(&self) -> io::Result<Litter> {
        let (folder, file) = (self.0.path(), self.0.path().join(NAME));
        Ok(Litter {
            file: CString::new(file.as_os_str().as_bytes())?,
            folder: CString::new(folder.as_os_str().as_bytes())?,
        })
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
