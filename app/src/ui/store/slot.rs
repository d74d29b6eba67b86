//! One window's file of unsaved work. A lock beside it tells a live window from one that died.

use std::path::{Path, PathBuf};
use std::time::Duration;

use ledbench_core::board::BoardFile;
use ledbench_core::files::FileError;
use ledbench_core::internal::platform;
use ledbench_core::internal::platform::JoinHandle;

use super::{Snapshot, Work};
use crate::ui::platform::storage::{self, Lock};

const FOLDER: &str = "unsaved";

/// Dropping it leaves its file for the next window to find.
#[derive(Debug)]
pub(in crate::ui) struct Slot {
    path: PathBuf,
    lock: Option<Lock>,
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
        let path = folder.join(FOLDER).join(storage::new_name() + ".json");
        Self { path, lock: None, written: Some(Snapshot::default()), writer: None }
    }

    /// What no live window owns, newest first. A file that cannot be read is left where it is.
    pub(in crate::ui) fn recover_all(folder: &Path) -> Vec<Result<Recovered, FileError>> {
        let mut paths = storage::files_in(&folder.join(FOLDER));
        paths.retain(|path| path.extension().is_some_and(|end| end == "json"));
        paths.sort_by(|a, b| b.cmp(a));
        let recover = |path| {
            let mut slot = Self { path, lock: None, written: None, writer: None };
            slot.take_lock().then(|| Ok(Recovered { work: super::read_json(&slot.path)?, slot }))
        };
        paths.into_iter().filter_map(recover).collect()
    }

    /// Returns false if another window has it.
    fn take_lock(&mut self) -> bool {
        self.lock = self.lock.take().or_else(|| Lock::take(&self.path));
        self.lock.is_some()
    }

    /// How long ago its file was written.
    pub(in crate::ui) fn age(&self) -> Option<Duration> {
        storage::age(&self.path)
    }

    /// Whether it was this window's own, before its page was loaded again.
    pub(in crate::ui) fn is_from_before_reload(&self) -> bool {
        storage::is_from_before_reload(&self.path)
    }

    /// Moves the work of `other` here, so that it is never without a file.
    pub(in crate::ui) fn take_over(&mut self, mut other: Self) -> Result<(), FileError> {
        self.clear();
        self.take_lock();
        self.written = None;
        storage::write(&self.path, &storage::read(&other.path)?)?;
        other.clear();
        Ok(())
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
        let writer = platform::spawn(write);
        self.writer =
            Some(writer.map_err(|error| FileError::about(&self.path, error.to_string()))?);
        earlier
    }

    /// Removes its file.
    pub(in crate::ui) fn clear(&mut self) {
        let _ = self.finish_writing();
        storage::remove(&self.path);
        if let Some(lock) = self.lock.take() {
            lock.remove();
        }
        self.written = Some(Snapshot::default());
    }

    /// Waits for the write that is under way, and tells how it ended.
    pub(in crate::ui) fn finish_writing(&mut self) -> Result<(), FileError> {
        let written = self.writer.take().and_then(|writer| writer.join().ok()).unwrap_or(Ok(()));
        written.inspect_err(|_| self.written = None)
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let _ = self.finish_writing();
    }
}
