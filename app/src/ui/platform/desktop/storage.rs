//! The window's own files, in a folder on the disk.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use ledbench_core::files::{FileError, read_text, write_atomically};

/// A board file, a script and their escapes.
const LIMIT_MIB: u64 = 32;

pub(in crate::ui) fn read(path: &Path) -> Result<String, FileError> {
    read_text(path, LIMIT_MIB)
}

pub(in crate::ui) fn write(path: &Path, text: &str) -> Result<(), FileError> {
    // If this fails, so does the write, and it names the cause.
    let _ = path.parent().map(fs::create_dir_all);
    write_atomically(path, |out| out.write_all(text.as_bytes()))
}

pub(in crate::ui) fn remove(path: &Path) {
    // A file that stays is offered once more, which loses nothing.
    let _ = fs::remove_file(path);
}

pub(in crate::ui) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).filter(|path| path.is_file()).collect()
}

/// How long ago the file was written.
pub(in crate::ui) fn age(path: &Path) -> Option<Duration> {
    fs::metadata(path).ok()?.modified().ok()?.elapsed().ok()
}

/// A name for this window's file of work. It sorts after those that were given before.
pub(in crate::ui) fn new_name() -> String {
    let nanos = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
    format!("{nanos}-{}", std::process::id())
}

/// Whether the file was this window's before a reload, which only a page has.
pub(in crate::ui) fn is_from_before_reload(_: &Path) -> bool {
    false
}

/// Tells other windows that a file is in use, until it is dropped or its window dies.
#[derive(Debug)]
pub(in crate::ui) struct Lock {
    path: PathBuf,
    /// A disk that cannot lock still keeps the work.
    file: Option<File>,
}

impl Lock {
    /// There is none if another window has it.
    pub(in crate::ui) fn take(path: &Path) -> Option<Self> {
        let path = path.with_extension("lock");
        let _ = path.parent().map(fs::create_dir_all);
        let file = File::create(&path).ok();
        let is_taken =
            matches!(file.as_ref().map(File::try_lock), Some(Err(TryLockError::WouldBlock)));
        (!is_taken).then_some(Self { path, file })
    }

    /// Lets go, and leaves nothing behind.
    pub(in crate::ui) fn remove(self) {
        drop(self.file);
        remove(&self.path);
    }
}
