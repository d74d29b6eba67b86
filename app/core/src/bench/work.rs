//! The user's work, and the overlays that hide it.
//!
//! With no overlay, the work is what the chips are meant to hold, plus the staged edits. The first
//! overlay takes a copy of that, which is the work until the last overlay goes or is adopted.

use std::collections::BTreeMap;
use std::sync::Arc;

use ledbench_chips::ChipId;

use crate::action::{Overlay, WriteMode};
use crate::board::{Board, Emitter, FixtureId, State};
use crate::colour::{self, Wish};
use crate::registers::{Edits, Key, Patch, Values};

/// The registers of each chip of which any is known.
pub(super) type Chips = BTreeMap<ChipId, Values>;

/// Names the user's last edit of a register or a colour. Undo brings an earlier one back, and
/// overlays make none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EditId(u64);

/// A fixture's last wish. It holds for as long as the duties are those that it led to.
#[derive(Debug, Clone)]
struct Aim {
    wish: Wish,
    duties: Vec<f64>,
}

type Aims = BTreeMap<FixtureId, Aim>;

/// Registers, and the wishes that led to them.
#[derive(Debug, Clone)]
struct Setting {
    chips: Chips,
    aims: Aims,
}

/// Everything here is brought back by undo.
#[derive(Debug, Clone, Default)]
pub(super) struct Work {
    staged: Edits,
    aims: Aims,
    last_sent_edit: EditId,
    last_staged_edit: EditId,
    /// The work without its staged edits, while an overlay hides it.
    hidden: Option<Arc<Setting>>,
    /// The moment of a recording that the hidden work builds on, unless that is its end.
    position: Option<usize>,
    lasting: Option<Overlay>,
    /// With what was on show before it.
    passing: Option<(Overlay, Arc<Setting>)>,
}

impl EditId {
    pub(super) fn next(&mut self) -> Self {
        self.0 += 1;
        *self
    }
}

impl Work {
    pub(super) fn last_edit(&self) -> EditId {
        let staged = Some(self.last_staged_edit).filter(|_| !self.staged.is_empty());
        self.last_sent_edit.max(staged.unwrap_or_default())
    }

    /// Notes an edit. One that is sent makes what is on show the work.
    pub(super) fn note_edit(&mut self, id: EditId, mode: WriteMode) {
        if mode == WriteMode::Live {
            self.adopt();
            self.last_sent_edit = id;
        } else {
            self.last_staged_edit = id;
        }
    }

    /// Makes what is on show the work.
    pub(super) fn adopt(&mut self) {
        (self.lasting, self.passing, self.hidden) = (None, None, None);
    }

    pub(super) fn staged(&self) -> &Edits {
        &self.staged
    }

    /// Stages `patch` on a register that holds `live`. Going back to that value stages nothing.
    pub(super) fn stage(&mut self, key: Key, patch: Patch, live: Option<u8>) {
        self.staged.add(key, patch);
        if live.zip(self.staged.get(key)).is_some_and(|(live, all)| all.over(live) == live) {
            self.staged.withdraw(key, u8::MAX);
        }
    }

    /// Hands over the staged edits, to be sent.
    pub(super) fn take_staged(&mut self) -> Edits {
        self.last_sent_edit = self.last_edit();
        std::mem::take(&mut self.staged)
    }

    pub(super) fn discard(&mut self) {
        self.staged = Edits::default();
    }

    /// Notes that `duties` are the answer to `wish`.
    pub(super) fn aim(&mut self, fixture: FixtureId, wish: Wish, duties: Vec<f64>) {
        self.aims.insert(fixture, Aim { wish, duties });
    }

    pub(super) fn aim_for(&mut self, board: &Board, state: &State) {
        for (&id, &wish) in &state.colours {
            self.aim(id, wish, colour::duties_in(board, state, id));
        }
    }

    /// The wish that led to `duties`, if one did.
    pub(super) fn wish(&self, fixture: FixtureId, duties: &[f64]) -> Option<Wish> {
        self.aims.get(&fixture).filter(|aim| aim.duties == duties).map(|aim| aim.wish)
    }

    /// The topmost first.
    pub(super) fn overlays(&self) -> impl Iterator<Item = Overlay> {
        self.passing.iter().map(|&(overlay, _)| overlay).chain(self.lasting)
    }

    /// Follows the recording's `position`, for as long as the work is on show.
    pub(super) fn build_on(&mut self, position: Option<usize>) -> Option<usize> {
        if self.hidden.is_none() {
            self.position = position;
        }
        self.position
    }

    /// Called before `overlay` changes the chips, which are `meant` to hold one thing and are
    /// `live` with another if they have lost values.
    pub(super) fn cover(
        &mut self,
        overlay: Overlay,
        meant: impl FnOnce() -> Chips,
        live: impl FnOnce() -> Chips,
    ) {
        let setting = |chips| Arc::new(Setting { chips, aims: self.aims.clone() });
        self.hidden.get_or_insert_with(|| setting(meant()));
        if overlay.is_passing() {
            self.passing.get_or_insert_with(|| (overlay, setting(live())));
        } else {
            self.lasting = Some(overlay);
        }
    }

