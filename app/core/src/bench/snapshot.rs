//! One step of undo: everything that the user had asked for at one time.

use std::sync::Arc;

use ledbench_chips::{Chip, ChipId, Level, Pin};

use super::Ticket;
use super::controller::Controller;
use super::job::Job;
use super::work::{Chips, Work};
use crate::board::{Board, BoardChip};

#[derive(Debug)]
pub(super) struct Snapshot {
    pub(super) board: Arc<Board>,
    pub(super) work: Work,
    /// The moment of the recording that was on show.
    pub(super) position: Option<usize>,
    /// Each chip's supply, and its OE or RESET.
    pins: Vec<(ChipId, Pin, Level)>,
    /// What the running chips held, and what they were meant to.
    live: Chips,
    meant: Chips,
}

impl Snapshot {
    pub(super) fn of(controller: &Controller, work: &Work, position: Option<usize>) -> Self {
        let (mirror, board) = (controller.mirror(), Arc::clone(controller.board()));
        let [live, meant] = [controller.live_chips(), controller.meant_chips()].map(|mut chips| {
            chips.retain(|&id, _| mirror.model(id).is_some_and(Chip::is_running));
            chips
        });
        Self { board, work: work.clone(), position, pins: pins(controller), live, meant }
    }

    /// Whether going to `other` would change anything.
    pub(super) fn differs_from(&self, other: &Self) -> bool {
        let differs = |(id, chip): (ChipId, &BoardChip)| {
            chip.part().registers().iter().any(|register| {
                let [now, then] = [self, other].map(|at| at.live.get(&id)?.get(register.address));
                now.zip(then).is_some_and(|(now, then)| (now ^ then) & register.writable != 0)
            })
        };
        (&self.board, self.position, &self.pins) != (&other.board, other.position, &other.pins)
            || self.work.staged() != other.work.staged()
            || self.board.each_chip().any(differs)
    }

    /// Gives the chips, which are those of its board, its pins and registers.
    pub(super) fn send(&self, controller: &mut Controller, ticket: &Ticket) {
        let is_stopped =
            |&id: &ChipId| !controller.mirror().model(id).is_some_and(Chip::is_running);
        let started = Job::poll(self.live.keys().copied().filter(is_stopped));
        for (now, &(id, pin, level)) in pins(controller).into_iter().zip(&self.pins) {
            if now != (id, pin, level) {
                controller.push(Job::Pin(id, pin, level), ticket);
            }
        }
        controller.go_back(&self.live, &self.meant, ticket);
        controller.push(started, ticket);
    }
}

fn pins(controller: &Controller) -> Vec<(ChipId, Pin, Level)> {
    let models = (0..).map(ChipId).zip(controller.mirror().bus.chips());
    let each = models.flat_map(|(id, model)| {
        let pins = [Pin::Power].into_iter().chain(model.socket().part.control_pin());
        pins.map(move |pin| (id, pin, model.pin(pin)))
    });
    each.collect()
}
