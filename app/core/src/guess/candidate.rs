//! A part that could be behind a recording, and where such parts usually sit.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use ledbench_chips::{Address, Chip, Part, Switch, Wiring};

use crate::board::BoardChip;

/// Where most of these chips are sold or strapped.
const USUAL_ADDRESSES: RangeInclusive<u8> = 0x60..=0x67;
const COMMONEST_ADDRESS: Address = Address::from_shifted(0xC4);

pub(super) fn is_usual(address: Address) -> bool {
    USUAL_ADDRESSES.contains(&address.get())
}

/// Where to put `part` if the recording does not show its own address.
pub(super) fn usual_address(part: &Part) -> Address {
    let mut addresses = [COMMONEST_ADDRESS].into_iter().chain(Address::all());
    addresses.find(|&address| part.can_sit_at(address)).unwrap_or(COMMONEST_ADDRESS)
}

pub(super) struct Candidate {
    /// The chip, as the recording would leave it.
    pub(super) model: Chip,
    /// How well it explains the recording; more is better.
    pub(super) score: i64,
}

impl Candidate {
    pub(super) fn part(&self) -> &'static Part {
        self.model.socket().part
    }

    /// The wiring is taken to suit the output stage that the firmware chose.
    pub(super) fn to_board_chip(&self, name: &str) -> BoardChip {
        let (mut chip, registers) =
            (BoardChip::new(name, *self.model.socket()), self.model.registers());
        if registers.is_on(Switch::Invert) {
            chip.load.wiring = Wiring::NDriver;
            chip.load.pull_up = !registers.is_on(Switch::TotemPole);
        }
        chip
    }
}

/// One candidate of each name, likeliest first. Equals keep the order of the catalogue.
pub(super) fn ranked(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.dedup_by_key(|candidate| candidate.part().name());
    candidates.sort_by_key(|candidate| Reverse(candidate.score));
    candidates
}
