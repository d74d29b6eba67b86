//! Letting one save at a time compare a file and replace it.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use same_file::Handle;

use super::identity::{end_of_links, is_open_stream, is_special};

const NAME: &str = ".ledbench-lock";
const PATIENCE: Duration = Duration::from_secs(10);
const PAUSE: Duration = Duration::from_millis(2);

/// While this lives, no other ledbench saves a board in the same folder.
///
/// The lock is on a file of its own, since a save replaces the board's file, and Windows cannot
/// replace one that is open. The system lets go of it if the program dies.
pub(crate) struct SaveLock(Option<(PathBuf, Handle)>);

impl SaveLock {
    /// Waits for its turn to save at `path`.
    pub(crate) fn take(path: &Path) -> io::Result<Self> {
        if is_special(path) || is_open_stream(path) {
            return Ok(Self(None));
        }
        let path = end_of_links(path)?.with_file_name(NAME);
        let deadline = Instant::now() + PATIENCE;
        while Instant::now() < deadline {
            if let Some(handle) = try_lock(&path)? {
                return Ok(Self(Some((path, handle))));
            }
            std::thread::sleep(PAUSE);
        }
        Err(io::Error::other("another ledbench is still saving in this folder"))
    }
}

/// There is none if another program has the lock, or has just had it.
fn try_lock(path: &Path) -> io::Result<Option<Handle>> {
    let opened = match File::create_new(path) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => open_existing(path),
        created => Ok(created?),
    };
    let file = match opened {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        opened => opened?,
    };
    // A disk that cannot lock still takes the save.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Ok(None);
    }
    // The last holder removes the file, and a lock on a removed file keeps nobody out.
    let handle = Handle::from_file(file)?;
    Ok(Handle::from_path(path).is_ok_and(|present| present == handle).then_some(handle))
}

/// NFS locks only a file that is open for writing, but another user's may only be readable.
fn open_existing(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).open(path).or_else(|_| File::open(path))
}

impl Drop for SaveLock {
    fn drop(&mut self) {
        if let Some((path, _)) = &self.0 {
            // One that stays is used by the next save.
            let _ = fs::remove_file(path);
        }
    }
}
