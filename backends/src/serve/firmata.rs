//! A virtual Uno with StandardFirmata 2.5.9. Its pins take commands, but are wired to nothing.

use ledbench_chips::Ack;

use super::Firmware;
use crate::emulator::Guest;
use crate::serial::sysex::{self, CAPABILITY_QUERY, CAPABILITY_REPLY, END, START, VERSION};

const RESET: u8 = 0xFF;
const FIRMWARE_NAME: u8 = 0x79;
const ANALOG_MAP_QUERY: u8 = 0x69;
const PIN_STATE_QUERY: u8 = 0x6D;

const DIGITAL_PINS: u8 = 14;
const ANALOG_PINS: u8 = 6;
/// The sizes of the sketch's buffers.
const LONGEST_SYSEX: usize = 64;
const LONGEST_READ: u8 = 32;
const MOST_POLLS: usize = 8;

#[derive(Debug, Clone, Copy)]
struct Query {
    address: u8,
    register: Option<u8>,
    count: u8,
    restarts: bool,
}

pub(super) struct Firmata {
    bus: Guest,
    is_configured: bool,
    polls: Vec<Query>,
}

impl Firmata {
    pub(super) fn new(bus: Guest) -> Self {
        Self { bus, is_configured: false, polls: Vec::new() }
    }

    fn sysex(&mut self, body: &[u8], reply: &mut Vec<u8>) {
        match *body {
            [FIRMWARE_NAME, ..] => {
                reply.extend(sysex::message(&[FIRMWARE_NAME, 2, 5], b"StandardFirmata.ino"));
            }
            [ANALOG_MAP_QUERY, ..] => {
                let channels = (0..DIGITAL_PINS).map(|_| 0x7F).chain(0..ANALOG_PINS);
                reply
                    .extend([START, ANALOG_MAP_QUERY + 1].into_iter().chain(channels).chain([END]));
            }
            [CAPABILITY_QUERY, ..] => {
                let pins = (0..DIGITAL_PINS + ANALOG_PINS).flat_map(modes_of).copied();
                reply.extend([START, CAPABILITY_REPLY].into_iter().chain(pins).chain([END]));
            }
            [PIN_STATE_QUERY, pin, ..] => {
                reply.extend([START, PIN_STATE_QUERY + 1, pin, 1, 0, END])
            }
            [sysex::I2C_CONFIG, ..] => self.is_configured = true,
            [sysex::I2C_REQUEST, address, mode, ref pairs @ ..] if self.is_configured => {
                self.request(address, mode, &sysex::unpaired(pairs), reply);
            }
            _ => {}
        }
    }

    fn request(&mut self, address: u8, mode: u8, bytes: &[u8], reply: &mut Vec<u8>) {
        let (register, count) = match *bytes {
            [register, count] => (Some(register), count),
            _ => (None, bytes.first().copied().unwrap_or(0)),
        };
        let query = Query { address, register, count, restarts: mode & sysex::MODE_RESTART != 0 };
        let mut say = |text: &str| reply.extend(sysex::message(&[sysex::TEXT], text.as_bytes()));
        match mode >> 3 & 0b111 {
            0 => {
                self.write(address, bytes);
                self.bus.stop();
            }
            1 => self.read(query, reply),
            2 if self.polls.len() < MOST_POLLS => self.polls.push(query),
            2 => say("too many queries"),
            3 => self.polls.retain(|poll| poll.address != address),
            _ => say("10-bit addressing not supported"),
        }
    }

    fn write(&mut self, address: u8, bytes: &[u8]) {
        if self.bus.start(address << 1) == Ack::Yes {
            bytes.iter().find(|&&byte| self.bus.write(byte) == Ack::No);
        }
    }

    fn read(&mut self, Query { address, register, count, restarts }: Query, reply: &mut Vec<u8>) {
        if let Some(register) = register {
            self.write(address, &[register]);
            if !restarts {
                self.bus.stop();
            }
        }
        let is_acked = self.bus.start(address << 1 | 1) == Ack::Yes;
        let given = if is_acked { count.min(LONGEST_READ) } else { 0 };
        let mut bytes = vec![address, register.unwrap_or(0)];
        bytes.extend((0..given).map(|_| self.bus.read()));
        self.bus.stop();
        if given < count {
            reply.extend(sysex::message(&[sysex::TEXT], sysex::SHORT_READ.as_bytes()));
        }
        reply.extend(sysex::message(&[sysex::I2C_REPLY], &bytes));
    }
}

/// Pairs of mode and resolution: input, output, analog and I²C.
fn modes_of(pin: u8) -> &'static [u8] {
    match pin {
        0 | 1 => &[0x7F],
        2..DIGITAL_PINS => &[0, 1, 1, 1, 0x7F],
        18 | 19 => &[0, 1, 1, 1, 2, 10, 6, 1, 0x7F],
        _ => &[0, 1, 1, 1, 2, 10, 0x7F],
    }
}

impl Firmware for Firmata {
    fn obey(&mut self, input: &[u8], reply: &mut Vec<u8>) -> Option<usize> {
        match *input.first()? {
            START => {
                let body = input[1..].split(|&byte| byte == END).next().unwrap_or_default();
                if body.len() > LONGEST_SYSEX {
                    return Some(1 + body.len());
                }
                input.get(1 + body.len())?;
                self.sysex(body, reply);
                return Some(body.len() + 2);
            }
            VERSION => reply.extend([VERSION, 2, 5]),
            RESET => (self.is_configured, self.polls) = (false, Vec::new()),
            // The data bytes of a command to a pin are below 0x80, and so are skipped too.
            _ => {}
        }
        Some(1)
    }

    fn idle(&mut self, reply: &mut Vec<u8>) {
        self.polls.clone().into_iter().for_each(|query| self.read(query, reply));
    }
}
