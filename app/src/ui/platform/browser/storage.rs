//! The window's own files, in the browser's storage. A path is the key.

use std::path::{Path, PathBuf};
use std::time::Duration;

use ledbench_core::files::FileError;

use super::message_of;

mod js {
    use wasm_bindgen::JsValue;
    use wasm_bindgen::prelude::wasm_bindgen;

    #[wasm_bindgen(raw_module = "./storage.js")]
    extern "C" {
        pub(super) fn read(key: &str) -> Option<String>;
        #[wasm_bindgen(catch)]
        pub(super) fn write(key: &str, text: &str) -> Result<(), JsValue>;
        pub(super) fn remove(key: &str);
        pub(super) fn keys() -> Vec<String>;
        #[wasm_bindgen(js_name = ageInSeconds)]
        pub(super) fn age_s(key: &str) -> f64;
        #[wasm_bindgen(js_name = newName)]
        pub(super) fn new_name() -> String;
        #[wasm_bindgen(js_name = isFromBeforeReload)]
        pub(super) fn is_from_before_reload(key: &str) -> bool;
        pub(super) fn lock(key: &str) -> bool;
        pub(super) fn unlock(key: &str);
    }
}

fn key(path: &Path) -> &str {
    path.to_str().unwrap_or_default()
}

fn error(message: String) -> FileError {
    FileError::about(Path::new("The browser's storage"), message)
}

pub(in crate::ui) fn read(path: &Path) -> Result<String, FileError> {
    js::read(key(path)).ok_or_else(|| error(format!("{} cannot be read", key(path))))
}

pub(in crate::ui) fn write(path: &Path, text: &str) -> Result<(), FileError> {
    js::write(key(path), text).map_err(|thrown| error(message_of(thrown)))
}

pub(in crate::ui) fn remove(path: &Path) {
    js::remove(key(path));
}

pub(in crate::ui) fn files_in(folder: &Path) -> Vec<PathBuf> {
    js::keys().into_iter().map(PathBuf::from).filter(|path| path.parent() == Some(folder)).collect()
}

/// How long ago the file was written.
pub(in crate::ui) fn age(path: &Path) -> Option<Duration> {
    Duration::try_from_secs_f64(js::age_s(key(path))).ok()
}

/// A name for this window's file of work. It sorts after those that were given before.
pub(in crate::ui) fn new_name() -> String {
    js::new_name()
}

/// Whether the file was this tab's before the page was loaded again.
pub(in crate::ui) fn is_from_before_reload(path: &Path) -> bool {
    js::is_from_before_reload(key(path))
}

/// Tells other tabs that a file is in use, until it is dropped or its tab closes.
#[derive(Debug)]
pub(in crate::ui) struct Lock(PathBuf);

impl Lock {
    /// There is none if another tab has it.
    pub(in crate::ui) fn take(path: &Path) -> Option<Self> {
        js::lock(key(path)).then(|| Self(path.into()))
    }

    /// Lets go, and leaves nothing behind.
    pub(in crate::ui) fn remove(self) {}
}

impl Drop for Lock {
    fn drop(&mut self) {
        js::unlock(key(&self.0));
    }
}
