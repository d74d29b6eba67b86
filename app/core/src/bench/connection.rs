//! Closing an adapter, and moving to another.

use std::sync::Arc;

use ledbench_backends::{Backend, Speed, Trouble};

use super::Bench;
use super::adapter::Adapter;
use super::history::History;
use super::link::Closing;
use super::results::Results;
use crate::board::Board;
use crate::edits::Edits;
use crate::mirror::Mirror;

impl Bench {
    /// Closes the backend, so that its port can be opened again. Every value is kept.
    pub fn disconnect(&mut self) -> Closing {
        self.adapter.fault = Some(Trouble::Disconnected("No adapter is connected.".into()));
        self.adapter.link.close()
    }

    /// The warnings that the adapter has given since this was last called. They also join those
    /// in [`Bench::capabilities`].
    #[doc(hidden)]
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.adapter.new_warnings)
    }

    /// Moves to `backend` and starts reading. Nothing is written.
    ///
    /// If `keeps_board`, the user's values that the chips turn out not to hold are
    /// [lost](Bench::lost), and can be sent again. Otherwise the board is empty.
    pub fn reconnect(&mut self, backend: Box<dyn Backend>, keeps_board: bool) {
        let mut mirror = Mirror::new(&self.board, Speed::STANDARD, self.now());
        for (id, _) in self.board.each_chip() {
            mirror.expect(id, self.wanted_values(id));
        }
        (self.mirror, self.adapter, self.replay) = (mirror, Adapter::new(backend), None);
        self.results = Results { revision: self.results.revision + 1, ..Results::default() };
        self.wants.unsent = Edits::default();
        self.schedule.abandon_bus_work();
        self.schedule.set_polling(self.schedule.is_polling());
        self.history = History::default();
        self.fit_backend();
        if let Some(on_reply) = self.on_reply.as_ref().map(Arc::clone) {
            self.adapter.link.move_to_worker(move || on_reply());
        }
        if !keeps_board {
            self.schedule.set_aside();
            self.open_board(Board::default());
        }
        self.log_adapter(format!("Connected to the {}", self.adapter.capabilities.name), None);
        self.read_unknown();
        self.poll();
    }

    /// Gives a new emulator the board's chips and the mirror's time. A real bus has real time.
    pub(super) fn fit_backend(&mut self) {
        let now = self.mirror.wire.now();
        let Some(emulator) = &self.adapter.emulator else { return self.real_time.start_at(now) };
        emulator.idle_until(now);
        emulator.fit(self.board.layout());
        for (id, chip) in self.board.each_chip() {
            if let Some((pin, level)) = chip.tied_level() {
                emulator.drive(id, pin, level);
            }
        }
    }
}
