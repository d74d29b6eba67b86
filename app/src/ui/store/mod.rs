//! What the window keeps in its own folder, so that neither a crash nor a quit loses work.

mod last_used;
mod slot;
mod work;

use std::path::Path;

pub(super) use last_used::{LastBoard, LastUsed};
use ledbench_core::files::{FileError, read_text, write_atomically};
use serde::Serialize;
use serde::de::DeserializeOwned;
pub(super) use slot::{Recovered, Slot};
pub(super) use work::{Readings, Snapshot, Work};

/// A board file, a script and their escapes.
const LIMIT_MIB: u64 = 32;

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, FileError> {
    serde_json::from_str(&read_text(path, LIMIT_MIB)?)
        .map_err(|error| FileError::about(path, error.to_string()))
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<(), FileError> {
    // If this fails, so does the write, and it names the cause.
    let _ = path.parent().map(std::fs::create_dir_all);
    write_atomically(path, |out| Ok(serde_json::to_writer_pretty(out, value)?))
}
