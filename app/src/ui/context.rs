//! What a pane or a dialog works with: the bench to read, the selection, and a way to ask for things.

use eframe::egui::Response;
use ledbench_chips::ChipId;
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardChip, Fixture, FixtureId};
use ledbench_core::doctor::{Finding, Lights};

use super::shared::{
    BoardItem, Connection, FileRequest, Intent, LinkState, PickedTransfer, Playback, Selection,
};

pub(super) struct PaneContext<'a> {
    pub(super) bench: &'a Bench,
    pub(super) connection: &'a Connection,
    pub(super) findings: &'a [Finding],
    pub(super) lights: &'a [Lights],
    pub(super) playback: &'a Playback,
    /// Whether ledbench chose the board.
    pub(super) is_stock_board: bool,
    pub(super) selection: &'a mut Selection,
    pub(super) picked: PickedTransfer,
    /// Whether a pane or a dialog still wants its test light. If none does, it is put out.
    pub(super) holds_light: bool,
    pub(super) intents: Vec<Intent>,
}

impl<'a> PaneContext<'a> {
    pub(super) fn send(&mut self, intent: impl Into<Intent>) {
        self.intents.push(intent.into());
    }

    pub(super) fn on_click(&mut self, button: Response, intent: impl Into<Intent>) {
        if button.clicked() {
            self.send(intent);
        }
    }

    /// Asks where to save `bytes`. `kind` and `extension` make the suggested file name.
    pub(super) fn ask_to_save(
        &mut self,
        kind: &'static str,
        extension: &'static str,
        bytes: &[u8],
    ) {
        let request = FileRequest::SaveBytes { kind, extension, bytes: bytes.into() };
        self.send(Intent::AskForPath(request));
    }

    /// The board on show. An edit starts from [`PaneContext::board_to_edit`] instead.
    pub(super) fn board(&self) -> &'a Board {
        self.bench.board()
    }

    /// The board after every edit so far, including those that still wait for the bus.
    pub(super) fn board_to_edit(&self) -> &Board {
        let asked = self.intents.iter().rev().find_map(|intent| match intent {
            Intent::Act(Action::EditBoard(board)) => Some(&**board),
            _ => None,
        });
        asked.unwrap_or(self.bench.board_to_be())
    }

    pub(super) fn edit_board(&mut self, edit: impl FnOnce(&mut Board)) {
        let mut board = self.board_to_edit().clone();
        edit(&mut board);
        self.send(Action::EditBoard(Box::new(board)));
    }

    /// Asks for the form of the chip on show as `shown`.
    pub(super) fn ask_to_edit_chip(&mut self, shown: ChipId) {
        let origins = self.board_to_edit().chip_origins(self.board());
        if let Some(index) = origins.into_iter().position(|origin| origin == Some(shown)) {
            self.send(Intent::Edit(BoardItem::Chip(ChipId(index))));
        }
    }

    /// Asks for the form of the fixture on show as `shown`.
    pub(super) fn ask_to_edit_fixture(&mut self, shown: FixtureId) {
        if let Some((id, _)) = self.fixture_to_edit(shown) {
            self.send(Intent::Edit(BoardItem::Fixture(id)));
        }
    }

    /// The fixture on show as `shown`, in the board to edit.
    pub(super) fn fixture_to_edit(&self, shown: FixtureId) -> Option<(FixtureId, &Fixture)> {
        let board = self.board_to_edit();
        let mut fixtures = board.each_fixture().zip(board.fixture_origins(self.board()));
        fixtures.find(|&(_, origin)| origin == Some(shown)).map(|(fixture, _)| fixture)
    }

    /// Edits the fixture on show as `shown`, and returns the id that later actions know it by.
    pub(super) fn edit_fixture(
        &mut self,
        shown: FixtureId,
        edit: impl FnOnce(&mut Fixture),
    ) -> Option<FixtureId> {
        let (id, _) = self.fixture_to_edit(shown)?;
        self.edit_board(|board| edit(&mut board.fixtures[id.0]));
        Some(id)
    }

    pub(super) fn link_state(&self) -> LinkState {
        LinkState::of(self.bench, self.connection)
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
