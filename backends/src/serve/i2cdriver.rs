//! A virtual I2CDriver. Its bit-bang, monitor and capture modes do nothing.

use std::time::Instant;

use ledbench_chips::Ack;

use super::Firmware;
use crate::Speed;
use crate::emulator::Guest;

const POWER_UP_PULL_UPS: u8 = 0o44;

pub(super) struct I2cDriver {
    bus: Guest,
    speed: Speed,
    pull_ups: u8,
    is_bit_banging: bool,
    started: Instant,
}

fn result(ack: Ack) -> u8 {
    if ack == Ack::Yes { b'1' } else { b'0' }
}

impl I2cDriver {
    pub(super) fn new(bus: Guest) -> Self {
        let (speed, pull_ups) = (Speed::STANDARD, POWER_UP_PULL_UPS);
        Self { bus, speed, pull_ups, is_bit_banging: false, started: Instant::now() }
    }

    fn set_speed(&mut self, speed: Speed) {
        self.speed = speed;
        self.bus.set_speed(speed);
    }

    fn status(&self) -> String {
        let (uptime_s, khz) = (self.started.elapsed().as_secs(), self.speed.hz() / 1000);
        let fields = format!(
            "i2cdriver1 LEDBENCH {uptime_s:09} 5.000 000 25.0 I 1 1 {khz} {:02x} ffff",
            self.pull_ups
        );
        format!("[{fields:<78}]")
    }

    fn read(&mut self, count: usize, reply: &mut Vec<u8>) {
        reply.extend((0..count).map(|_| self.bus.read()));
    }

    fn read_register(&mut self, address: u8, register: u8, count: u8, reply: &mut Vec<u8>) {
        self.bus.start(address << 1);
        self.bus.write(register);
        self.bus.start(address << 1 | 1);
        self.read(if count == 0 { 256 } else { count.into() }, reply);
        self.bus.stop();
    }

    fn scan(&mut self, reply: &mut Vec<u8>) {
        for address in 0x08..=0x77 {
            reply.push(result(self.bus.start(address << 1)));
            self.bus.stop();
        }
    }
}

impl Firmware for I2cDriver {
    fn obey(&mut self, input: &[u8], reply: &mut Vec<u8>) -> Option<usize> {
        let length = match *input.first()? {
            _ if self.is_bit_banging => 1,
            b'e' | b's' | b'a' | b'u' | b'v' => 2,
            b'r' => 4,
            write @ 0xC0.. => usize::from(write - 0xC0) + 2,
            _ => 1,
        };
        match *input.get(..length)? {
            [b'@'] => self.is_bit_banging = false,
            // Asked for the lines, it finds both high.
            [pins] if self.is_bit_banging => reply.extend((pins & 0x10 != 0).then_some(0b11)),
            [b'b'] => self.is_bit_banging = true,
            [b'e', byte] => reply.push(byte),
            [b'?'] => reply.extend(self.status().bytes()),
            [b'1'] => self.set_speed(Speed::STANDARD),
            [b'4'] => self.set_speed(Speed::FAST),
            [b'u', mask] => self.pull_ups = mask & 0o77,
            [b's', address] => reply.push(result(self.bus.start(address))),
            [b'p'] => self.bus.stop(),
            [b'a', count] => self.read(count.into(), reply),
            [read @ 0x80..0xC0] => self.read(usize::from(read - 0x80) + 1, reply),
            [0xC0..=0xFF, ref data @ ..] => {
                reply.push(result(data.iter().fold(Ack::No, |_, &byte| self.bus.write(byte))));
            }
            [b'r', address, register, count] => self.read_register(address, register, count, reply),
            [b'd'] => self.scan(reply),
            [b'x'] => {
                self.bus.stop();
                reply.push(b'3');
            }
            [b'_'] => {
                self.bus.stop();
                self.set_speed(Speed::STANDARD);
                (self.pull_ups, self.started) = (POWER_UP_PULL_UPS, Instant::now());
            }
            _ => {}
        }
        Some(length)
    }

    fn overrun(&self, reply: &[u8], waiting: &[u8]) -> Option<&'static str> {
        (!reply.is_empty() && !waiting.is_empty()).then_some(
            "A client sent a command before the last one's reply. A real I2CDriver would lose it.",
        )
    }
}
