//! What the window remembers between runs, beside its layout.

use std::path::{Path, PathBuf};

use eframe::Storage;
use ledbench_core::internal::platform::lasting_path;
use serde::{Deserialize, Serialize};

use crate::ui::theme::Shade;

const KEY: &str = "preferences";
const MOST_RECENT_FILES: usize = 6;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    pub(super) shade: Shade,
    pub(super) list_width: Option<f32>,
    pub(super) leds_height: Option<f32>,
    /// Board files, newest first.
    pub(super) recent_files: Vec<PathBuf>,
}

impl Preferences {
    pub(super) fn load(storage: Option<&dyn Storage>) -> Self {
        storage.and_then(|storage| eframe::get_value(storage, KEY)).unwrap_or_default()
    }

    pub(super) fn save(&self, storage: &mut dyn Storage) {
        eframe::set_value(storage, KEY, self);
    }

    /// Returns the path as it is stored.
    pub(super) fn remember_file(&mut self, path: &Path) -> Option<PathBuf> {
        let path = lasting_path(path)?;
        self.recent_files.retain(|other| *other != path);
        self.recent_files.insert(0, path.clone());
        self.recent_files.truncate(MOST_RECENT_FILES);
        Some(path)
    }
}
