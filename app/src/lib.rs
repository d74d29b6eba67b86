//! The ledbench program: its commands and its window.
//!
//! To build on it, use `ledbench-core`, `ledbench-backends` and `ledbench-chips`.

#[cfg(not(target_family = "wasm"))]
mod cli;
mod ui;

#[cfg(not(target_family = "wasm"))]
pub use cli::run;
// For this package's own tests.
#[doc(hidden)]
pub use ui::{Launch, View, Window};
