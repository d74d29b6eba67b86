//! The emulator as a serial adapter on a pseudo-terminal, for other people's programs.

mod buspirate;
mod firmata;
mod i2cdriver;
mod terminal;

use std::str::FromStr;

pub use terminal::Server;

use crate::emulator::Guest;

/// The adapter that a [`Server`] stands in for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, derive_more::Display)]
#[non_exhaustive]
#[display("{}", self.id())]
pub enum Protocol {
    /// Excamera's I2CDriver.
    #[default]
    I2cDriver,
    /// A Bus Pirate v3, in binary I²C mode.
    BusPirate,
    /// An Uno with StandardFirmata 2.5.9.
    Firmata,
}

/// A word that is no [`Protocol`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a protocol: use i2cdriver, buspirate or firmata")]
pub struct ProtocolError(String);

impl Protocol {
    /// Every protocol.
    pub const ALL: &[Self] = &[Self::I2cDriver, Self::BusPirate, Self::Firmata];

    /// Its word, which is also the id of the adapter that talks to it.
    pub const fn id(self) -> &'static str {
        match self {
            Self::I2cDriver => "i2cdriver",
            Self::BusPirate => "buspirate",
            Self::Firmata => "firmata",
        }
    }

    fn firmware(self, bus: Guest) -> Box<dyn Firmware> {
        match self {
            Self::I2cDriver => Box::new(i2cdriver::I2cDriver::new(bus)),
            Self::BusPirate => Box::new(buspirate::BusPirate::new(bus)),
            Self::Firmata => Box::new(firmata::Firmata::new(bus)),
        }
    }
}

impl FromStr for Protocol {
    type Err = ProtocolError;

    fn from_str(word: &str) -> Result<Self, ProtocolError> {
        let found = Self::ALL.iter().find(|protocol| protocol.id().eq_ignore_ascii_case(word));
        found.copied().ok_or_else(|| ProtocolError(word.into()))
    }
}

/// What runs inside a virtual adapter.
trait Firmware: Send {
    /// Obeys the command at the start of `input`, and returns its length, which is never 0.
    /// Returns `None`, and does nothing, if the command is not complete.
    fn obey(&mut self, input: &[u8], reply: &mut Vec<u8>) -> Option<usize>;

    /// Called every few milliseconds while there is no input.
    fn idle(&mut self, _reply: &mut Vec<u8>) {}

    /// Called when a client has been silent for so long that it may be gone.
    fn abandon_command(&mut self) {}

    /// Called after each command, with the replies so far and the input that is `waiting`. Gives
    /// a warning if the real one would lose some of that input.
    fn overrun(&self, _reply: &[u8], _waiting: &[u8]) -> Option<&'static str> {
        None
    }
}

#[cfg(test)]
mod tests {
    use ledbench_chips::{Address, Part, Socket};
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::Emulator;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

        #[test]
        fn any_input_is_consumed_within_its_bounds(
            noise in prop::collection::vec(prop_oneof![any::<u8>(), 0..9_u8, Just(0xF0), Just(0x76), Just(0xF7)], 0..300),
        ) {
            let socket = Socket::new(Part::named("pca9633").unwrap(), Address::new(0x62).unwrap());
            let into_i2c_mode = [&[0; 20][..], &[2]].concat();
            for protocol in Protocol::ALL {
                let mut firmware = protocol.firmware(Emulator::new([socket]).guest());
                let mut input = &[&into_i2c_mode[..], &noise].concat()[..];
                while let Some(length) = firmware.obey(input, &mut Vec::new()) {
                    prop_assert!((1..=input.len()).contains(&length));
                    input = &input[length..];
                }
            }
        }
    }
}
