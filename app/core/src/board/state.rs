//! What a board's chips hold, and the colours that were asked of its fixtures.

use std::collections::BTreeMap;

use ledbench_chips::{ChipId, Register};

use super::{Board, FixtureId};
use crate::light::Wish;
use crate::registers::{Frame, Values};

/// The work that a board file keeps beside the description of the board.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// The writable bits of each chip that has a state. The other chips are left as they are.
    pub chips: BTreeMap<ChipId, Values>,
    /// What was asked of each fixture. The registers say what it gives.
    pub colours: BTreeMap<FixtureId, Wish>,
}

impl State {
    /// Whether it says nothing of any chip or fixture.
    pub fn is_empty(&self) -> bool {
        self.chips.is_empty() && self.colours.is_empty()
    }

    /// Every register that it has a value for.
    pub(crate) fn frame(&self) -> Frame {
        self.chips.iter().flat_map(|(&id, values)| values.frame(id)).collect()
    }

    /// The registers of a chip that are not as at power-up.
    pub(crate) fn changes_of(&self, board: &Board, id: ChipId) -> Vec<(&'static Register, u8)> {
        let Some((chip, values)) = board.chip(id).zip(self.chips.get(&id)) else {
            return Vec::new();
        };
        let change = |register: &'static Register| {
            let value = values.get(register.address)? & register.writable;
            (value != register.power_up).then_some((register, value))
        };
        chip.part().registers().iter().filter(|r| r.writable != 0).filter_map(change).collect()
    }

    /// What a file must say of it. A board at power-up needs no key of format 2.
    pub(super) fn to_save(&self, board: &Board) -> &Self {
        static NOTHING: State = State { chips: BTreeMap::new(), colours: BTreeMap::new() };
        let is_power_up = self.chips.keys().all(|&id| self.changes_of(board, id).is_empty());
        if is_power_up && self.colours.is_empty() { &NOTHING } else { self }
    }

    /// This state of `before`, for those chips and fixtures that `board` still has.
    #[doc(hidden)]
    pub fn moved_to(&self, board: &Board, before: &Board) -> Self {
        let chips = (0..).map(ChipId).zip(board.chip_origins(before));
        let fixtures = (0..).map(FixtureId).zip(board.fixture_origins(before));
        Self {
            chips: chips.filter_map(|(id, old)| Some((id, *self.chips.get(&old?)?))).collect(),
            colours: fixtures
                .filter_map(|(id, old)| Some((id, *self.colours.get(&old?)?)))
                .collect(),
        }
    }
}
