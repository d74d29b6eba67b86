//! What the user has asked for, as far as the chips do not hold it yet.

use std::collections::BTreeMap;
use std::sync::Arc;

use ledbench_chips::ChipId;

use crate::action::WriteMode;
use crate::board::{Board, Emitter, FixtureId, State, moved_chip};
use crate::colour::Wish;
use crate::edits::{Edits, Key, Patch};

/// A fixture's last wish. It holds for as long as the duties are those that it led to.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Aim {
    pub(super) wish: Wish,
    pub(super) duties: Vec<f64>,
}

/// Names the user's last edit of a register or a colour. Undo brings an earlier one back, and
/// scenes, effects and All off make none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EditId(u64);

/// The part of [`Wants`] that undo brings back.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Draft {
    pub(super) staged: Edits,
    pub(super) aims: BTreeMap<FixtureId, Aim>,
    /// The state that the last edit left, if a scene, an effect, All off or a pin has covered it.
    pub(super) state_at_last_edit: Option<Arc<State>>,
    last_sent_edit: EditId,
    last_staged_edit: EditId,
}

#[derive(Debug, Default)]
pub(super) struct Wants {
    pub(super) mode: WriteMode,
    pub(super) verifies: bool,
    pub(super) draft: Draft,
    /// What a chip did not take.
    pub(super) unsent: Edits,
    edit_count: u64,
}

impl Wants {
    pub(super) fn last_edit(&self) -> EditId {
        let Draft { staged, last_sent_edit, last_staged_edit, .. } = &self.draft;
        if staged.is_empty() { *last_sent_edit } else { *last_sent_edit.max(last_staged_edit) }
    }

    /// Counts an edit that goes to the chips, or is staged, as `mode` says.
    pub(super) fn count_edit(&mut self, mode: WriteMode) {
        self.edit_count += 1;
        self.draft.state_at_last_edit = None;
        match mode {
            WriteMode::Live => self.draft.last_sent_edit = EditId(self.edit_count),
            WriteMode::Staged => self.draft.last_staged_edit = EditId(self.edit_count),
        }
    }

    /// Stages `patch` on a register that holds `live`. Going back to that value stages nothing.
    pub(super) fn stage(&mut self, key: Key, patch: Patch, live: Option<u8>) {
        let staged = &mut self.draft.staged;
        staged.add(key, patch);
        if live.zip(staged.get(key)).is_some_and(|(live, all)| all.over(live) == live) {
            staged.withdraw(key, u8::MAX);
        }
    }

    /// Hands over the staged edits, to be sent.
    pub(super) fn take_staged(&mut self) -> Edits {
        self.draft.last_sent_edit = self.last_edit();
        std::mem::take(&mut self.draft.staged)
    }

    /// Drops every value and wish that is not yet in the chips.
    pub(super) fn drop_values(&mut self) {
        (self.draft.staged, self.unsent) = (Edits::default(), Edits::default());
        self.draft.aims.clear();
        self.draft.state_at_last_edit = None;
    }

    /// Forgets everything about the present board. No edit has been made to the next.
    pub(super) fn clear(&mut self) {
        (self.draft, self.unsent) = (Draft::default(), Edits::default());
    }

    /// Follows the board from `before` to `board`, whose chips come from `origins`.
    pub(super) fn follow(&mut self, board: &Board, before: &Board, origins: &[Option<ChipId>]) {
        for edits in [&mut self.draft.staged, &mut self.unsent] {
            let moved = |((chip, reg), patch)| Some(((moved_chip(origins, chip)?, reg), patch));
            *edits = edits.patches().filter_map(moved).collect();
        }
        if let Some(covered) = &mut self.draft.state_at_last_edit {
            *covered = Arc::new(covered.moved_to(board, before));
        }
        let mut aims = std::mem::take(&mut self.draft.aims);
        for ((id, fixture), origin) in board.each_fixture().zip(board.fixture_origins(before)) {
            let Some((old_id, old)) = origin.and_then(|id| Some((id, before.fixture(id)?))) else {
                continue;
            };
            // With other LEDs or another calibration, the same duties are another colour.
            let lights = |own: &Emitter| (own.colour, own.measured);
            if fixture.emitters.iter().map(lights).eq(old.emitters.iter().map(lights)) {
                self.draft.aims.extend(aims.remove(&old_id).map(|aim| (id, aim)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use ledbench_chips::Reg;

    use super::*;

    const KEY: Key = (ChipId(0), Reg::new(8));

    #[test]
    fn staged_fields_add_up_and_the_live_value_takes_them_back() {
        let mut wants = Wants::default();
        wants.stage(KEY, Patch { mask: 0x03, byte: 0x42 }, Some(0x40));
        wants.stage(KEY, Patch { mask: 0x0C, byte: 0x46 }, Some(0x40));
        assert_eq!(wants.draft.staged.get(KEY), Some(Patch { mask: 0x0F, byte: 0x46 }));
        wants.stage(KEY, Patch { mask: 0x0F, byte: 0x40 }, Some(0x40));
        assert!(wants.draft.staged.is_empty());
    }

    #[test]
    fn applying_is_no_new_edit_and_discarding_goes_back_to_the_last_sent() {
        let mut wants = Wants::default();
        wants.stage(KEY, Patch::whole(1), None);
        wants.count_edit(WriteMode::Staged);
        let staged = wants.last_edit();
        wants.take_staged();
        assert!(staged != EditId::default() && wants.last_edit() == staged);

        wants.stage(KEY, Patch::whole(2), None);
        wants.count_edit(WriteMode::Staged);
        assert_ne!(wants.last_edit(), staged);
        wants.draft.staged = Edits::default();
        assert_eq!(wants.last_edit(), staged);
    }
}
