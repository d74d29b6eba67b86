//! A copy of the bench's registers, to try colours on without sending anything.

use ledbench_chips::{ChipId, Waveform};

use super::Wish;
use super::tune::Surroundings;
use crate::bench::Bench;
use crate::board::{Board, Emitter, FixtureId};
use crate::registers::{Frame, Values};

/// The registers as the user has asked for them, with defaults for the unknown ones.
pub(super) struct Sandbox<'a> {
    bench: &'a Bench,
    board: &'a Board,
    changes: Frame,
}

impl<'a> Sandbox<'a> {
    /// `board` is that of `bench`, or one with the same chips and emitters.
    pub(super) fn new(bench: &'a Bench, board: &'a Board) -> Self {
        Self { bench, board, changes: Frame::new() }
    }

    /// These registers as they would be after `more` changes.
    pub(super) fn with(&self, more: Frame) -> Self {
        let mut changes = self.changes.clone();
        changes.extend(more);
        Self { changes, ..*self }
    }

    pub(super) fn waveform(&self, emitter: &Emitter) -> Option<Waveform> {
        let socket = self.board.chip(emitter.chip)?.socket;
        Some(self.values(emitter.chip).to_chip(socket).waveform(emitter.channel))
    }
}

impl Surroundings for Sandbox<'_> {
    fn board(&self) -> &Board {
        self.board
    }

    fn values(&self, id: ChipId) -> Values {
        let Some(chip) = self.board.chip(id) else { return Values::default() };
        let mut values = Values::at_power_up(chip.part());
        values.overlay(id, &self.bench.values(id).frame(id).collect());
        values.overlay(id, &self.changes);
        values
    }

    fn wish(&self, fixture: FixtureId) -> Wish {
        self.bench.wish(fixture)
    }
}
