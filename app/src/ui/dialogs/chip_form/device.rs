//! The three kinds of device that the form edits.

use ledbench_chips::{Address, Branch, ChipId, MuxId, MuxPart, Part};
use ledbench_core::board::Board;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Driver(&'static Part),
    Mux(&'static MuxPart),
    Stranger,
}

impl Kind {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let drivers = Part::all().iter().map(Self::Driver);
        drivers.chain(MuxPart::all().iter().map(Self::Mux)).chain([Self::Stranger])
    }

    pub(super) fn is_driver(self) -> bool {
        matches!(self, Self::Driver(_))
    }

    pub(super) fn label(&self) -> String {
        match self {
            Self::Driver(part) => part.to_string(),
            Self::Mux(part) => format!("{part} multiplexer"),
            Self::Stranger => "Another device".into(),
        }
    }

    pub(super) fn can_sit_at(self, address: Address) -> bool {
        match self {
            Self::Driver(part) => part.can_sit_at(address),
            Self::Mux(part) => part.can_sit_at(address),
            Self::Stranger => true,
        }
    }

    /// An address that it can have, and that is free on `branch` if any is.
    pub(super) fn free_address(self, board: &Board, branch: Option<Branch>) -> Address {
        let layout = board.layout();
        let is_free = |&address: &Address| {
            !layout
                .devices()
                .any(|(own, behind)| own == address && layout.are_in_line(behind, branch))
                && board.chips.iter().all(|chip| chip.part().all_call_address() != Some(address))
        };
        // Most modules are sold at 0x60 and up.
        let usual_first = || Address::all().skip(0x60).take(0x18).chain(Address::all().skip(0x08));
        let possible = || usual_first().filter(|&address| self.can_sit_at(address));
        possible().find(is_free).or(possible().next()).unwrap_or(Address::from_shifted(0xC0))
    }
}

/// The device that the form was opened on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Existing {
    Chip(ChipId),
    Mux(MuxId),
    Stranger(usize),
}

impl Existing {
    /// Its place in the board's list of devices of `kind`, if it is one of those.
    pub(super) fn index_among(self, kind: Kind) -> Option<usize> {
        match (self, kind) {
            (Self::Chip(ChipId(index)), Kind::Driver(_))
            | (Self::Mux(MuxId(index)), Kind::Mux(_))
            | (Self::Stranger(index), Kind::Stranger) => Some(index),
            _ => None,
        }
    }

    pub(super) fn remove_from(self, board: &mut Board) {
        match self {
            Self::Chip(id) => board.remove_chip(id),
            Self::Mux(id) => board.remove_mux(id),
            Self::Stranger(index) if index < board.strangers.len() => {
                let stranger = board.strangers.remove(index);
                board.strangers_behind.remove(&stranger.name);
            }
            Self::Stranger(_) => {}
        }
    }
}
