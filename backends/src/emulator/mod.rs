//! The built-in backend: chip models on a bus that runs in virtual time.

mod fault;
mod guest;
mod hal;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub use fault::Fault;
use fault::Faults;
use guest::Visits;
pub use guest::{Guest, Overheard};
pub use hal::HalError;
use ledbench_chips::{Ack, Bus, Chip, ChipId, Layout, Level, Mux, MuxId, Pin, Reg, Socket, Time};

use crate::wire::Wire;
use crate::{
    Adapter, Backend, BatchError, Capabilities, Found, Message, Outcome, Position, Speed, Status,
    Target, Transfer, Trouble,
};

pub(crate) const ADAPTER: Adapter = Adapter {
    id: "emulator",
    name: "Emulator",
    target: Target::None,
    settings: &[],
    wiring: "There is nothing to wire: the chips are models.",
    open: |_| Ok(Box::new(Emulator::default())),
    find: || vec![Found::new("emulator", "The built-in virtual board")],
};

/// How long a [`Guest`] may keep the bus from the emulator's own user.
const GUEST_PATIENCE: Duration = Duration::from_millis(250);

/// A virtual board. Time passes only as bytes cross the wire, or when it is told to.
///
/// Clones share one board, so a test can hand one to a driver and keep one to look.
#[derive(Debug, Clone)]
pub struct Emulator {
    board: Arc<Mutex<Board>>,
    bus_freed: Arc<Condvar>,
    /// Spares a board that is never served the lock of each look for guests.
    has_guests: Arc<AtomicBool>,
}

#[derive(Debug)]
struct Board {
    bus: Bus,
    wire: Wire,
    visits: Visits,
    faults: Faults,
}

impl Emulator {
    /// A board with a freshly powered chip in each socket, on a 100 kHz bus.
    pub fn new(sockets: impl IntoIterator<Item = Socket>) -> Self {
        let (bus, wire) = (Bus::new(sockets), Wire::new(Speed::STANDARD));
        let board = Board { bus, wire, visits: Visits::default(), faults: Faults::default() };
        Self {
            board: Arc::new(Mutex::new(board)),
            bus_freed: Arc::default(),
            has_guests: Arc::default(),
        }
    }

    /// Changes what is on the board. A chip whose socket is still there keeps its state.
    pub fn fit(&self, layout: Layout) {
        let origins = self.board().bus.origins_in(&layout);
        self.rearrange(layout, &origins);
    }

    /// Like [`Emulator::fit`], on a board with no multiplexer.
    #[deprecated(note = "use `fit`")]
    pub fn refit(&self, sockets: &[Socket], strangers: &[ledbench_chips::Address]) {
        self.fit(Layout::flat(sockets, strangers));
    }

    /// The selection of a multiplexer, for a test to examine.
    pub fn selection(&self, id: MuxId) -> Option<u8> {
        self.board().bus.muxes().get(id.0).map(Mux::selection)
    }

    /// The virtual time.
    pub fn now(&self) -> Time {
        self.board().wire.now()
    }

    /// Lets virtual time run to `time`, unless that has passed.
    pub fn idle_until(&self, time: Time) {
        let mut board = self.board();
        // A guest's pauses take no virtual time, so they never trip the chips' bus time-out.
        if !board.visits.holds_bus() {
            board.wire.idle_until(time);
        }
    }

    /// Puts `level` on a chip's pin.
    pub fn drive(&self, chip: ChipId, pin: Pin, level: Level) {
        let Board { bus, wire, .. } = &mut *self.board();
        if let Some(chip) = bus.chip_mut(chip) {
            chip.drive(pin, level, wire.now());
        }
    }

    /// A copy of a chip as it is now, for a test to examine.
    pub fn chip(&self, id: ChipId) -> Option<Chip> {
        self.board().bus.chip(id).cloned()
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        // The board is valid between any two bus events, so a holder's panic spoils nothing.
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[doc(hidden)]
impl Emulator {
    /// Changes what is on the board, as [`Bus::rearrange`] does.
    pub fn rearrange(&self, layout: Layout, origins: &[Option<ChipId>]) {
        let Board { bus, faults, .. } = &mut *self.board();
        bus.rearrange(layout, origins);
        faults.follow(origins);
    }

    /// Makes a chip's register hold `value`, as [`Chip::load`] does.
    pub fn load(&self, chip: ChipId, reg: Reg, value: u8) {
        let Board { bus, wire, .. } = &mut *self.board();
        if let Some(chip) = bus.chip_mut(chip) {
            chip.load(reg, value, wire.now());
        }
    }

    /// Replaces the chips with those of `bus`, whose time is `now`. No fault is left.
    pub fn restore(&self, bus: Bus, now: Time) {
        let board = &mut *self.board();
        (board.bus, board.wire) = (bus, Wire::new(board.wire.speed()));
        (board.visits, board.faults) = Default::default();
        board.wire.idle_until(now);
    }
}

impl Default for Emulator {
    fn default() -> Self {
        Self::new([])
    }
}

impl Board {
    fn transfer(&mut self, transfer: &Transfer) -> Outcome {
        let mut read = Vec::new();
        let refused = transfer.messages.iter().enumerate().find_map(|(index, message)| {
            let byte = self.message(message, &mut read).err()?;
            Some(Position { message: index, byte })
        });
        self.faults.stop(&mut self.bus, self.wire.stop());
        Outcome { status: refused.map_or(Status::Acked, |at| Status::Nacked(Some(at))), read }
    }

    /// An error is the byte that was refused.
    fn message(&mut self, message: &Message, read: &mut Vec<u8>) -> Result<(), usize> {
        let (address, direction) = (message.address(), message.direction());
        if self.faults.start(&mut self.bus, address, direction, self.wire.start()) == Ack::No {
            return Err(0);
        }
        match message {
            Message::Write { data, .. } => {
                let is_refused = |&byte| self.bus.write(byte, self.wire.byte()) == Ack::No;
                data.iter().position(is_refused).map_or(Ok(()), |index| Err(index + 1))
            }
            Message::Read { count, .. } => {
                read.extend((0..*count).map(|_| self.bus.read(self.wire.byte())));
                Ok(())
            }
        }
    }
}

impl Backend for Emulator {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new("Emulator")
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        self.board().wire.set_speed(wanted);
        Ok(wanted)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        let mut board = self.board();
        if board.visits.holds_bus() {
            let is_held = |board: &mut Board| board.visits.holds_bus();
            let waited = self.bus_freed.wait_timeout_while(board, GUEST_PATIENCE, is_held);
            (board, _) = waited.unwrap_or_else(PoisonError::into_inner);
            board.end_visit();
        }
        board.visits.note_own_batch();
        Ok(batch.iter().map(|transfer| board.transfer(transfer)).collect())
    }

    fn emulator(&self) -> Option<Emulator> {
        Some(self.clone())
    }
}
