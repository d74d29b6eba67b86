//! How long things take on the bus.

use ledbench_chips::Time;

use crate::Speed;

/// A clock that moves with the traffic: one bit time for a START or STOP, nine for a byte.
#[derive(Debug, Clone, Copy)]
pub struct Wire {
    now: Time,
    speed: Speed,
    bit_nanos: u64,
}

impl Wire {
    /// An idle bus at time zero.
    pub fn new(speed: Speed) -> Self {
        Self { now: Time::ZERO, speed, bit_nanos: 1_000_000_000 / u64::from(speed.hz()) }
    }

    /// The end of the last thing that happened.
    pub fn now(&self) -> Time {
        self.now
    }

    /// The bus clock.
    pub fn speed(&self) -> Speed {
        self.speed
    }

    /// Changes the bus clock from now on.
    pub fn set_speed(&mut self, speed: Speed) {
        *self = Self { now: self.now, ..Self::new(speed) };
    }

    /// Stays idle until `time`, unless that has passed.
    pub fn idle_until(&mut self, time: Time) {
        self.now = self.now.max(time);
    }

    /// Spends a START and an address byte, and returns when they end.
    pub fn start(&mut self) -> Time {
        self.spend(10)
    }

    /// Spends a byte and its ACK, and returns when they end.
    pub fn byte(&mut self) -> Time {
        self.spend(9)
    }

    /// Spends a STOP, and returns when it ends.
    pub fn stop(&mut self) -> Time {
        self.spend(1)
    }

    fn spend(&mut self, bits: u64) -> Time {
        self.now = Time::from_nanos(self.now.as_nanos().saturating_add(bits * self.bit_nanos));
        self.now
    }
}
