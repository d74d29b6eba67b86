//! A copy of the bench's registers, to try colours on without sending anything.

use ledbench_chips::ChipId;

use super::Wish;
use super::tune::Lighting;
use crate::board::{Board, FixtureId};
use crate::registers::{Frame, Values};

/// The registers as the user has asked for them, with defaults for the unknown ones.
pub(super) struct Sandbox<'a> {
    lighting: &'a dyn Lighting,
    board: &'a Board,
    changes: Frame,
}

impl<'a> Sandbox<'a> {
    /// `board` is that of `lighting`, or one with the same chips and emitters.
    pub(super) fn new(lighting: &'a dyn Lighting, board: &'a Board) -> Self {
        Self { lighting, board, changes: Frame::new() }
    }

    /// These registers as they would be after `more` changes.
    pub(super) fn with(&self, more: Frame) -> Self {
        let mut changes = self.changes.clone();
        changes.extend(more);
        Self { changes, ..*self }
    }
}

impl Lighting for Sandbox<'_> {
    fn board(&self) -> &Board {
        self.board
    }

    fn values(&self, id: ChipId) -> Values {
        let Some(chip) = self.board.chip(id) else { return Values::default() };
        let mut values = self.lighting.values(id).or(Values::at_power_up(chip.part()));
        values.overlay(id, &self.changes);
        values
    }

    fn wish(&self, fixture: FixtureId) -> Wish {
        self.lighting.wish(fixture)
    }
}
