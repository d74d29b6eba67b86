//! A bus master that takes 10 µs for each byte.

use std::time::Duration;

use ledbench_chips::*;

pub const BYTE: Duration = Duration::from_micros(10);

pub fn address(value: u8) -> Address {
    Address::new(value).unwrap()
}

pub fn socket(part: &str, at: u8) -> Socket {
    Socket::new(Part::named(part).unwrap(), address(at))
}

pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(0x9633);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..<_>::default() }
}

pub struct Rig {
    pub bus: Bus,
    pub now: Time,
}

impl Rig {
    pub fn new(chips: &[(&str, u8)]) -> Self {
        Self { bus: Bus::new(chips.iter().map(|&(part, at)| socket(part, at))), now: Time::ZERO }
    }

    /// One chip at 0x62.
    pub fn one(part: &str) -> Self {
        Self::new(&[(part, 0x62)])
    }

    pub fn tick(&mut self) -> Time {
        self.now += BYTE;
        self.now
    }

    /// Writes with no STOP. An error is the refused byte, with 0 for the address.
    pub fn message(&mut self, to: u8, bytes: &[u8]) -> Result<(), usize> {
        let at = self.tick();
        if self.bus.start(address(to), Direction::Write, at) == Ack::No {
            return Err(0);
        }
        for (index, &byte) in bytes.iter().enumerate() {
            let at = self.tick();
            if self.bus.write(byte, at) == Ack::No {
                return Err(index + 1);
            }
        }
        Ok(())
    }

    pub fn stop(&mut self) {
        let at = self.tick();
        self.bus.stop(at);
    }

    pub fn write(&mut self, to: u8, bytes: &[u8]) -> Result<(), usize> {
        let result = self.message(to, bytes);
        self.stop();
        result
    }

    /// Writes single registers of the chip at 0x62, then lets its oscillator start.
    pub fn set(&mut self, pairs: &[(u8, u8)]) {
        for &(register, value) in pairs {
            self.write(0x62, &[register, value]).unwrap();
        }
        self.now += Duration::from_millis(1);
    }

    pub fn read(&mut self, from: u8, count: usize) -> Option<Vec<u8>> {
        let at = self.tick();
        let acked = self.bus.start(address(from), Direction::Read, at) == Ack::Yes;
        let bytes = acked.then(|| (0..count).map(|_| self.bus.read(at)).collect());
        self.stop();
        bytes
    }

    pub fn read_at(&mut self, from: u8, control: u8, count: usize) -> Option<Vec<u8>> {
        if self.message(from, &[control]).is_err() {
            self.stop();
            return None;
        }
        self.read(from, count)
    }

    pub fn chip(&self) -> &Chip {
        &self.bus.chips()[0]
    }

    pub fn drive(&mut self, pin: Pin, level: Level) {
        let at = self.tick();
        self.bus.chip_mut(ChipId(0)).unwrap().drive(pin, level, at);
    }

    pub fn wave(&self, channel: u8) -> Waveform {
        self.chip().waveform(Channel::new(channel))
    }
}
