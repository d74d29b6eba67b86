//! The bench's idea of now.

use std::sync::Arc;
use std::time::Duration;

use ledbench_chips::Time;

use crate::platform::{self, Instant};

/// Where a bench gets real time from.
pub trait Clock: Send + Sync {
    /// The time since some fixed moment.
    fn elapsed(&self) -> Duration;

    /// Returns once `duration` has passed.
    fn sleep(&self, duration: Duration);
}

/// The computer's own clock.
pub(super) struct SystemClock(pub(super) Instant);

impl Clock for SystemClock {
    fn elapsed(&self) -> Duration {
        self.0.elapsed()
    }

    fn sleep(&self, duration: Duration) {
        platform::sleep(duration);
    }
}

/// Real time on the models' time axis. It stands still while time is virtual.
pub(super) struct RealTime {
    clock: Arc<dyn Clock>,
    /// A reading of the clock, and the time that it stands for.
    anchor: Option<(Duration, Time)>,
}

impl RealTime {
    pub(super) fn stopped(clock: Arc<dyn Clock>) -> Self {
        Self { clock, anchor: None }
    }

    pub(super) fn is_running(&self) -> bool {
        self.anchor.is_some()
    }

    pub(super) fn start_at(&mut self, time: Time) {
        self.anchor = Some((self.clock.elapsed(), time));
    }

    /// Moves to `time`, forwards or backwards, if it is running.
    pub(super) fn set_to(&mut self, time: Time) {
        if self.is_running() {
            self.start_at(time);
        }
    }

    pub(super) fn now(&self) -> Time {
        let since = |(reading, time)| time + self.clock.elapsed().saturating_sub(reading);
        self.anchor.map_or(Time::ZERO, since)
    }

    /// Skips ahead when the emulator has outrun it.
    pub(super) fn skip_to(&mut self, time: Time) {
        if self.is_running() && time > self.now() {
            self.start_at(time);
        }
    }

    pub(super) fn sleep(&self, duration: Duration) {
        self.clock.sleep(duration);
    }
}
