//! A chip's side of the I²C protocol.

use std::time::Duration;

use super::Chip;
use super::pointer::Pointer;
use crate::{Address, Reg, Time};

/// What the software reset takes.
pub(crate) const RESET_BYTES: [u8; 2] = [0xA5, 0x5A];
const BUS_TIMEOUT: Duration = Duration::from_millis(25);

/// Which way the bytes after an address go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// From the master to the chip.
    Write,
    /// From the chip to the master.
    Read,
}

/// The ninth bit of a byte.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ack {
    /// Someone pulled SDA low.
    Yes,
    /// Nobody did.
    No,
}

/// What the chip expects next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Idle,
    Control,
    Writing,
    Reading,
    /// This many bytes of the software reset have arrived.
    Resetting(usize),
}

impl Chip {
    /// A START or repeated START, and the address byte that ends at `at`.
    pub fn start(&mut self, address: Address, direction: Direction, at: Time) -> Ack {
        let is_reset_call = self.socket.part.resets_at(address);
        self.phase = match direction {
            _ if !self.is_running() => Phase::Idle,
            Direction::Write if is_reset_call => Phase::Resetting(0),
            _ if is_reset_call || !self.answers(address) => Phase::Idle,
            Direction::Write => Phase::Control,
            Direction::Read => Phase::Reading,
        };
        self.last_byte = at;
        self.ack()
    }

    /// A byte from the master, which ends at `at`. After a NACK the chip waits for a START.
    pub fn write(&mut self, byte: u8, at: Time) -> Ack {
        self.check_timeout(at);
        self.phase = match self.phase {
            Phase::Control => match Pointer::from_control(self.socket.part, byte) {
                Some(pointer) => {
                    self.pointer = pointer;
                    Phase::Writing
                }
                None => Phase::Idle,
            },
            Phase::Writing => {
                let register = self.pointer.advance(self.socket.part);
                self.store(register, byte, at);
                Phase::Writing
            }
            Phase::Resetting(seen) if RESET_BYTES.get(seen) == Some(&byte) => {
                Phase::Resetting(seen + 1)
            }
            Phase::Idle | Phase::Reading | Phase::Resetting(_) => Phase::Idle,
        };
        self.ack()
    }

    /// A byte to the master. A chip that is not being read leaves SDA high, which reads 0xFF.
    pub fn read(&mut self, at: Time) -> u8 {
        self.check_timeout(at);
        if self.phase != Phase::Reading {
            return 0xFF;
        }
        let register = self.pointer.advance(self.socket.part);
        self.peek(register, at)
    }

    /// A STOP.
    pub fn stop(&mut self, at: Time) {
        if self.is_about_to_reset() {
            self.restart(at);
        }
        self.phase = Phase::Idle;
        self.latch(at);
    }

    /// Whether the chip acknowledges `address` as its own, its All Call or one of its Sub Calls.
    pub fn answers(&self, address: Address) -> bool {
        address == self.socket.address || self.group_addresses().any(|own| own == address)
    }

    /// The All Call and Sub Call addresses that are enabled.
    pub fn group_addresses(&self) -> impl Iterator<Item = Address> {
        self.registers.group_addresses()
    }

    /// The register that the next byte of this message reads or writes, if it is a data byte.
    pub fn next_register(&self) -> Option<Reg> {
        matches!(self.phase, Phase::Writing | Phase::Reading).then_some(self.pointer.register)
    }

    /// Whether a STOP now would complete a software reset.
    pub fn is_about_to_reset(&self) -> bool {
        self.phase == Phase::Resetting(RESET_BYTES.len())
    }

    fn ack(&self) -> Ack {
        if self.phase == Phase::Idle { Ack::No } else { Ack::Yes }
    }

    /// SCL rests low between the bytes of a transfer, so a long gap is a long low.
    fn check_timeout(&mut self, at: Time) {
        if self.socket.part.row.has_bus_timeout && at >= self.last_byte + BUS_TIMEOUT {
            self.phase = Phase::Idle;
        }
        self.last_byte = at;
    }
}
