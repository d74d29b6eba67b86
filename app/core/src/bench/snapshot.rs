//! One step of undo: everything that the user had asked for at one time.

use std::sync::Arc;

use ledbench_chips::{Chip, ChipId, Level, Pin};

use super::Ticket;
use super::controller::Controller;
use super::job::Job;
use super::work::Work;
use crate::board::{Board, BoardChip};
use crate::registers::{Frame, Values};

#[derive(Debug)]
pub(super) struct Snapshot {
    pub(super) board: Arc<Board>,
    pub(super) work: Work,
    /// The moment of the recording that was on show.
    pub(super) position: Option<usize>,
    chips: Vec<ChipSnapshot>,
}

#[derive(Debug)]
struct ChipSnapshot {
    values: Values,
    /// Its supply, and its OE or RESET.
    pins: [Option<(Pin, Level)>; 2],
    is_running: bool,
}

fn pins_of(model: &Chip) -> [Option<(Pin, Level)>; 2] {
    [Some(Pin::Power), model.socket().part.control_pin()].map(|pin| Some((pin?, model.pin(pin?))))
}

impl Snapshot {
    pub(super) fn of(controller: &Controller, work: &Work, position: Option<usize>) -> Self {
        let chip = |(id, model)| ChipSnapshot {
            values: controller.live_values(id),
            pins: pins_of(model),
            is_running: model.is_running(),
        };
        let chips = (0..).map(ChipId).zip(controller.mirror().bus.chips()).map(chip).collect();
        Self { board: Arc::clone(controller.board()), work: work.clone(), position, chips }
    }

    /// Whether going to `other` would change anything.
    pub(super) fn differs_from(&self, other: &Self) -> bool {
        let differs = |((chip, now), then): ((&BoardChip, &ChipSnapshot), &ChipSnapshot)| {
            now.pins != then.pins
                || chip.part().registers().iter().any(|register| {
                    let both =
                        now.values.get(register.address).zip(then.values.get(register.address));
                    both.is_some_and(|(now, then)| (now ^ then) & register.writable != 0)
                })
        };
        (&self.board, self.position) != (&other.board, other.position)
            || self.work.staged() != other.work.staged()
            || self.board.chips.iter().zip(&self.chips).zip(&other.chips).any(differs)
    }

    /// Gives the chips, which are those of its board, its pins and registers.
    pub(super) fn send(&self, controller: &mut Controller, ticket: &Ticket) {
        let (mut pins, mut frame, mut started) = (Vec::new(), Frame::new(), Vec::new());
        let models = (0..).map(ChipId).zip(controller.mirror().bus.chips());
        for ((id, model), wanted) in models.zip(&self.chips) {
            let moved = wanted.pins.into_iter().flatten().filter(|&(pin, to)| model.pin(pin) != to);
            pins.extend(moved.map(|(pin, level)| Job::Pin(id, pin, level)));
            if wanted.is_running {
                frame.extend(wanted.values.frame(id));
                started.extend((!model.is_running()).then_some(id));
            }
        }
        pins.into_iter().for_each(|job| controller.push(job, ticket));
        controller.send(&frame.into(), ticket);
        controller.push(Job::poll(started), ticket);
    }
}
