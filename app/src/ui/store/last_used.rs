//! The board and the adapter to come back to.

use std::path::{Path, PathBuf};

use ledbench_core::files::FileError;
use serde::{Deserialize, Serialize};

const FILE_NAME: &str = "last-used.json";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::ui) enum LastBoard {
    File(PathBuf),
    /// The id of an example.
    Example(String),
    /// The text of a board that has no file to come back to.
    Text(String),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::ui) struct LastUsed {
    pub(in crate::ui) board: Option<LastBoard>,
    /// The spec of a real adapter.
    pub(in crate::ui) adapter: Option<String>,
}

impl LastUsed {
    /// What `folder` has, or nothing on a first start.
    pub(in crate::ui) fn read(folder: &Path) -> Self {
        super::read_json(&folder.join(FILE_NAME)).unwrap_or_default()
    }

    /// Changes what `folder` has. It is read afresh, since another window may have written it.
    pub(in crate::ui) fn update(
        folder: &Path,
        change: impl FnOnce(&mut Self),
    ) -> Result<(), FileError> {
        let old = Self::read(folder);
        let mut new = old.clone();
        change(&mut new);
        if new == old { Ok(()) } else { super::write_json(&folder.join(FILE_NAME), &new) }
    }
}
