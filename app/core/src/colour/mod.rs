//! From a wished colour to register values, and from duties back to light.
//!
//! A duty is linear light and a picker's value is not. In names here, `srgb` is encoded and
//! everything else is linear.

// These serve the program, and are no promise to others.
#[doc(hidden)]
pub mod calibration;
#[doc(hidden)]
pub mod table;

mod code;
mod dark;
mod diagram;
mod dimmer;
mod drive;
mod flicker;
mod generators;
mod ladder;
mod light;
mod locus;
mod mixer;
mod nominal;
mod sandbox;
mod saved;
mod search;
mod spectrum;
mod tune;
mod vertex;
mod wish;

pub(crate) use code::tune_code;
pub(crate) use dark::{darken, light_alone};
pub use diagram::{planckian_xy, srgb_from_xy, temperature_of};
pub use flicker::{Flicker, Risk};
pub use light::{
    lightness_from_luminance, linear_from_srgb, luminance_from_lightness, srgb_from_linear,
};
pub use mixer::{Achieved, Mixer};
pub(crate) use saved::{complete, duties_in};
pub use spectrum::spectral_locus;
pub use tune::codes_of;
pub(crate) use tune::{Surroundings, Tuning, tune};
pub use wish::{Tone, Wish, WishError};
