//! A software MPSSE that works pin by pin, and fails the test on anything doubtful.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};
use std::{io, thread};

use ledbench_backends::Emulator;
use ledbench_backends::internal::ft232h::{Link, Model};
use ledbench_chips::Level;

use super::wires::{Faults, Wires};
use crate::suite::Fault;

const REPLY_BUFFER: usize = 1024;
/// Replies arrive in pieces, as they may over USB.
const PIECE: usize = 62;
const PIN_COMMAND_NS: f64 = 150.0;

/// Clones share one chip: the backend gets one, and the test keeps one.
#[derive(Clone)]
pub struct Mpsse(Arc<Mutex<Chip>>);

pub struct Chip {
    pub wires: Wires,
    pub fault: Option<Fault>,
    pub reply_delay: Duration,
    pub round_trips: usize,
    /// Every change of AD3 to AD7 (pins 3 to 7) and of AC0 to AC7 (pins 8 to 15).
    pub spare_changes: Vec<(usize, Level)>,
    /// Whether the last connection left it in MPSSE mode to hold its pins.
    pub is_holding_pins: bool,
    /// Whether the last connection made it a serial port again.
    pub has_left_mpsse: bool,
    model: Model,
    levels: u16,
    outputs: u16,
    open_drain: u16,
    divisor: u16,
    is_prescaled: bool,
    is_three_phase: bool,
    unsent: Vec<u8>,
    sent: VecDeque<u8>,
    arrival: Instant,
}

impl Mpsse {
    pub fn new(board: &Emulator, model: Model, faults: Faults) -> Self {
        Self(Arc::new(Mutex::new(Chip {
            wires: Wires::new(board.guest(), faults),
            fault: None,
            reply_delay: Duration::ZERO,
            round_trips: 0,
            spare_changes: Vec::new(),
            is_holding_pins: false,
            has_left_mpsse: false,
            model,
            levels: 0,
            outputs: 0,
            open_drain: 0,
            divisor: 0,
            is_prescaled: true,
            is_three_phase: false,
            unsent: Vec::new(),
            sent: VecDeque::new(),
            arrival: Instant::now(),
        })))
    }

    pub fn chip(&self) -> MutexGuard<'_, Chip> {
        self.0.lock().unwrap()
    }
}

impl Chip {
    fn execute(&mut self, bytes: &mut impl Iterator<Item = u8>) -> Option<()> {
        let opcode = bytes.next()?;
        let mut operand = || bytes.next().expect("a command was cut off");
        match opcode {
            0x13 => {
                let (last_bit, data) = (operand(), operand());
                for bit in 0..=last_bit {
                    self.levels = self.levels & !2 | u16::from(data >> (7 - bit) & 1) << 1;
                    self.pulse();
                }
            }
            0x22 => {
                // The bits that are not shifted out of the register are junk.
                let shift_in = |byte: u8, _| byte << 1 | u8::from(self.pulse());
                let byte = (0..=operand()).fold(0x5B, shift_in);
                self.unsent.push(byte);
            }
            0x80 => self.set_bank(0, operand(), operand()),
            0x81 => {
                self.hold(PIN_COMMAND_NS);
                let [ad0, ad1, ad2] = self.wires.pins().map(u8::from);
                self.unsent.push(self.pulled_up(0) & 0xF8 | ad2 << 2 | ad1 << 1 | ad0);
            }
            0x82 if self.model != Model::Ft4232h => self.set_bank(8, operand(), operand()),
            0x83 if self.model != Model::Ft4232h => self.unsent.push(self.pulled_up(8)),
            0x85 | 0x97 => {}
            0x86 => self.divisor = u16::from_le_bytes([operand(), operand()]),
            0x87 => self.sent.extend(self.unsent.drain(..)),
            0x8A => self.is_prescaled = false,
            0x8C => self.is_three_phase = true,
            0x9E if self.model == Model::Ft232h => {
                self.open_drain = u16::from_le_bytes([operand(), operand()]);
            }
            0xAA => self.unsent.extend([0xFA, opcode]),
            _ => panic!("the {} does not take the command {opcode:#04X}", self.model),
        }
        assert!(self.unsent.len() + self.sent.len() <= REPLY_BUFFER, "the reply buffer overran");
        Some(())
    }

