//! What only programs that were written for an earlier release need. Each item holds for the
//! PCA9633, PCA9634, PCA9622, PCA9532 and PCA9533, but not for all their relatives. Nothing here is
//! used inside.
#![allow(deprecated)]

use std::time::Duration;

use crate::{Address, Generator, Part, Selector};

/// The longest that the oscillator takes to start once SLEEP is cleared.
#[deprecated(note = "use `Part::wake_time`")]
pub const WAKE_TIME: Duration = crate::model::OSCILLATOR_START;

/// What the software reset takes.
#[deprecated(note = "use `Part::reset_call`")]
pub const RESET_SEQUENCE: [u8; 2] = crate::model::RESET_BYTES;

/// The MODE1 register of the PCA9633, PCA9634 and PCA9622.
#[deprecated(note = "use `Part::switch` and `RegisterFile::is_on`")]
pub mod mode1 {
    pub use crate::part::mode1::*;
}

/// The MODE2 register of the PCA9633, PCA9634 and PCA9622.
#[deprecated(note = "use `Part::switch` and `RegisterFile::is_on`")]
pub mod mode2 {
    pub use crate::part::mode2::*;
}

/// The two behaviours that all parts share.
#[deprecated(note = "ask the part what it can do, as with `Part::has_own_pwms`")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// One PWM for each channel, and a group signal, as on the PCA9633.
    PerChannel,
    /// Two generators for all channels, as on the PCA9532.
    SharedGenerators,
}

impl Part {
    /// Its behaviour.
    #[deprecated(note = "use `Part::has_own_pwms`")]
    pub fn family(&self) -> Family {
        if self.has_own_pwms() { Family::PerChannel } else { Family::SharedGenerators }
    }
}

impl Address {
    /// Where the PCA9633, PCA9634 and PCA9622 listen for a software reset.
    #[deprecated(note = "use `Part::reset_call`")]
    pub const SOFTWARE_RESET: Self = Self::from_shifted(0x06);
    /// Their All Call address at power-up.
    #[deprecated(note = "use `Part::all_call_address`")]
    pub const ALL_CALL: Self = Self::from_shifted(0xE0);
}

impl Selector {
    /// The two bits that choose it, except on a PCA955x.
    #[deprecated(note = "use `Part::selecting`")]
    pub const fn code(self) -> u8 {
        match self {
            Self::Off => 0,
            Self::On => 1,
            Self::Pwm | Self::Shared(Generator::Zero) => 2,
            Self::Group | Self::Shared(Generator::One) => 3,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_released_items_keep_their_values() {
        assert_eq!([Address::SOFTWARE_RESET.get(), Address::ALL_CALL.get()], [0x03, 0x70]);
        assert_eq!((RESET_SEQUENCE, WAKE_TIME.as_micros()), ([0xA5, 0x5A], 500));
        assert_eq!([mode1::SLEEP.mask(), mode2::DMBLNK.mask()], [0x10, 0x20]);
        assert_eq!(Part::named("pca9533").map(Part::family), Ok(Family::SharedGenerators));
        assert_eq!([Selector::Off, Selector::Group].map(Selector::code), [0, 3]);
    }
}
