//! The life of the link: changing adapters, losing one, polling, and other masters.

use std::sync::Arc;
use std::time::Duration;

use ledbench_backends::{Backend, Emulator, Overheard, Trouble};
use ledbench_chips::{ChipId, Time};

use super::jobs::Job;
use super::link::Closing;
use super::{Bench, Origin};
use crate::board::Board;

/// The pause after each round of polling.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// Reading the chips in turn, whenever the bus has nothing else to do.
#[derive(Debug, Clone, Copy)]
pub(super) struct Polling {
    next_chip: ChipId,
    pub(super) due: Time,
}

impl Polling {
    pub(super) const AT_ONCE: Self = Self { next_chip: ChipId(0), due: Time::ZERO };
}

impl Bench {
    /// Closes the backend, so that its port can be opened again. Every value is kept.
    pub fn disconnect(&mut self) -> Closing {
        self.fault = Some(Trouble::Disconnected("No adapter is connected.".into()));
        self.link.close()
    }

    /// Moves to `backend` and starts reading. Nothing is written.
    ///
    /// If `keeps_board`, the user's values that the chips turn out not to hold are
    /// [lost](Bench::lost), and can be sent again. Otherwise the board is empty.
    pub fn reconnect(&mut self, backend: Box<dyn Backend>, keeps_board: bool) {
        let board = if keeps_board { Board::clone(&self.board) } else { Board::default() };
        let mut next = Self::new(board, backend);
        if keeps_board {
            for (id, _) in self.board.each_chip() {
                next.mirror.expect(id, self.wanted_values(id));
            }
            next.staged = std::mem::take(&mut self.staged);
            next.aims = std::mem::take(&mut self.aims);
        }
        (next.mode, next.verifies) = (self.mode, self.verifies);
        next.log = self.log.take();
        next.revision = self.revision + 1;
        next.polling = self.polling.map(|_| Polling::AT_ONCE);
        if let Some(on_reply) = self.on_reply.as_ref().map(Arc::clone) {
            next.go_live(move || on_reply());
        }
        next.read_unknown();
        *self = next;
        self.poll();
    }

    /// What is wrong with the link or the bus, until a batch gets through again.
    pub fn fault(&self) -> Option<&Trouble> {
        self.fault.as_ref()
    }

    /// Whether the chips are read again and again.
    pub fn is_polling(&self) -> bool {
        self.polling.is_some()
    }

    /// How long the adapter has lately taken over a batch of edits.
    pub fn update_time(&self) -> Option<Duration> {
        self.update_time
    }

    /// The virtual board, if the chips are virtual.
    pub fn emulator(&self) -> Option<&Emulator> {
        self.emulator.as_ref()
    }

    /// The polling, unless there is no chip or no link to poll.
    pub(super) fn live_polling(&self) -> Option<Polling> {
        let is_down = matches!(self.fault, Some(Trouble::Disconnected(_)));
        self.polling.filter(|_| !is_down && !self.board.chips.is_empty())
    }

    pub(super) fn due_poll(&mut self) -> Option<Job> {
        let Polling { next_chip, due } = self.live_polling().filter(|p| p.due <= self.now())?;
        self.polling = Some(match self.board.chip(ChipId(next_chip.0 + 1)) {
            Some(_) => Polling { next_chip: ChipId(next_chip.0 + 1), due },
            None => Polling { next_chip: ChipId(0), due: self.now() + POLL_INTERVAL },
        });
        Some(Job::Poll(next_chip))
    }

    /// Lets the mirror follow another master on the emulator's bus, as a bus monitor would.
    pub(super) fn overhear(&mut self) {
        let overheard = self.emulator.as_ref().map(Emulator::take_overheard).unwrap_or_default();
        if overheard.is_empty() {
            return;
        }
        self.mirror.accesses.clear();
        for Overheard { at, transfer, outcome, .. } in &overheard {
            self.mirror.wire.idle_until(*at);
            self.follow(transfer, outcome, Origin::Guest);
            self.mirror.doubt_after_nack(transfer, outcome);
        }
        self.note_traffic(overheard.iter().map(|heard| heard.transfer.wire_bytes()).sum());
    }
}
