//! Changing the board under the bench.

use std::sync::Arc;

use ledbench_backends::Fault;
use ledbench_chips::{Address, Branch, ChipId, Layout, Level, Pin, Time};

use super::Bench;
use crate::board::{Board, BoardChip};
use crate::mirror::Mirror;

/// The level that a chip's OE or RESET goes to when the chip `before` becomes `chip`, if it moves.
fn level_after_edit(chip: &BoardChip, before: Option<&BoardChip>) -> Option<(Pin, Level)> {
    let pin = chip.part().control_pin()?;
    let is_rewired = chip.control.as_ref() != before.and_then(|old| old.control.as_ref());
    let working = if pin == Pin::Reset { Level::High } else { Level::Low };
    chip.tied_level().or(is_rewired.then_some((pin, working)))
}

/// The address and the channel of each multiplexer on the way to `branch`.
fn way_to(layout: &Layout, branch: Option<Branch>) -> Vec<(Address, u8)> {
    layout.ascent(branch).map(|step| (layout.muxes[step.mux.0].address, step.channel)).collect()
}

impl Bench {
    pub(super) fn edit_board(&mut self, board: Board) {
        if let Err(error) = board.check() {
            return self.results.fail(error);
        }
        if self.refit(Arc::new(board)) {
            self.replay_again();
        }
        self.read_unknown();
    }

    pub(super) fn open_board(&mut self, board: Board) {
        if let Err(error) = board.check() {
            return self.results.fail(error);
        }
        (self.board, self.replay) = (Arc::new(board), None);
        self.start_from(Mirror::new(&self.board, self.adapter.speed, Time::ZERO));
        self.wants.clear();
        self.forget_history();
        self.clear_log();
        self.results.self_test = None;
        // A real bus still has the devices that were found on it.
        self.results.scan.take_if(|_| self.adapter.emulator.is_some());
        self.read_unknown();
    }

    /// Puts `mirror` in place of the present one. Virtual chips and the clock follow it.
    pub(super) fn start_from(&mut self, mirror: Mirror) {
        let now = mirror.wire.now();
        if let Some(emulator) = &self.adapter.emulator {
            emulator.restore(mirror.bus.clone(), now);
        }
        self.mirror = mirror;
        self.real_time.set_to(now);
        self.schedule.set_polling(self.schedule.is_polling());
        self.results.last_write = None;
        self.results.revision += 1;
    }

    pub(super) fn inject(&mut self, chip: ChipId, fault: Option<Fault>) {
        match &self.adapter.emulator {
            Some(emulator) => emulator.inject(chip, fault),
            None => self.results.fail("Only a virtual chip takes a fault."),
        }
    }

    /// Swaps the board, and tells whether that changed the devices on the bus. No job may be queued
    /// or under way, since chips' ids can change.
    pub(super) fn refit(&mut self, board: Arc<Board>) -> bool {
        self.catch_up();
        let before = std::mem::replace(&mut self.board, Arc::clone(&board));
        let origins = board.chip_origins(&before);
        let (layout, old_layout) = (board.layout(), before.layout());
        let emulator = self.adapter.emulator.as_ref();
        if let Some(emulator) = emulator {
            emulator.rearrange(layout.clone(), &origins);
        }
        self.mirror.refit(&board, &origins);
        self.wants.follow(&board, &before, &origins);

        for (id, chip) in board.each_chip() {
            let old = origins[id.0].and_then(|old| before.chip(old));
            // A virtual chip moves with its address. On a real bus, another device is there.
            let has_moved = |old: &BoardChip| {
                old.address() != chip.address()
                    || way_to(&old_layout, old.behind) != way_to(&layout, chip.behind)
            };
            if emulator.is_none() && old.is_some_and(has_moved) {
                self.mirror.forget_chip(id);
            }
            if let Some((pin, level)) = level_after_edit(chip, old) {
                self.mirror.drive(id, pin, level);
                emulator.inspect(|emulator| emulator.drive(id, pin, level));
            }
        }
        self.results.last_write = None;
        let is_another_bus = layout != old_layout;
        self.results.self_test.take_if(|_| is_another_bus);
        self.results.revision += 1;
        is_another_bus
    }
}
