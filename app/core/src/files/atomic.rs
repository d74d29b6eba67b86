//! Writing a file in one step.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::FileError;

/// The limit of Linux.
const MOST_LINKS: usize = 40;

/// Replaces the file at `path` with what `write` produces, or leaves it as it was.
///
/// A link is followed, even to a file that is not there yet, and permissions are kept. A device or
/// a pipe is simply written to.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    if super::is_standard_input(path) {
        let message = "this needs the name of a file to write".into();
        return Err(FileError { file: "-".into(), line: None, message });
    }
    replace(path, write).map_err(|error| {
        // The error's own text would name the temporary file.
        let cause = error.to_string();
        let cause = cause
            .split(" at path ")
            .next()
            .and_then(|cause| cause.split(" (os error").next())
            .unwrap_or_default();
        FileError::about(path, format!("cannot write it: {cause}"))
    })
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut buffered = BufWriter::new(file);
        write(&mut buffered)?;
        buffered.flush()
    };
    // These lead to whatever file the shell has redirected to.
    let is_open_stream =
        ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|s| path.starts_with(s));
    let existing = fs::metadata(path).ok();
    match &existing {
        Some(metadata) if !metadata.is_file() || is_open_stream => {
            return fill(&File::options().append(true).open(path)?);
        }
        Some(metadata) if metadata.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        _ => {}
    }

    let target = end_of_links(path)?;
    let folder = target.parent().unwrap_or(Path::new("."));
    // Created like any other file, so that a new one gets the user's usual permissions.
    let temporary = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    fill(temporary.as_file())?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    temporary.as_file().sync_all()?;
    temporary.persist(&target).map(drop).map_err(|failure| failure.error)
}

/// Where `path` leads, whether or not a file is there.
fn end_of_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..=MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        // A relative link starts from its own folder, and an absolute one replaces the whole path.
        let target = fs::read_link(&path)?;
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its links go round in a loop"))
}

#[cfg(test)]
mod tests {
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
