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
mod dimmer;
mod drive;
mod flicker;
mod generators;
mod ladder;
mod led;
mod sandbox;
mod saved;
mod set_led;
mod tune;

pub(crate) use code::tune_code;
pub(crate) use dark::{darken, light_alone};
pub use flicker::{Flicker, Risk};
#[doc(hidden)]
pub use led::Leds;
pub use led::{LedSetting, Pulses, Signal};
#[doc(hidden)]
pub use saved::Saved;
pub(crate) use saved::{complete, duties_in};
pub(crate) use set_led::{tune_led, tune_signal};
#[doc(hidden)]
pub use tune::Lighting;
pub use tune::codes_of;
pub(crate) use tune::{Tuning, tune};

pub use crate::light::diagram::{planckian_xy, srgb_from_xy, temperature_of};
pub use crate::light::space::{
    lightness_from_luminance, linear_from_srgb, luminance_from_lightness, srgb_from_linear,
};
pub use crate::light::spectrum::spectral_locus;
pub use crate::light::{Achieved, Mixer, Tone, Wish, WishError};
