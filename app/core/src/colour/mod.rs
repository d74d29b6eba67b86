//! From a wished colour to register values, and from duties back to light.
//!
//! A duty is linear light and a picker's value is not. In names here, `srgb` is encoded and
//! everything else is linear.

mod code;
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

pub(crate) use code::tune_code;
pub(crate) use dark::{darken, light_alone};
pub use light::{
    lightness_from_luminance, linear_from_srgb, luminance_from_lightness, srgb_from_linear,
};
pub use mixer::{Achieved, Mixer};
pub use tune::codes_of;
pub(crate) use tune::{Surroundings, Tuning, tune};
pub use wish::{Tone, Wish, WishError};
