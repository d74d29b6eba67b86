//! The adapter under the virtual node. It fails as Linux's bit-banging adapter does.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ledbench_chips::{Ack, Direction};
use ledbench_intercept::Errno;

use crate::emulator::Guest;

/// The longest block of SMBus.
pub(super) const BLOCK_MAX: usize = 32;
/// A program waits while this many of its transfers have not been taken, so that none is lost.
const MOST_UNHEARD: usize = 2048;
const PAUSE: Duration = Duration::from_millis(1);

/// Linux's `i2c_msg`.
pub(super) struct Segment {
    pub(super) address: u16,
    pub(super) direction: Direction,
    /// What is written, or the room for what is read.
    pub(super) data: Vec<u8>,
    /// Whether the first byte read says how many are to be read beyond that room.
    pub(super) is_counted: bool,
}

impl Segment {
    pub(super) fn write(address: u16, data: Vec<u8>) -> Self {
        Self { address, direction: Direction::Write, data, is_counted: false }
    }

    pub(super) fn read(address: u16, count: usize) -> Self {
        Self { address, direction: Direction::Read, data: vec![0; count], is_counted: false }
    }

    /// As in Linux, an address of more than seven bits loses the others.
    pub(super) fn address_byte(&self) -> u8 {
        (self.address as u8) << 1 | u8::from(self.direction == Direction::Read)
    }

    fn run(&mut self, guest: &mut Guest) -> Result<(), Errno> {
        if guest.start(self.address_byte()) == Ack::No {
            return Err(Errno::ENXIO);
        }
        if self.direction == Direction::Write {
            let is_taken = self.data.iter().all(|&byte| guest.write(byte) != Ack::No);
            return if is_taken { Ok(()) } else { Err(Errno::EIO) };
        }
        let mut unread = 0;
        if self.is_counted {
            let count = guest.read();
            if !(1..=BLOCK_MAX).contains(&count.into()) {
                return Err(Errno::EPROTO);
            }
            self.data.resize(self.data.len() + usize::from(count), count);
            (self.data[0], unread) = (count, 1);
        }
        self.data[unread..].fill_with(|| guest.read());
        Ok(())
    }
}

pub(super) struct Bus {
    /// `None` once it is closed.
    guest: Mutex<Option<Guest>>,
    on_transfer: Box<dyn Fn() + Send + Sync>,
}

impl Bus {
    pub(super) fn new(guest: Guest, on_transfer: impl Fn() + Send + Sync + 'static) -> Self {
        Self { guest: Mutex::new(Some(guest)), on_transfer: Box::new(on_transfer) }
    }

    /// Sends `segments` with one STOP, and fills those that read. It ends at the first NACK.
    pub(super) fn transfer(&self, segments: &mut [Segment]) -> Result<(), Errno> {
        while self.guest().as_ref().is_some_and(|guest| guest.unheard() >= MOST_UNHEARD) {
            std::thread::sleep(PAUSE);
        }
        let result = self.guest().as_mut().map_or(Err(Errno::EIO), |guest| {
            let result = segments.iter_mut().try_for_each(|segment| segment.run(guest));
            guest.stop();
            result
        });
        (self.on_transfer)();
        result
    }

    /// Brings the emulator's clock up to the present, and refuses all later transfers.
    pub(super) fn close(&self) {
        if let Some(guest) = self.guest().take() {
            guest.catch_up();
        }
    }

    fn guest(&self) -> MutexGuard<'_, Option<Guest>> {
        self.guest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
