//! The engine's clock, and the bus timing that follows from it.

use std::time::Duration;

use crate::Speed;

/// SCL before division: 60 MHz, with three phases to a bit.
const UNDIVIDED_HZ: u32 = 20_000_000;

/// A rate that the engine can make.
#[derive(Debug, Clone, Copy)]
pub(super) struct Clock {
    divide_by: u32,
}

impl Clock {
    /// The fastest that is no faster than `wanted`.
    pub(super) fn at_most(wanted: Speed) -> Self {
        Self { divide_by: UNDIVIDED_HZ.div_ceil(wanted.hz()) }
    }

    pub(super) fn speed(self) -> Speed {
        // The slowest speed divides exactly, so rounding down never leaves the range.
        Speed::from_hz(UNDIVIDED_HZ / self.divide_by).unwrap_or(Speed::STANDARD)
    }

    /// The value of the engine's divisor register.
    pub(super) fn divisor(self) -> u32 {
        self.divide_by - 1
    }

    /// How many pin commands make up each step of a START or a STOP.
    ///
    /// They ignore the clock, and are taken to last at least 150 ns. The steps must last 4.7 µs
    /// in Standard mode, 0.6 µs in Fast mode and 0.26 µs in Fast-mode Plus.
    pub(super) fn step_length(self) -> u8 {
        match self.speed() {
            speed if speed <= Speed::STANDARD => 32,
            speed if speed <= Speed::FAST => 5,
            _ => 3,
        }
    }

    /// How long this many bytes take on the bus, with their ACKs.
    pub(super) fn time_for(self, bytes: usize) -> Duration {
        Duration::from_secs_f64(9.0 * bytes as f64 / f64::from(self.speed().hz()))
    }
}