    /// Takes the topmost overlay away. Returns the registers that were on show before it and, if it
    /// was the last, those of the work.
    pub(super) fn lift(&mut self) -> [Chips; 2] {
        let passing = self.passing.take().map(|(_, before)| before);
        self.lasting.take_if(|_| passing.is_none());
        let hidden = self.hidden.take_if(|_| self.lasting.is_none());
        passing.as_ref().or(hidden.as_ref()).inspect(|before| self.aims.clone_from(&before.aims));
        [passing, hidden].map(|setting| setting.map(|it| it.chips.clone()).unwrap_or_default())
    }

    /// The work, given what the chips are `meant` to hold. `edits` are laid over it.
    pub(super) fn state(
        &self,
        board: &Board,
        meant: impl FnOnce() -> Chips,
        edits: &Edits,
    ) -> State {
        match &self.hidden {
            Some(hidden) => state_of(board, hidden.chips.clone(), edits, &hidden.aims),
            None => self.on_show(board, meant(), edits),
        }
    }

    /// `chips` after `edits`, with the wishes that they answer.
    pub(super) fn on_show(&self, board: &Board, chips: Chips, edits: &Edits) -> State {
        state_of(board, chips, edits, &self.aims)
    }

    /// Follows the board from `before` to `board`, whose chips come from `origins`.
    pub(super) fn follow(&mut self, board: &Board, before: &Board, origins: &[Option<ChipId>]) {
        self.staged.follow(origins);
        self.aims = followed(&self.aims, board, before);
        if let Some(hidden) = &mut self.hidden {
            let moved = |(id, old): (_, &Option<_>)| Some((id, *hidden.chips.get(&(*old)?)?));
            let chips = (0..).map(ChipId).zip(origins).filter_map(moved).collect();
            *hidden = Arc::new(Setting { chips, aims: followed(&hidden.aims, board, before) });
        }
    }
}

fn state_of(board: &Board, chips: Chips, edits: &Edits, aims: &Aims) -> State {
    let mut state = State { chips, ..State::default() };
    for ((id, reg), patch) in edits.patches() {
        let values = state.chips.entry(id).or_default();
        values.set(reg, Some(patch.over(values.get(reg).unwrap_or(patch.byte))));
    }
    for (&id, aim) in aims {
        if aim.duties == colour::duties_in(board, &state, id) {
            state.colours.insert(id, aim.wish);
        }
    }
    state
}

/// With other LEDs or another calibration, the same duties are another colour, so that aim goes.
fn followed(aims: &Aims, board: &Board, before: &Board) -> Aims {
    let light = |emitter: &Emitter| (emitter.colour, emitter.measured);
    let fixtures = board.each_fixture().zip(board.fixture_origins(before));
    let kept = fixtures.filter_map(|((id, fixture), origin)| {
        let old = before.fixture(origin?)?;
        let is_alike = fixture.emitters.iter().map(light).eq(old.emitters.iter().map(light));
        Some((id, aims.get(&origin?).filter(|_| is_alike)?.clone()))
    });
    kept.collect()
}

#[cfg(test)]
mod tests {
    use ledbench_chips::Reg;

    use super::*;

    const KEY: Key = (ChipId(0), Reg::new(8));

    fn holding(value: u8) -> Chips {
        let mut values = Values::default();
        values.set(KEY.1, Some(value));
        Chips::from([(KEY.0, values)])
    }

    #[test]
    fn staged_fields_add_up_and_the_live_value_takes_them_back() {
        let mut work = Work::default();
        work.stage(KEY, Patch { mask: 0x03, byte: 0x42 }, Some(0x40));
        work.stage(KEY, Patch { mask: 0x0C, byte: 0x46 }, Some(0x40));
        assert_eq!(work.staged().get(KEY), Some(Patch { mask: 0x0F, byte: 0x46 }));
        work.stage(KEY, Patch { mask: 0x0F, byte: 0x40 }, Some(0x40));
        assert!(work.staged().is_empty());
    }

    #[test]
    fn applying_is_no_new_edit_and_discarding_goes_back_to_the_last_sent() {
        let mut work = Work::default();
        work.stage(KEY, Patch { mask: 0xFF, byte: 1 }, None);
        work.note_edit(EditId(1), WriteMode::Staged);
        work.take_staged();
        assert_eq!(work.last_edit(), EditId(1));

        work.stage(KEY, Patch { mask: 0xFF, byte: 2 }, None);
        work.note_edit(EditId(2), WriteMode::Staged);
        assert_eq!(work.last_edit(), EditId(2));
        work.discard();
        assert_eq!(work.last_edit(), EditId(1));
    }

    #[test]
    fn a_test_light_gives_way_to_the_scene_beneath_it_and_that_to_the_work() {
        let mut work = Work::default();
        work.cover(Overlay::Scene, || holding(1), || holding(1));
        work.cover(Overlay::TestLight, || holding(2), || holding(2));
        let state = work.state(&Board::default(), || holding(3), &Edits::default());
        assert_eq!(state.chips, holding(1));
        assert_eq!(work.lift(), [holding(2), Chips::new()]);
        assert_eq!(work.overlays().next(), Some(Overlay::Scene));
        assert_eq!((&work.lift()[1], work.overlays().next()), (&holding(1), None));
    }
}
