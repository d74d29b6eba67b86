//! The operating system's threads and files.

use std::fs;
pub(crate) use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::thread;
pub use std::thread::{JoinHandle, sleep};

pub(crate) use tempfile::tempfile as temporary_file;

/// The limit of Linux.
const MOST_LINKS: usize = 40;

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

/// Writes a file beside the one at `path`, and then moves it there.
pub(crate) fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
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
