//! From a wished colour to register values, and from duties back to light.
//!
//! A duty is linear light and a picker's value is not. In names here, `srgb` is encoded and
//! everything else is linear.

mod dark;
mod drive;
mod generators;
mod light;
mod locus;
mod mixer;
mod search;
mod tune;
mod vertex;
mod wish;

pub(crate) use dark::darken;
pub use light::{linear_from_srgb, srgb_from_linear};
pub use mixer::{Achieved, Mixer};
pub use tune::codes_of;
pub(crate) use tune::{Surroundings, tune};
pub use wish::{Tone, Wish, WishError};
