//! A board file's saved state, which stands in for whatever a recording does not show.

use ledbench_backends::Emulator;

use crate::board::{Board, BoardFile, State};
use crate::colour;
use crate::mirror::Mirror;

/// A saved state, with the board that its ids are of.
#[derive(Debug)]
pub(super) struct Backdrop {
    board: Board,
    state: State,
}

impl Backdrop {
    pub(super) fn of(file: &BoardFile) -> Self {
        let (board, mut state) = (file.board().clone(), file.state().clone());
        colour::complete(&board, &mut state);
        Self { board, state }
    }

    /// Gives the virtual chips the saved registers that `mirror` has not seen. An edit of one
    /// field reads the whole chip first, and must not find power-up values there.
    pub(super) fn load(&self, emulator: &Emulator, mirror: &Mirror) {
        for ((id, reg), value) in self.state.moved_to(mirror.board(), &self.board).frame() {
            if mirror.last_seen(id).get(reg).is_none() {
                emulator.load(id, reg, value);
            }
        }
    }

    /// Adds the saved registers that `state` lacks, and the saved colours that it still gives.
    pub(super) fn fill(&self, state: &mut State, board: &Board) {
        let saved = self.state.moved_to(board, &self.board);
        for (&id, &values) in &saved.chips {
            let shown = state.chips.entry(id).or_default();
            *shown = shown.or(values);
        }
        for (&id, &wish) in &saved.colours {
            if colour::duties_in(board, state, id) == colour::duties_in(board, &saved, id) {
                state.colours.entry(id).or_insert(wish);
            }
        }
    }
}
