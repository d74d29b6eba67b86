//! File pickers and the window's own storage, which a desktop and a browser provide in different
//! ways. Time, threads and the user's files are in [`ledbench_core::platform`].

#[cfg(target_family = "wasm")]
pub(super) mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

use std::path::PathBuf;
use std::pin::Pin;

#[cfg(target_family = "wasm")]
pub(super) use browser::{page_address, picker, storage};
#[cfg(not(target_family = "wasm"))]
pub(super) use desktop::{page_address, picker, storage};

/// The file that the user picks, or none if they cancel.
pub(super) type Picked = Pin<Box<dyn Future<Output = Option<PathBuf>>>>;
