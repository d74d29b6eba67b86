//! Moments on the bench, and the oscillators that count between them.

use std::ops::{Add, AddAssign, Sub};
use std::time::Duration;

/// A moment, in nanoseconds since the bench started. Arithmetic saturates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

impl Time {
    /// The start.
    pub const ZERO: Self = Self(0);
    /// The last moment there is, 584 years on.
    pub const MAX: Self = Self(u64::MAX);

    /// The moment `nanos` after the start.
    pub const fn from_nanos(nanos: u64) -> Self {
        Self(nanos)
    }

    /// Nanoseconds since the start.
    pub const fn as_nanos(self) -> u64 {
        self.0
    }
}

fn nanos(duration: Duration) -> u64 {
    u64::try_from(duration.as_nanos()).unwrap_or(u64::MAX)
}

impl Add<Duration> for Time {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(nanos(duration)))
    }
}

impl AddAssign<Duration> for Time {
    fn add_assign(&mut self, duration: Duration) {
        *self = *self + duration;
    }
}

impl Sub<Duration> for Time {
    type Output = Self;

    fn sub(self, duration: Duration) -> Self {
        Self(self.0.saturating_sub(nanos(duration)))
    }
}

impl Sub for Time {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }
}

/// How fast a chip's oscillator runs against its data sheet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ClockScale {
    millionths: u32,
}

impl ClockScale {
    /// Exactly the data sheet's frequency.
    pub const NOMINAL: Self = Self { millionths: 1_000_000 };
    /// The factors that [`ClockScale::new`] accepts.
    pub const RANGE: std::ops::RangeInclusive<f64> = 0.01..=10.0;

    /// A clock `factor` times as fast as nominal, or `None` outside [`ClockScale::RANGE`].
    pub fn new(factor: f64) -> Option<Self> {
        Self::RANGE.contains(&factor).then(|| Self { millionths: (factor * 1e6).round() as u32 })
    }

    /// The factor on the frequency.
    pub fn factor(self) -> f64 {
        f64::from(self.millionths) / 1e6
    }
}

/// An oscillator. Its rate is a whole number of microhertz, so that it never drifts by rounding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Clock {
    microhertz: u64,
    pub(crate) started: Time,
}

/// A nanosecond at one microhertz is this small a part of a tick.
pub(crate) const PARTS_PER_TICK: u128 = 1_000_000_000_000_000;

impl Clock {
    pub(crate) fn new(nominal_hz: u32, scale: ClockScale, started: Time) -> Self {
        Self { microhertz: u64::from(nominal_hz) * u64::from(scale.millionths), started }
    }

    /// The position at `time`, in parts of a tick.
    pub(crate) fn parts_at(self, time: Time) -> u128 {
        (time - self.started).as_nanos() * u128::from(self.microhertz)
    }

    pub(crate) fn tick_at(self, time: Time) -> u64 {
        u64::try_from(self.parts_at(time) / PARTS_PER_TICK).unwrap_or(u64::MAX)
    }

    /// The first nanosecond inside `tick`.
    pub(crate) fn time_of(self, tick: u64) -> Time {
        let nanos = (u128::from(tick) * PARTS_PER_TICK).div_ceil(u128::from(self.microhertz));
        self.started + Duration::from_nanos(u64::try_from(nanos).unwrap_or(u64::MAX))
    }

    pub(crate) fn seconds(self, ticks: u64) -> f64 {
        ticks as f64 * 1e6 / self.microhertz as f64
    }
}
