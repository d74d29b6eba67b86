//! A virtual Bus Pirate v3. Of its modes it has only binary I²C, and the way there.

use ledbench_chips::Ack;

use super::Firmware;
use crate::Speed;
use crate::emulator::Guest;
use crate::serial::buspirate::SPEEDS;

const ZEROS_TO_ENTER: u8 = 20;
const LONGEST_RUN: usize = 4096;
/// The depth of the PIC24's receive buffer.
const UART_BUFFER: usize = 4;
const DONE: u8 = 0x01;
const FAILED: u8 = 0x00;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mode {
    Terminal {
        zeros: u8,
    },
    BitBang,
    I2c,
    /// This many bytes of a write are still to come.
    Writing(u8),
    AwaitingAux,
    Sniffing,
}

pub(super) struct BusPirate {
    bus: Guest,
    mode: Mode,
    /// Whether the last thing on the bus was a START.
    awaits_address: bool,
    speed: Speed,
}

impl BusPirate {
    pub(super) fn new(bus: Guest) -> Self {
        Self { bus, mode: Mode::Terminal { zeros: 0 }, awaits_address: false, speed: Speed::FAST }
    }

    fn send(&mut self, byte: u8) -> Ack {
        let is_address = std::mem::take(&mut self.awaits_address);
        if is_address { self.bus.start(byte) } else { self.bus.write(byte) }
    }

    /// Obeys a one-byte command, and returns the mode that follows.
    fn step(&mut self, byte: u8, reply: &mut Vec<u8>) -> Mode {
        let (answer, mode): (&[u8], _) = match (self.mode, byte) {
            (Mode::Terminal { zeros }, 0) if zeros + 1 < ZEROS_TO_ENTER => {
                (b"", Mode::Terminal { zeros: zeros + 1 })
            }
            (Mode::Terminal { .. } | Mode::BitBang | Mode::I2c, 0) => {
                self.bus.stop();
                (b"BBIO1", Mode::BitBang)
            }
            (Mode::Terminal { .. }, b'\r') => (b"\r\nHiZ>", Mode::Terminal { zeros: 0 }),
            (Mode::Terminal { .. }, _) => (b"", Mode::Terminal { zeros: 0 }),

            (Mode::BitBang, 0x02) | (Mode::I2c, 0x01) => (b"I2C1", Mode::I2c),
            (Mode::BitBang, 0x0F) => {
                (b"\x01\r\nBus Pirate v3\r\nHiZ>", Mode::Terminal { zeros: 0 })
            }
            // A command to the pins is answered with their levels.
            (Mode::BitBang, 0x40..=0x5F | 0x80..) => (&[byte], Mode::BitBang),
            (Mode::BitBang, _) => (&[FAILED], Mode::BitBang),

            (Mode::I2c, 0x09) => (&[DONE], Mode::AwaitingAux),
            (Mode::I2c, 0x0F) => (b"", Mode::Sniffing),
            (Mode::I2c, 0x10..=0x1F) => (&[DONE], Mode::Writing(byte - 0x10 + 1)),
            (Mode::I2c, _) => (&[self.i2c_step(byte)], Mode::I2c),
            (Mode::AwaitingAux | Mode::Sniffing, _) => (&[DONE], Mode::I2c),
            (Mode::Writing(left), _) => {
                let mode = if left > 1 { Mode::Writing(left - 1) } else { Mode::I2c };
                (&[u8::from(self.send(byte) == Ack::No)], mode)
            }
        };
        reply.extend(answer);
        mode
    }

    fn i2c_step(&mut self, command: u8) -> u8 {
        match command {
            0x02 => self.awaits_address = true,
            0x03 => self.bus.stop(),
            0x04 => return self.bus.read(),
            0x60..=0x63 => {
                self.speed = SPEEDS[usize::from(command - 0x60)];
                self.bus.set_speed(self.speed);
            }
            0x06 | 0x07 | 0x40..=0x4F => {}
            _ => return FAILED,
        }
        DONE
    }

    fn write_then_read(&mut self, input: &[u8], reply: &mut Vec<u8>) -> Option<usize> {
        let &[_, write_high, write_low, read_high, read_low] = input.first_chunk()?;
        let to_write = usize::from(u16::from_be_bytes([write_high, write_low]));
        let to_read = usize::from(u16::from_be_bytes([read_high, read_low]));
        if to_write.max(to_read) > LONGEST_RUN {
            reply.push(FAILED);
            return Some(5);
        }
        let written = input.get(5..5 + to_write)?;
        self.awaits_address = true;
        let mut is_acked = written.iter().all(|&byte| self.send(byte) == Ack::Yes);
        if let (true, [address, _, ..], 1..) = (is_acked, written, to_read) {
            is_acked = self.bus.start(address | 1) == Ack::Yes;
        }
        // Like the real one, it sends no STOP after a NACK.
        reply.push(if is_acked { DONE } else { FAILED });
        if is_acked {
            reply.extend((0..to_read).map(|_| self.bus.read()));
            self.bus.stop();
        }
        Some(5 + to_write)
    }
}

impl Firmware for BusPirate {
    fn obey(&mut self, input: &[u8], reply: &mut Vec<u8>) -> Option<usize> {
        match (self.mode, *input.first()?) {
            (Mode::I2c, 0x08) => return self.write_then_read(input, reply),
            (_, byte) => self.mode = self.step(byte, reply),
        }
        Some(1)
    }

    /// Below its top speed, a byte takes longer on the bus than on the serial link.
    fn overrun(&self, _: &[u8], waiting: &[u8]) -> Option<&'static str> {
        let is_slow = matches!(self.mode, Mode::Writing(_)) && self.speed < Speed::FAST;
        (is_slow && waiting.len() > UART_BUFFER).then_some(
            "A client sent more than four bytes of a write at once. A real Bus Pirate v3 could \
             lose some at this speed.",
        )
    }

    fn abandon_command(&mut self) {
        if matches!(self.mode, Mode::Writing(_) | Mode::AwaitingAux) {
            self.mode = Mode::I2c;
        }
    }
}
