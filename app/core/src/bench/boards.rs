//! Changing the board under the bench.

use std::sync::Arc;

use ledbench_backends::Fault;
use ledbench_chips::{ChipId, Level, Pin};

use super::{Bench, Problem};
use crate::board::{Board, Tie};

impl Bench {
    pub(super) fn edit_board(&mut self, board: Board) {
        match board.check() {
            Ok(()) => {
                let devices = |board: &Board| (board.sockets(), board.stranger_addresses());
                let is_same_bus = devices(&board) == devices(&self.board);
                self.refit(Arc::new(board));
                if !is_same_bus {
                    self.replay_again();
                }
                self.read_unknown();
            }
            Err(error) => self.report.add_problem(Problem::Failed(error.to_string())),
        }
    }

    pub(super) fn open_board(&mut self, board: Board) {
        if board.check().is_ok() {
            self.refit(Arc::default());
            self.replay = None;
            self.mirror.record.forget(None);
            self.forget_history();
        }
        self.edit_board(board);
    }

    pub(super) fn inject(&mut self, chip: ChipId, fault: Option<Fault>) {
        match &self.emulator {
            Some(emulator) => emulator.inject(chip, fault),
            None => self
                .report
                .add_problem(Problem::Failed("Only a virtual chip takes a fault.".into())),
        }
    }

    /// Swaps the board. No job may be queued or under way, since chips' ids can change.
    pub(super) fn refit(&mut self, board: Arc<Board>) {
        self.catch_up();
        if let Some(emulator) = &self.emulator {
            emulator.refit(&board.sockets(), &board.stranger_addresses());
        }
        let origins = self.mirror.refit(&board);
        let new_id = |old| origins.iter().position(|&origin| origin == Some(old)).map(ChipId);
        for frame in [&mut self.staged, &mut self.unsent] {
            let moved =
                frame.iter().filter_map(|(&(chip, reg), &v)| Some(((new_id(chip)?, reg), v)));
            *frame = moved.collect();
        }
        // A wish holds for as long as its fixture and its duties do.
        let mut aims = std::mem::take(&mut self.aims).into_iter();
        let kept = board
            .each_fixture()
            .map(|(id, new)| aims.next().flatten().filter(|_| self.board.fixture(id) == Some(new)));
        self.aims = kept.collect();
        self.last_write = None;
        self.self_test.take_if(|_| board.sockets() != self.board.sockets());
        self.revision += 1;

        for (id, chip) in board.each_chip() {
            let Some(pin) = chip.part().control_pin() else { continue };
            let was_tied = origins[id.0].and_then(|old| self.board.chip(old)?.control.as_ref());
            let level = match &chip.control {
                Some(Tie::Low) => Level::Low,
                Some(Tie::High) => Level::High,
                tie if tie.as_ref() == was_tied => continue,
                _ if pin == Pin::Reset => Level::High,
                _ => Level::Low,
            };
            self.drive_models(id, pin, level);
        }
        self.board = board;
    }
}
