//! The bench's idea of now.

use std::time::{Duration, Instant};

use ledbench_chips::Time;

/// Time that follows the wall, and skips ahead when the emulator has outrun it.
#[derive(Debug, Clone, Copy)]
pub(super) struct WallClock {
    origin: Instant,
    time_at_origin: Time,
}

impl WallClock {
    pub(super) fn starting_at(time: Time) -> Self {
        Self { origin: Instant::now(), time_at_origin: time }
    }

    pub(super) fn now(&self) -> Time {
        self.time_at_origin + self.origin.elapsed()
    }

    pub(super) fn skip_to(&mut self, time: Time) {
        if time - self.now() > Duration::ZERO {
            *self = Self::starting_at(time);
        }
    }
}
