//! Time, threads and the user's files, which a desktop and a browser provide in different ways.
//!
//! Everything above uses these in place of the standard library's, which panic or fail in a
//! browser. `web/clippy.toml` lists those.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

#[cfg(target_family = "wasm")]
pub use browser::*;
#[cfg(not(target_family = "wasm"))]
pub use desktop::*;
pub use web_time::Instant;

/// Whether this is the build for a web page: one thread, no adapters, and files with no folder.
pub const IS_BROWSER: bool = cfg!(target_family = "wasm");

/// What a write does if a file is already there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfExists {
    Replace,
    Refuse,
}
