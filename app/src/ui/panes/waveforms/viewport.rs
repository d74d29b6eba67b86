//! A stretch of time on the screen.

use std::ops::Range;
use std::time::Duration;

use ledbench_chips::{Chip, Time};

/// A stretch of time, in seconds from an origin.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Viewport {
    pub(super) seconds: Range<f64>,
    /// The start of the pattern, the present when a rolling view was last moved, or time zero.
    pub(super) origin: Time,
    pub(super) is_history: bool,
}

impl Viewport {
    pub(super) fn length_s(&self) -> f64 {
        self.seconds.end - self.seconds.start
    }

    pub(super) fn middle_s(&self) -> f64 {
        self.seconds.start.midpoint(self.seconds.end)
    }

    pub(super) fn seconds_at(&self, time: Time) -> f64 {
        (time - self.origin).as_secs_f64() - (self.origin - time).as_secs_f64()
    }

    pub(super) fn time_at(&self, seconds: f64) -> Time {
        let distance = Duration::try_from_secs_f64(seconds.abs()).unwrap_or(Duration::MAX);
        if seconds < 0.0 { self.origin - distance } else { self.origin + distance }
    }

    pub(super) fn window(&self) -> Range<Time> {
        self.time_at(self.seconds.start)..self.time_at(self.seconds.end)
    }

    /// A window in which the chip's timeline holds what this view shows. For the present
    /// registers, that is the next time that the slowest pattern begins.
    pub(super) fn recorded_window(&self, model: &Chip, now: Time) -> Range<Time> {
        let waveforms = model.socket().part.channels().map(|channel| model.waveform(channel));
        let periodic = waveforms.filter_map(|waveform| Some((waveform.period_s()?, waveform)));
        let settled = now + model.socket().part.wake_time().unwrap_or_default();
        let next_start =
            periodic.max_by(|a, b| a.0.total_cmp(&b.0)).and_then(|(period_s, slowest)| {
                slowest.pattern_start(settled + Duration::from_secs_f64(period_s))
            });
        let origin = if self.is_history { self.origin } else { next_start.unwrap_or(settled) };
        Self { origin, ..self.clone() }.window()
    }

    /// The changes of the outputs nearest to the middle, before it and after it.
    pub(super) fn neighbouring_changes(&self, model: &Chip) -> (Option<Time>, Option<Time>) {
        let (middle, slack) = (self.time_at(self.middle_s()), Duration::from_nanos(2));
        let changes = || model.timeline().changes();
        (changes().rfind(|&at| at + slack < middle), changes().find(|&at| at > middle + slack))
    }
}
