//! A page's one thread, and files that are held in memory.
//!
//! A file can be read once the page has handed it over. One that is written becomes a download.

use std::cell::RefCell;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::{IfExists, Instant};

/// For a download, and for all the files that can be read.
const LIMIT_MIB: usize = 128;

thread_local! {
    /// Each file's bytes, or why the page could not read them. The newest is first.
    static HANDED_OVER: RefCell<Vec<(PathBuf, Result<Shared, String>)>> = RefCell::default();
    static DOWNLOADS: RefCell<Vec<(PathBuf, Vec<u8>)>> = RefCell::default();
}

/// Refuses more bytes than a page should hold in memory.
pub fn check_size(bytes: usize) -> Result<(), String> {
    if bytes > LIMIT_MIB << 20 {
        return Err(format!(
            "a browser's limit is {LIMIT_MIB} MiB. The desktop program takes more"
        ));
    }
    Ok(())
}

/// Lets `contents` be read as the file `name`. The oldest files make room for it.
pub fn hand_over(name: PathBuf, contents: Result<Vec<u8>, String>) {
    HANDED_OVER.with_borrow_mut(|files| {
        files.retain(|(other, _)| *other != name);
        files.insert(0, (name, contents.map(|bytes| Shared(bytes.into()))));
        let mut total = 0;
        files.retain(|(_, contents)| {
            total += contents.as_ref().map_or(0, |bytes| bytes.0.len());
            check_size(total).is_ok()
        });
    });
}

fn contents_of(path: &Path) -> Option<Result<Shared, String>> {
    HANDED_OVER.with_borrow(|files| Some(files.iter().find(|(name, _)| name == path)?.1.clone()))
}

/// The files that have been written since this was last called.
pub fn take_downloads() -> Vec<(PathBuf, Vec<u8>)> {
    DOWNLOADS.take()
}

/// Waits by watching the clock, since a page cannot sleep.
pub fn sleep(duration: Duration) {
    let started = Instant::now();
    while started.elapsed() < duration {}
}

/// Runs `work` at once.
pub fn spawn<T>(work: impl FnOnce() -> T) -> io::Result<JoinHandle<T>> {
    Ok(JoinHandle(work()))
}

/// The result of [`spawn`].
#[derive(Debug)]
pub struct JoinHandle<T>(T);

impl<T> JoinHandle<T> {
    /// It always is.
    pub fn is_finished(&self) -> bool {
        true
    }

    /// What the work returned.
    pub fn join(self) -> std::thread::Result<T> {
        Ok(self.0)
    }
}

/// Whether the page has handed over a file of this name.
pub fn is_file(path: &Path) -> bool {
    contents_of(path).is_some()
}

/// Nothing, since a page cannot open a file again by its name.
pub fn lasting_path(_: &Path) -> Option<PathBuf> {
    None
}

/// No file has one, since a download replaces no file.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum FileId {}

impl FileId {
    pub(crate) fn of(_: &Path) -> Option<Self> {
        None
    }

    pub(crate) fn of_standard_input() -> Option<Self> {
        None
    }

    pub(crate) fn of_printed() -> Vec<Self> {
        Vec::new()
    }
}

pub(crate) fn is_open_stream(_: &Path) -> bool {
    false
}

/// A download needs no lock.
pub(crate) struct SaveLock;

impl SaveLock {
    pub(crate) fn take(_: &Path) -> io::Result<Self> {
        Ok(Self)
    }
}

pub(crate) fn replace_file(
    path: &Path,
    _: IfExists,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut download = Download(Vec::new());
    write(&mut download)?;
    DOWNLOADS.with_borrow_mut(|downloads| downloads.push((path.into(), download.0)));
    Ok(())
}

struct Download(Vec<u8>);

impl Write for Download {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        check_size(self.0.len() + bytes.len()).map_err(io::Error::other)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Refuses. Only a pipe has to be stored, and a page has none.
pub(crate) fn temporary_file() -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[derive(Clone)]
struct Shared(Arc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// As much of [`std::fs::File`] as the readers use.
pub(crate) struct File(Cursor<Shared>);

pub(crate) struct Metadata {
    len: u64,
}

impl File {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let gone = || Err("the page no longer holds it. Open it again".into());
        Ok(Self(Cursor::new(contents_of(path).unwrap_or_else(gone).map_err(io::Error::other)?)))
    }

    pub(crate) fn metadata(&self) -> io::Result<Metadata> {
        Ok(Metadata { len: self.0.get_ref().0.len() as u64 })
    }

    pub(crate) fn try_clone(&self) -> io::Result<Self> {
        Ok(Self(self.0.clone()))
    }
}

impl Metadata {
    pub(crate) fn is_file(&self) -> bool {
        true
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl Write for File {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::ReadOnlyFilesystem.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
