//! Which chip, fixture and channel the panes show.

use std::collections::BTreeSet;

use ledbench_chips::{Channel, ChipId};
use ledbench_core::action::Action;
use ledbench_core::board::{Board, Fixture, FixtureId, Scene};
use ledbench_core::script::Script;

/// The fixture and the channel are always on the chip.
#[derive(Debug, Default)]
pub(in crate::ui) struct Selection {
    pub(in crate::ui) chip: Option<ChipId>,
    pub(in crate::ui) fixture: Option<FixtureId>,
    pub(in crate::ui) channel: Option<Channel>,
    /// The fixtures that are tuned together with the selected one.
    pub(in crate::ui) linked: BTreeSet<FixtureId>,
    /// The LEDs of the chip that are to become a fixture.
    pub(in crate::ui) ticked: BTreeSet<Channel>,
}

impl Selection {
    pub(in crate::ui) fn pick_chip(&mut self, board: &Board, chip: ChipId) {
        let is_on_chip = |fixture: &Fixture| fixture.emitters.iter().any(|e| e.chip == chip);
        let kept = self.fixture.filter(|&id| board.fixture(id).is_some_and(is_on_chip));
        let first = || board.each_fixture().find(|(_, f)| is_on_chip(f)).map(|(id, _)| id);
        let stays = |channel: &Channel| {
            self.chip == Some(chip)
                && board.chip(chip).is_some_and(|own| own.part().has_channel(*channel))
        };
        let channel = self.channel.filter(stays);
        let is_free = |&channel: &Channel| board.emitter_on(chip, channel).is_none();
        let ticked = self.ticked.iter().copied().filter(stays).filter(is_free).collect();
        let mut linked =
            if kept.is_some() { std::mem::take(&mut self.linked) } else { BTreeSet::new() };
        linked.retain(|&id| board.fixture(id).is_some());
        *self = Self { chip: Some(chip), fixture: kept.or_else(first), channel, linked, ticked };
    }

    /// Selects an LED, and the fixture that it is part of.
    pub(in crate::ui) fn pick_channel(&mut self, board: &Board, chip: ChipId, channel: Channel) {
        self.pick_chip(board, chip);
        self.channel = Some(channel);
        if let Some((fixture, _)) = board.emitter_on(chip, channel)
            && self.fixture.replace(fixture) != Some(fixture)
        {
            self.linked.clear();
        }
    }

    pub(in crate::ui) fn pick_fixture(&mut self, board: &Board, fixture: FixtureId) {
        let chip = board.fixture(fixture).and_then(|f| f.emitters.first()).map(|e| e.chip);
        *self = Self { chip, fixture: Some(fixture), ..Self::default() };
    }

    /// Selects what the first line of `scene` names.
    pub(in crate::ui) fn pick_first_of(&mut self, board: &Board, scene: &Scene) {
        let script = Script::parse(&scene.script, "", board).ok();
        match script.and_then(|script| script.steps.into_iter().next()).map(|step| step.action) {
            Some(Action::Colour { fixture, .. }) => self.pick_fixture(board, fixture),
            Some(Action::Set { place, .. }) => self.pick_chip(board, place.chip),
            _ => {}
        }
    }

    pub(in crate::ui) fn toggle_link(&mut self, fixture: FixtureId) {
        if !self.linked.remove(&fixture) {
            self.linked.insert(fixture);
        }
    }

    pub(in crate::ui) fn toggle_tick(&mut self, channel: Channel) {
        if !self.ticked.remove(&channel) {
            self.ticked.insert(channel);
        }
    }

    /// Follows a board that has changed.
    pub(in crate::ui) fn settle_on(&mut self, board: &Board) {
        match board.chips.len().checked_sub(1).map(ChipId) {
            Some(last) => self.pick_chip(board, self.chip.unwrap_or(ChipId(0)).min(last)),
            None => *self = Self::default(),
        }
    }
}
