//! The ledbench program: its commands and its window.
//!
//! To build on it, use `ledbench-core`, `ledbench-backends` and `ledbench-chips`.

mod cli;
mod ui;

pub use cli::run;
// For this package's own tests.
#[doc(hidden)]
pub use ui::{Launch, View, Window};
