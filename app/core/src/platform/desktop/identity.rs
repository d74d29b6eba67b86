//! Which file a path leads to.

use std::path::{Path, PathBuf};
use std::{fs, io};

use same_file::Handle;

/// The limit of Linux.
const MOST_LINKS: usize = 40;
const NAMES_IGNORE_CASE: bool = cfg!(any(windows, target_os = "macos"));

/// The same for every path and link to one file. A device or a pipe has none, since it keeps
/// nothing that a write could destroy.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum FileId {
    Open(Handle),
    /// Where a file is that cannot be opened, or where it would be created.
    Place(PathBuf),
}

impl FileId {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        // Opening a pipe could wait for ever, and opening a port resets many boards.
        if is_special(path) {
            return None;
        }
        Handle::from_path(path).map(Self::Open).ok().or_else(|| place_of(path).map(Self::Place))
    }

    /// The file that standard input is redirected from.
    pub(crate) fn of_standard_input() -> Option<Self> {
        Self::of_stream(Handle::stdin())
    }

    /// The files that standard output and standard error are redirected to.
    pub(crate) fn of_printed() -> Vec<Self> {
        [Handle::stdout(), Handle::stderr()].into_iter().filter_map(Self::of_stream).collect()
    }

    fn of_stream(stream: io::Result<Handle>) -> Option<Self> {
        let is_file = |stream: &Handle| stream.as_file().metadata().is_ok_and(|m| m.is_file());
        stream.ok().filter(is_file).map(Self::Open)
    }
}

/// Whether `path` leads to whatever the shell has redirected to.
pub(crate) fn is_open_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|stream| path.starts_with(stream))
}

/// Whether something other than a plain file is at `path`.
pub(super) fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn place_of(path: &Path) -> Option<PathBuf> {
    let end = end_of_links(path).ok()?;
    let (folder, name) = (end.parent()?.canonicalize().ok()?, end.file_name()?);
    Some(folder.join(if NAMES_IGNORE_CASE { name.to_ascii_lowercase() } else { name.into() }))
}

/// Where `path` leads, whether or not a file is there.
pub(super) fn end_of_links(path: &Path) -> io::Result<PathBuf> {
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
