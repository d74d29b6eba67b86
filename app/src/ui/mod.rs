//! The window. Panes read the bench and send intents; only [`Window`] changes anything.
//!
//! Imports point down this list, and `tests/layers` holds them to it.
//!
//! - `window`: the state, and what carries out an intent
//! - `panes` and `dialogs`: what is drawn, each on its own
//! - `context` and `controls`: what those are given, and the controls that need it
//! - `shared` and `store`: plain types, and what is kept between runs
//! - `theme`, `tint` and `widgets`: the look
//! - `platform`: what a desktop and a browser provide in different ways

mod context;
mod controls;
mod dialogs;
mod panes;
mod platform;
mod shared;
mod store;
mod theme;
mod tint;
mod widgets;
mod window;

pub use shared::View;
pub use window::{Launch, Window};
#[cfg(not(target_family = "wasm"))]
pub(crate) use {theme::Shade, window::launch::open};
