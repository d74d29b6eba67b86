//! The operating system's threads and files.

mod identity;
mod lock;
mod replace;

pub(crate) use std::fs::File;
use std::path::{Path, PathBuf};
pub use std::thread::{JoinHandle, sleep};
use std::{io, thread};

pub(crate) use identity::{FileId, is_open_stream};
pub(crate) use lock::SaveLock;
pub(crate) use replace::replace_file;
pub(crate) use tempfile::tempfile as temporary_file;

/// Runs `work` on a thread of its own.
pub fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    thread::Builder::new().spawn(work)
}

/// Whether `path` is a file that can be read twice, unlike a pipe.
pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

/// What to write down to find the file at `path` in a later run, if anything will do.
pub fn lasting_path(path: &Path) -> Option<PathBuf> {
    // A name that is not Unicode could not be stored.
    std::path::absolute(path).ok().filter(|path| path.to_str().is_some())
}
