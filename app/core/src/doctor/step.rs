//! The steps that fixes are made of.

use ledbench_backends::Transfer;
use ledbench_chips::{Address, ChipId, Level, Pin};

use super::Case;
use crate::board::BoardChip;
use crate::lines;
use crate::registers::Place;

/// One line of a fix.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Step {
    /// Writes a register or one of its named fields.
    Set(Place, u8),
    /// Sends these bytes as they are.
    Write(Address, Vec<u8>),
    Pin(ChipId, Pin, Level),
}

impl Step {
    /// The step as a script has it.
    pub(super) fn line(&self, case: &Case) -> Option<String> {
        Some(match *self {
            Self::Set(Place { chip, reg, bits }, value) => {
                let byte = bits.with(case.mirror.model(chip)?.stored(reg), value);
                lines::set_line(case.board.chip(chip)?, reg, bits, byte)
            }
            Self::Write(address, ref data) => Transfer::write(address, data.clone()).to_string(),
            Self::Pin(chip, pin, level) => lines::pin_line(case.board.chip(chip)?, pin, level),
        })
    }

    /// The address that it is sent to, or that of the chip whose pin it moves.
    pub(super) fn address(&self, case: &Case) -> Option<Address> {
        match *self {
            Self::Set(Place { chip, .. }, _) | Self::Pin(chip, ..) => {
                case.board.chip(chip).map(BoardChip::address)
            }
            Self::Write(address, _) => Some(address),
        }
    }
}
