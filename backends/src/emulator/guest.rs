//! A second master on the virtual bus, which works one bus event at a time.

use std::collections::VecDeque;
use std::sync::atomic::Ordering;
use std::time::Instant;

use ledbench_chips::{Ack, Address, Direction, Time};

use super::{Board, Emulator};
use crate::{Message, Outcome, Position, Speed, Status, Transfer};

/// Past these, the oldest transfers and the last bytes are not kept.
const MOST_KEPT: usize = 65_536;
const MOST_BYTES_KEPT: usize = 8192;
const MOST_MESSAGES_KEPT: usize = 256;

/// What a virtual adapter drives the emulator's bus with. Time follows the wall between its
/// transfers.
#[derive(Debug)]
pub struct Guest {
    emulator: Emulator,
    idle_since: (Instant, Time),
}

/// A guest's transfer, as a bus monitor would have it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overheard {
    /// When it began.
    pub at: Time,
    /// What was sent.
    pub transfer: Transfer,
    /// What came of it. The status names the first NACK, though more may have followed it.
    pub outcome: Outcome,
}

#[derive(Debug, Default)]
pub(super) struct Visits {
    open: Option<Overheard>,
    /// That of the last message, which the record may have had no room for.
    direction: Option<Direction>,
    finished: VecDeque<Overheard>,
    /// How many of those came before the emulator's own last batch.
    before_own_batch: usize,
}

impl Visits {
    pub(super) fn holds_bus(&self) -> bool {
        self.open.is_some()
    }

    pub(super) fn note_own_batch(&mut self) {
        self.before_own_batch = self.finished.len();
    }

    /// Takes the oldest finished transfers.
    fn take(&mut self, count: usize) -> impl Iterator<Item = Overheard> {
        self.before_own_batch = self.before_own_batch.saturating_sub(count);
        self.finished.drain(..count)
    }

    fn open_for(&mut self, direction: Direction) -> Option<&mut Overheard> {
        self.open.as_mut().filter(|_| self.direction == Some(direction))
    }
}

impl Overheard {
    fn has_room(&self) -> bool {
        self.transfer.messages.last().is_none_or(|last| last.data_len() < MOST_BYTES_KEPT)
            && self.transfer.messages.len() < MOST_MESSAGES_KEPT
    }

    fn note(&mut self, ack: Ack) {
        let messages = &self.transfer.messages;
        if let (Ack::No, Status::Acked, Some(last)) = (ack, self.outcome.status, messages.last()) {
            let at = Position { message: messages.len() - 1, byte: last.data_len() };
            self.outcome.status = Status::Nacked(Some(at));
        }
    }
}

impl Board {
    pub(super) fn end_visit(&mut self) {
        let Some(visit) = self.visits.open.take() else { return };
        self.faults.stop(&mut self.bus, self.wire.stop());
        if self.visits.finished.len() == MOST_KEPT {
            drop(self.visits.take(1));
        }
        self.visits.finished.push_back(visit);
    }
}

#[doc(hidden)]
impl Emulator {
    /// Another master on this bus.
    pub fn guest(&self) -> Guest {
        self.has_guests.store(true, Ordering::Relaxed);
        Guest { emulator: self.clone(), idle_since: (Instant::now(), self.now()) }
    }

    /// The transfers that guests have finished since this was last called, oldest first.
    pub fn take_overheard(&self) -> Vec<Overheard> {
        self.take_visits(|visits| visits.finished.len())
    }

    /// Like [`Emulator::take_overheard`], but only those that came before its own last batch.
    pub fn take_overheard_before_own(&self) -> Vec<Overheard> {
        self.take_visits(|visits| visits.before_own_batch)
    }

    fn take_visits(&self, count: fn(&Visits) -> usize) -> Vec<Overheard> {
        if !self.has_guests.load(Ordering::Relaxed) {
            return Vec::new();
        }
        let visits = &mut self.board().visits;
        visits.take(count(visits)).collect()
    }
}

impl Guest {
    /// A START or a repeated START, and the address byte with its direction bit.
    pub fn start(&mut self, address_byte: u8) -> Ack {
        let Board { bus, wire, visits, faults } = &mut *self.emulator.board();
        let visit = visits.open.get_or_insert_with(|| {
            wire.idle_until(self.present());
            let outcome = Outcome::acked(Vec::new());
            Overheard { at: wire.now(), transfer: Transfer::default(), outcome }
        });
        let address = Address::from_shifted(address_byte);
        let message = match address_byte & 1 {
            0 => Message::Write { address, data: Vec::new() },
            _ => Message::Read { address, count: 0 },
        };
        let ack = faults.start(bus, address, message.direction(), wire.start());
        visits.direction = Some(message.direction());
        if visit.has_room() {
            visit.transfer.messages.push(message);
        }
        visit.note(ack);
        ack
    }

    /// A byte to the chips. Outside a write nothing acknowledges it.
    pub fn write(&mut self, byte: u8) -> Ack {
        let Board { bus, wire, visits, .. } = &mut *self.emulator.board();
        let Some(visit) = visits.open_for(Direction::Write) else { return Ack::No };
        let ack = bus.write(byte, wire.byte());
        if visit.has_room()
            && let Some(Message::Write { data, .. }) = visit.transfer.messages.last_mut()
        {
            data.push(byte);
        }
        visit.note(ack);
        ack
    }

    /// A byte from the chips. Outside a read the line stays high.
    pub fn read(&mut self) -> u8 {
        let Board { bus, wire, visits, .. } = &mut *self.emulator.board();
        let Some(visit) = visits.open_for(Direction::Read) else { return 0xFF };
        let byte = bus.read(wire.byte());
        if visit.has_room()
            && let Some(Message::Read { count, .. }) = visit.transfer.messages.last_mut()
        {
            *count += 1;
            visit.outcome.read.push(byte);
        }
        byte
    }

    /// A STOP.
    pub fn stop(&mut self) {
        let mut board = self.emulator.board();
        board.end_visit();
        self.idle_since = (Instant::now(), board.wire.now());
        self.emulator.bus_freed.notify_all();
    }

    /// Lets the time since its last STOP pass on the emulator's clock.
    pub(crate) fn catch_up(&self) {
        self.emulator.idle_until(self.present());
    }

    /// How many finished transfers nobody has taken yet.
    pub(crate) fn unheard(&self) -> usize {
        self.emulator.board().visits.finished.len()
    }

    /// The virtual time of its last STOP, plus the real time since.
    fn present(&self) -> Time {
        self.idle_since.1 + self.idle_since.0.elapsed()
    }

    /// Changes the bus clock.
    pub fn set_speed(&mut self, speed: Speed) {
        self.emulator.board().wire.set_speed(speed);
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        self.stop();
    }
}