    fn level(&self, pin: usize) -> Level {
        let is_set = |bits: u16| bits >> pin & 1 == 1;
        match (is_set(self.outputs), is_set(self.levels), is_set(self.open_drain)) {
            (true, false, _) => Level::Low,
            (true, true, false) => Level::High,
            _ => Level::Floating,
        }
    }

    /// What a bank reads with nothing on it but the chip's own pull-ups.
    fn pulled_up(&self, first_pin: usize) -> u8 {
        (0..8).map(|bit| u8::from(self.level(first_pin + bit) != Level::Low) << bit).sum()
    }

    fn set_bank(&mut self, first_pin: u8, levels: u8, outputs: u8) {
        let before: Vec<_> = (3..16).map(|pin| (pin, self.level(pin))).collect();
        let merge = |old: u16, new: u8| old & !(0xFF << first_pin) | u16::from(new) << first_pin;
        (self.levels, self.outputs) = (merge(self.levels, levels), merge(self.outputs, outputs));
        assert_eq!(self.level(2), Level::Floating, "AD2 must only listen");
        for (pin, level) in before {
            if self.level(pin) != level {
                self.spare_changes.push((pin, self.level(pin)));
            }
        }
        self.hold(PIN_COMMAND_NS);
    }

    fn hold(&mut self, nanoseconds: f64) {
        self.wires.step(self.level(0), self.level(1), nanoseconds);
    }

    /// Clocks one bit, and returns what AD2 read while SCL was high.
    fn pulse(&mut self) -> bool {
        assert!(self.is_three_phase, "I²C needs three-phase clocking");
        assert_eq!(self.level(0), Level::Low, "clocking must begin with SCL low");
        let megahertz = if self.is_prescaled { 12.0 } else { 60.0 };
        let phase = (f64::from(self.divisor) + 1.0) * 1000.0 / megahertz;
        self.hold(phase);
        self.levels |= 1;
        self.hold(phase);
        let [.., ad2] = self.wires.pins();
        self.levels &= !1;
        self.hold(phase);
        ad2
    }
}

impl Link for Mpsse {
    fn driver(&self) -> &'static str {
        "software"
    }

    fn send(&mut self, bytes: &[u8], _: Duration) -> io::Result<()> {
        let mut chip = self.chip();
        if chip.fault == Some(Fault::Unplugged) {
            return Err(io::ErrorKind::NotConnected.into());
        }
        chip.round_trips += 1;
        chip.arrival = Instant::now() + chip.reply_delay;
        let mut bytes = bytes.iter().copied();
        while chip.execute(&mut bytes).is_some() {}
        Ok(())
    }

    fn receive(&mut self, replies: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let mut chip = self.chip();
        assert!(replies.len() <= chip.sent.len(), "more replies were awaited than were sent");
        if chip.fault == Some(Fault::Silent) || Instant::now() < chip.arrival {
            thread::sleep(timeout.min(Duration::from_millis(2)));
            return Ok(0);
        }
        let (count, is_garbled) = (replies.len().min(PIECE), chip.fault == Some(Fault::Garbled));
        for (reply, byte) in replies.iter_mut().zip(chip.sent.drain(..count)) {
            // This nonsense would pass for ACKs.
            *reply = if is_garbled { 0x56 } else { byte };
        }
        Ok(count)
    }

    fn was_holding_pins(&self) -> bool {
        self.chip().is_holding_pins
    }

    fn hold_pins(&mut self) {
        if let Ok(mut chip) = self.0.lock() {
            chip.is_holding_pins = true;
        }
    }

    fn leave_mpsse(&mut self) {
        // After a failed assertion, the lock is poisoned.
        if let Ok(mut chip) = self.0.lock() {
            (chip.is_holding_pins, chip.has_left_mpsse) = (false, true);
            chip.outputs = 0;
        }
    }
}
