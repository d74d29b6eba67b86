//! Writing a file in one step.

use std::io::{self, Write};
use std::path::Path;

use super::FileError;
use crate::platform::{self, IfExists, SaveLock};

/// Replaces the file at `path` with what `write` produces, or leaves it as it was.
///
/// A link is followed, even to a file that is not there yet. Permissions are kept, and on Unix the
/// owner and the group. A device or a pipe is simply written to.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    write_file(path, IfExists::Replace, write)
}

pub(crate) fn write_file(
    path: &Path,
    if_exists: IfExists,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    if super::is_standard_input(path) {
        return Err(FileError::whole("-", "this needs the name of a file to write"));
    }
    platform::replace_file(path, if_exists, write).map_err(|error| unwritable(path, &error))
}

/// Keeps other saves away from `path` until the result is dropped.
pub(crate) fn lock_for_saving(path: &Path) -> Result<SaveLock, FileError> {
    SaveLock::take(path).map_err(|error| unwritable(path, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> FileError {
    // The error's own text would name the temporary file.
    let cause = error.to_string();
    let cause = cause
        .split(" at path ")
        .next()
        .and_then(|cause| cause.split(" (os error").next())
        .unwrap_or_default();
    FileError::about(path, format!("cannot write it: {cause}"))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_whole_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("board.toml");
        write_atomically(&path, |out| out.write_all(b"old")).unwrap();

        let error = write_atomically(&path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(error.unwrap_err().to_string().contains("board.toml: cannot write it"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link() {
        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real"), folder.path().join("link"));
        fs::write(&real, "old").unwrap();
        std::os::unix::fs::symlink(&real, &link).unwrap();
        write_atomically(&link, |out| out.write_all(b"new")).unwrap();
        assert_eq!(fs::read(&real).unwrap(), b"new");
    }

    #[cfg(unix)]
    #[test]
    fn a_chain_of_links_to_no_file_yet_is_followed_and_kept() {
        let folder = tempfile::tempdir().unwrap();
        let [first, second, real] =
            ["first", "inner/second", "real"].map(|n| folder.path().join(n));
        fs::create_dir(folder.path().join("inner")).unwrap();
        std::os::unix::fs::symlink(&second, &first).unwrap();
        std::os::unix::fs::symlink("../real", &second).unwrap();
        write_atomically(&first, |out| out.write_all(b"new")).unwrap();
        assert_eq!(fs::read(real).unwrap(), b"new");
        assert!(first.is_symlink() && second.is_symlink());
    }

    #[cfg(unix)]
    #[test]
    fn a_link_that_leads_nowhere_to_write_is_an_error_and_is_kept() {
        for (target, why) in [("link", "loop"), ("no-folder/real", "No such file")] {
            let folder = tempfile::tempdir().unwrap();
            let link = folder.path().join("link");
            std::os::unix::fs::symlink(target, &link).unwrap();
            let error = write_atomically(&link, |out| out.write_all(b"new")).unwrap_err();
            assert!(error.to_string().contains(why) && link.is_symlink(), "{error}");
        }
    }
}
