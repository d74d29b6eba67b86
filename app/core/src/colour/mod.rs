//! From a wished colour to register values, and from duties back to light.
//!
//! A duty is linear light and a picker's value is not. In names here, `srgb` is encoded and
//! everything else is linear.

pub(crate) mod calibration;
pub(crate) mod table;

mod code;
mod dark;
mod dimmer;
mod drive;
mod flicker;
mod generators;
mod ladder;
pub(crate) mod led;
mod sandbox;
pub(crate) mod saved;
mod set_led;
pub(crate) mod tune;

pub(crate) use code::tune_code;
pub(crate) use dark::{darken, light_alone};
pub use flicker::{Flicker, Risk};
pub use led::{LedSetting, Pulses, Signal};
pub(crate) use saved::{complete, duties_in};
pub(crate) use set_led::{tune_led, tune_signal};
pub(crate) use tune::Lighting;
pub use tune::codes_of;
pub(crate) use tune::{Tuning, tune};

pub use crate::light::diagram::{planckian_xy, srgb_from_xy, temperature_of};
pub use crate::light::space::{
    lightness_from_luminance, linear_from_srgb, luminance_from_lightness, srgb_from_linear,
};
pub use crate::light::spectrum::spectral_locus;
pub use crate::light::{Achieved, Mixer, Tone, Wish, WishError};
