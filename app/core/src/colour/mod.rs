//! From a wished colour to register values, and from duties back to light.

mod wish;

pub use wish::{Tone, Wish, WishError};
