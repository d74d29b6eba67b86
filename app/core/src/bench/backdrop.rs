//! A board file's saved state, which stands in for whatever a recording does not show.

use std::sync::Arc;

use super::Bench;
use crate::board::{Board, BoardFile, State};
use crate::colour;

/// A saved state, with the board that its ids are of.
#[derive(Debug)]
pub(super) struct Backdrop {
    board: Board,
    state: State,
}

impl Bench {
    /// Has the state of `file` stand in for what the present recording does not show. The virtual
    /// chips hold it, and [`Bench::state`] has it. It does not count as seen.
    #[doc(hidden)]
    pub fn fill_replay_from(&mut self, file: &BoardFile) {
        let Some(replay) = &mut self.replay else { return };
        let (board, mut state) = (file.board().clone(), file.state().clone());
        colour::complete(&board, &mut state);
        replay.backdrop = Some(Arc::new(Backdrop { board, state }));
        self.load_backdrop();
    }

    fn backdrop(&self) -> Option<State> {
        let Backdrop { board, state } = &**self.replay.as_ref()?.backdrop.as_ref()?;
        Some(state.moved_to(&self.board, board))
    }

    /// An edit of one field reads the whole chip first, and must not find power-up values there.
    pub(super) fn load_backdrop(&self) {
        let Some((saved, emulator)) = self.backdrop().zip(self.emulator()) else { return };
        for (id, values) in saved.chips {
            let shown = self.mirror.last_seen(id);
            for ((_, reg), value) in values.frame(id) {
                if shown.get(reg).is_none() {
                    emulator.load(id, reg, value);
                }
            }
        }
    }

    /// Adds the saved registers that `state` lacks, and the saved colours that it still gives.
    pub(super) fn over_backdrop(&self, mut state: State) -> State {
        let Some(saved) = self.backdrop() else { return state };
        for (&id, &values) in &saved.chips {
            let shown = state.chips.entry(id).or_default();
            *shown = shown.or(values);
        }
        for (&id, &wish) in &saved.colours {
            let duties = |state| colour::duties_in(&self.board, state, id);
            if duties(&state) == duties(&saved) {
                state.colours.entry(id).or_insert(wish);
            }
        }
        state
    }
}
