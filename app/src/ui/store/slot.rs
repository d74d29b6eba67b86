//! One window's file of unsaved work. A lock beside it tells a live window from one that died.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use ledbench_core::board::BoardFile;
use ledbench_core::files::FileError;

use super::{Snapshot, Work};

const FOLDER: &str = "unsaved";

/// Dropping it leaves its file for the next window to find.
#[derive(Debug)]
pub(in crate::ui) struct Slot {
    path: PathBuf,
    lock: Option<File>,
    /// What the file holds, once `writer` is done. It is `None` if that is not known.
    written: Option<Snapshot>,
    writer: Option<JoinHandle<Result<(), FileError>>>,
}

/// Work that a window has left behind.
#[derive(Debug)]
pub(in crate::ui) struct Recovered {
    pub(in crate::ui) work: Work,
    pub(in crate::ui) slot: Slot,
}

impl Slot {
    /// A slot in `folder` that has no file until there is work.
    pub(in crate::ui) fn new(folder: &Path) -> Self {
        let nanos = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
        let path = folder.join(FOLDER).join(format!("{nanos}-{}.json", std::process::id()));
        Self { path, lock: None, written: Some(Snapshot::default()), writer: None }
    }

    /// What no live window owns, newest first. A file that cannot be read is left where it is.
    pub(in crate::ui) fn recover_all(folder: &Path) -> Vec<Result<Recovered, FileError>> {
        let entries = fs::read_dir(folder.join(FOLDER)).into_iter().flatten().flatten();
        let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
        paths.retain(|path| path.is_file() && path.extension().is_some_and(|end| end == "json"));
        paths.sort_by(|a, b| b.cmp(a));
        let recover = |path| {
            let mut slot = Self { path, lock: None, written: None, writer: None };
            slot.take_lock().then(|| Ok(Recovered { work: super::read_json(&slot.path)?, slot }))
        };
        paths.into_iter().filter_map(recover).collect()
    }

    /// Returns false if another window has it. A disk that cannot lock still keeps the work.
    fn take_lock(&mut self) -> bool {
        if self.lock.is_none() {
            let _ = self.path.parent().map(fs::create_dir_all);
            self.lock = File::create(self.path.with_extension("lock")).ok();
            let locked = self.lock.as_ref().map(File::try_lock);
            return !matches!(locked, Some(Err(TryLockError::WouldBlock)));
        }
        true
    }

    /// How long ago its file was written.
    pub(in crate::ui) fn age(&self) -> Option<Duration> {
        fs::metadata(&self.path).ok()?.modified().ok()?.elapsed().ok()
    }

    /// Whether a write is under way, so that [`Slot::keep`] would wait.
    pub(in crate::ui) fn is_busy(&self) -> bool {
        self.writer.as_ref().is_some_and(|writer| !writer.is_finished())
    }

    /// Starts making the file hold `snapshot`, which is work on `file`. An error is that of the
    /// write before.
    pub(in crate::ui) fn keep(
        &mut self,
        snapshot: Snapshot,
        file: &BoardFile,
        name: String,
    ) -> Result<(), FileError> {
        let earlier = self.finish_writing();
        if self.written.as_ref() == Some(&snapshot) {
            return earlier;
        }
        if snapshot == Snapshot::default() {
            self.clear();
            return earlier;
        }
        self.take_lock();
        self.written = Some(snapshot.clone());
        let (path, file) = (self.path.clone(), file.clone());
        let write = move || super::write_json(&path, &Work::of(snapshot, &file, name));
        let writer = thread::Builder::new().spawn(write);
        self.writer =
            Some(writer.map_err(|error| FileError::about(&self.path, error.to_string()))?);
        earlier
    }

    /// Removes its file.
    pub(in crate::ui) fn clear(&mut self) {
        let _ = self.finish_writing();
        // A file that stays is offered once more, which loses nothing.
        let _ = fs::remove_file(&self.path);
        if self.lock.take().is_some() {
            let _ = fs::remove_file(self.path.with_extension("lock"));
        }
        self.written = Some(Snapshot::default());
    }

    fn finish_writing(&mut self) -> Result<(), FileError> {
        self.writer.take().and_then(|writer| writer.join().ok()).unwrap_or(Ok(()))
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let _ = self.finish_writing();
    }
}
