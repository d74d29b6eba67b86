//! Saving the registers and colours, and taking them up again.

use ledbench_chips::ChipId;

use super::Bench;
use super::wants::Aim;
use crate::board::State;
use crate::colour;
use crate::edits::Edits;
use crate::registers::{Frame, Values};

impl Bench {
    /// The registers and colours as the user last meant them: with staged edits, and with the
    /// values that a chip did not take or has lost.
    pub fn state(&self) -> State {
        self.over_backdrop(self.state_of(|id| {
            let mut values = self.wanted_values(id);
            self.wants.draft.staged.show_in(id, &mut values);
            values
        }))
    }

    /// Like [`Bench::state`], as the user's last edit left it: before any scene, effect, All off
    /// or cut in a chip's power since.
    #[doc(hidden)]
    pub fn edited_state(&self) -> State {
        self.wants.draft.state_at_last_edit.as_deref().cloned().unwrap_or_else(|| self.state())
    }

    /// The registers and colours as they are once all that is under way has arrived.
    #[doc(hidden)]
    pub fn live_state(&self) -> State {
        self.state_of(|id| self.live_values(id))
    }

    fn state_of(&self, values_of: impl Fn(ChipId) -> Values) -> State {
        let mut state = State::default();
        for (id, _) in self.board.each_chip() {
            let values = values_of(id);
            state.chips.extend((values != Values::default()).then_some((id, values)));
        }
        for (&id, aim) in &self.wants.draft.aims {
            if aim.duties == colour::duties_in(&self.board, &state, id) {
                state.colours.insert(id, aim.wish);
            }
        }
        state
    }

    pub(super) fn resume(&mut self, mut state: State) {
        self.results.report.notes.extend(colour::complete(&self.board, &mut state));
        self.catch_up();
        for (&id, &values) in &state.chips {
            let Some(emulator) = &self.adapter.emulator else {
                self.mirror.expect(id, values);
                continue;
            };
            values.frame(id).for_each(|((_, reg), value)| emulator.load(id, reg, value));
            self.mirror.load(id, values);
        }
        self.aim_for(&state);
        self.forget_history();
        self.results.revision += 1;
        self.read_unknown();
    }

    pub(super) fn restore(&mut self, state: &State) {
        let frame: Frame = state.chips.iter().flat_map(|(&id, values)| values.frame(id)).collect();
        self.send(frame.into());
        self.aim_for(state);
    }

    fn aim_for(&mut self, state: &State) {
        for (&id, &wish) in &state.colours {
            let duties = colour::duties_in(&self.board, state, id);
            self.wants.draft.aims.insert(id, Aim { wish, duties });
        }
    }

    pub(super) fn accept_chips(&mut self) {
        (self.wants.unsent, self.wants.draft.state_at_last_edit) = (Edits::default(), None);
        self.board.each_chip().for_each(|(id, _)| self.mirror.expect(id, Values::default()));
        self.results.revision += 1;
    }
}
