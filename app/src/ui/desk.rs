//! What a pane works with: the bench to read, the selection, and a way to ask for things.

use ledbench_chips::ChipId;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardChip, Fixture, FixtureId};
use ledbench_core::doctor::Finding;

use super::connection::Connection;
use super::intent::Intent;
use super::selection::Selection;
use super::stage::Stage;

pub(super) struct Desk<'a> {
    pub(super) bench: &'a Bench,
    pub(super) connection: &'a Connection,
    pub(super) findings: &'a [Finding],
    pub(super) stage: &'a Stage,
    pub(super) selection: &'a mut Selection,
    pub(super) intents: Vec<Intent>,
}

impl<'a> Desk<'a> {
    pub(super) fn send(&mut self, intent: impl Into<Intent>) {
        self.intents.push(intent.into());
    }

    pub(super) fn board(&self) -> &'a Board {
        self.bench.board()
    }

    /// The number of findings that are more than a note.
    pub(super) fn fault_count(&self) -> usize {
        self.findings.iter().filter(|finding| finding.is_fault()).count()
    }

    pub(super) fn chip(&self) -> Option<(ChipId, &'a BoardChip)> {
        self.selection.chip.and_then(|id| Some((id, self.board().chip(id)?)))
    }

    pub(super) fn fixture(&self) -> Option<(FixtureId, &'a Fixture)> {
        self.selection.fixture.and_then(|id| Some((id, self.board().fixture(id)?)))
    }
}
