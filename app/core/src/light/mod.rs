//! Colour mathematics: what light a fixture's LEDs mix to. It knows no chip and no register.

mod brightest_mix;
pub(crate) mod diagram;
pub(crate) mod fixture;
mod locus;
pub(crate) mod measured;
pub(crate) mod mixer;
pub(crate) mod nominal;
mod observer;
pub(crate) mod search;
pub(crate) mod space;
pub(crate) mod spectrum;
mod wish;

pub use mixer::{Achieved, Mixer};
pub use wish::{Tone, Wish, WishError};
