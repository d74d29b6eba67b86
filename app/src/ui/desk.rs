//! What a pane works with: the bench to read, the selection, and a way to ask for things.

use std::collections::BTreeSet;
use std::path::PathBuf;

use ledbench_backends::{Protocol, Spec};
use ledbench_chips::{Channel, ChipId};
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardChip, Fixture, FixtureId};
use ledbench_core::doctor::{Finding, Severity};

use super::View;
use super::command::Command;
use super::connection::Connection;
use super::dialogs::Dialog;
use super::document::Opening;
use super::files::Errand;
use super::stage::{Cue, Stage};

/// Something that a pane asks of the window. It is done after the frame is drawn.
pub(super) enum Intent {
    Act(Action),
    Command(Command),
    Ask(Dialog),
    /// Leaves the present board, after offering to save it.
    AskToLeave(Opening),
    /// Leaves the present board, with no further question.
    Leave(Opening),
    /// Saves the board and, if that works, leaves it.
    SaveThen(Opening),
    AskForPath(Errand),
    File(Errand, PathBuf),
    /// Sends the fixes of these findings.
    Fix(Vec<Finding>),
    /// Brings a pane to the front.
    Reveal(View),
    Tell(String),
    /// Starts a scene or an effect, or stops it.
    Play(Option<Cue>),
    /// Opens an adapter, after asking what becomes of the board.
    AskToConnect(Spec),
    Connect {
        spec: Spec,
        keeps_board: bool,
    },
    /// Starts or stops the virtual adapter.
    Serve(Option<Protocol>),
}

impl From<Action> for Intent {
    fn from(action: Action) -> Self {
        Self::Act(action)
    }
}

impl From<Command> for Intent {
    fn from(command: Command) -> Self {
        Self::Command(command)
    }
}

impl From<Dialog> for Intent {
    fn from(dialog: Dialog) -> Self {
        Self::Ask(dialog)
    }
}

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
        self.findings.iter().filter(|finding| finding.severity != Severity::Note).count()
    }

    pub(super) fn chip(&self) -> Option<(ChipId, &'a BoardChip)> {
        self.selection.chip.and_then(|id| Some((id, self.board().chip(id)?)))
    }

    pub(super) fn fixture(&self) -> Option<(FixtureId, &'a Fixture)> {
        self.selection.fixture.and_then(|id| Some((id, self.board().fixture(id)?)))
    }
}

/// What the panes show. The fixture and the channel are always on the chip.
#[derive(Debug, Default)]
pub(super) struct Selection {
    pub(super) chip: Option<ChipId>,
    pub(super) fixture: Option<FixtureId>,
    pub(super) channel: Option<Channel>,
    /// The fixtures that are tuned together with the selected one.
    pub(super) linked: BTreeSet<FixtureId>,
}

impl Selection {
    pub(super) fn pick_chip(&mut self, board: &Board, chip: ChipId) {
        let is_on_chip = |fixture: &Fixture| fixture.emitters.iter().any(|e| e.chip == chip);
        let kept = self.fixture.filter(|&id| board.fixture(id).is_some_and(is_on_chip));
        let first = || board.each_fixture().find(|(_, f)| is_on_chip(f)).map(|(id, _)| id);
        let channel = self.channel.filter(|_| self.chip == Some(chip));
        let mut linked =
            if kept.is_some() { std::mem::take(&mut self.linked) } else { BTreeSet::new() };
        linked.retain(|&id| board.fixture(id).is_some());
        *self = Self { chip: Some(chip), fixture: kept.or_else(first), channel, linked };
    }

    pub(super) fn pick_fixture(&mut self, board: &Board, fixture: FixtureId) {
        let chip = board.fixture(fixture).and_then(|f| f.emitters.first()).map(|e| e.chip);
        *self = Self { chip, fixture: Some(fixture), channel: None, linked: BTreeSet::new() };
    }

    pub(super) fn toggle_link(&mut self, fixture: FixtureId) {
        if !self.linked.remove(&fixture) {
            self.linked.insert(fixture);
        }
    }

    /// Follows a board that has changed.
    pub(super) fn settle_on(&mut self, board: &Board) {
        match board.chips.len().checked_sub(1).map(ChipId) {
            Some(last) => self.pick_chip(board, self.chip.unwrap_or(ChipId(0)).min(last)),
            None => *self = Self::default(),
        }
    }
}
