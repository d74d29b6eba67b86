//! What the window keeps in its own folder, so that neither a crash nor a quit loses work.

mod last_used;
mod slot;
mod work;

use std::path::Path;

pub(super) use last_used::{LastBoard, LastUsed};
use ledbench_core::files::FileError;
use serde::Serialize;
use serde::de::DeserializeOwned;
pub(super) use slot::{Recovered, Slot};
pub(super) use work::{Readings, Snapshot, Work};

use super::platform::storage;

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, FileError> {
    serde_json::from_str(&storage::read(path)?)
        .map_err(|error| FileError::about(path, error.to_string()))
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<(), FileError> {
    let text = serde_json::to_string_pretty(value);
    storage::write(path, &text.map_err(|error| FileError::about(path, error.to_string()))?)
}
