//! A stretch of time, its axis, and its place on the screen.

use std::ops::Range;
use std::time::Duration;

use eframe::egui::{Rangef, pos2};
use egui_plot::{GridInput, GridMark, PlotBounds, PlotTransform};
use ledbench_chips::Time;

const SHORTEST_S: f64 = 40e-9;
const LONGEST_S: f64 = 600.0;
/// The share of the view by which the plot's `f32` zoom may miss a limit.
const ROUNDING: f64 = 1e-6;

/// Nanoseconds after the zero of an axis, or before it.
pub(in crate::ui) type Nanos = i128;

#[derive(Debug, Clone)]
pub(in crate::ui) struct TimeView {
    zero: Time,
    /// A round time near the view, from which the plot's x and its labels count. Far from zero, as
    /// at a date in Unix time, an `f64` could not tell nanoseconds apart.
    base: Nanos,
    seconds: Range<f64>,
    stops_at_zero: bool,
}

impl TimeView {
    /// Shows the `seconds` after `time`, on an axis that counts from `zero`.
    pub fn new(zero: Time, time: Time, seconds: Range<f64>) -> Self {
        let base = Nanos::from(time.as_nanos()) - Nanos::from(zero.as_nanos());
        Self { zero, base, seconds, stops_at_zero: false }.rebased()
    }

    /// The same stretch of an axis that begins at `zero`, and has nothing before it.
    pub fn starting_at(self, zero: Time) -> Self {
        Self { zero, stops_at_zero: true, ..self }
    }

    fn rebased(self) -> Self {
        let block = Nanos::pow(10, (self.length_s() * 1e9).log10() as u32 + 2);
        let base = self.part_way(0.0) / block * block;
        let shift_s = self.seconds_of(base);
        Self { base, seconds: self.seconds.start - shift_s..self.seconds.end - shift_s, ..self }
    }

    pub fn centred_on(&self, time: Time) -> Self {
        Self::new(self.zero, time, -self.length_s() / 2.0..self.length_s() / 2.0)
    }

    pub fn length_s(&self) -> f64 {
        self.seconds.end - self.seconds.start
    }

    /// The place that lies `share` of the way across.
    pub fn part_way(&self, share: f64) -> Nanos {
        self.nanos_at(self.seconds.start + share * self.length_s())
    }

    pub fn window(&self) -> Range<Time> {
        self.time_of(self.part_way(0.0))..self.time_of(self.part_way(1.0))
    }

    pub fn nanos_of(&self, time: Time) -> Nanos {
        Nanos::from(time.as_nanos()) - Nanos::from(self.zero.as_nanos())
    }

    pub fn time_of(&self, at: Nanos) -> Time {
        let nanos = (Nanos::from(self.zero.as_nanos()) + at).max(0);
        u64::try_from(nanos).map_or(Time::MAX, Time::from_nanos)
    }

    fn nanos_at(&self, x_s: f64) -> Nanos {
        self.base + (x_s * 1e9).round() as Nanos
    }

    pub(super) fn seconds_of(&self, at: Nanos) -> f64 {
        (at - self.base) as f64 / 1e9
    }

    pub(super) fn bounds(&self) -> PlotBounds {
        PlotBounds::from_min_max([self.seconds.start, 0.0], [self.seconds.end, 1.0])
    }

    fn earliest_s(&self) -> f64 {
        if self.stops_at_zero { self.seconds_of(0) } else { f64::NEG_INFINITY }
    }

    pub(super) fn is_at_its_limit(&self) -> bool {
        self.seconds.start <= self.earliest_s()
    }

    /// The zoom and pivot nearest to those wanted that keep the view within its limits.
    pub(super) fn limit_zoom(&self, zoom: f64, pivot_s: f64) -> (f64, f64) {
        let least = (self.length_s() / LONGEST_S).min(1.0);
        let zoom = zoom.min(self.length_s() / SHORTEST_S).max(least);
        let latest_s = (self.seconds.start - self.earliest_s() * zoom) / (1.0 - zoom);
        (zoom, if zoom < 1.0 { pivot_s.min(latest_s) } else { pivot_s })
    }

    /// The view that a plot's `bounds` stand for, if it is another.
    pub(super) fn moved_to(&self, bounds: &PlotBounds) -> Option<Self> {
        let is_clear = bounds.min()[0] > self.earliest_s() + ROUNDING * bounds.width();
        let start_s = if is_clear { bounds.min()[0] } else { self.earliest_s() };
        let moved = Self { seconds: start_s..start_s + bounds.width(), ..*self };
        (bounds.range_x() != self.bounds().range_x()).then(|| moved.rebased())
    }

    pub(super) fn caption(&self) -> String {
        if self.base == 0 { String::new() } else { format!("from {}", exact(self.base)) }
    }

    /// The caption has `covered` a share of the axis.
    pub(super) fn label(&self, x_s: f64, covered: f64) -> String {
        match self.nanos_at(x_s) - self.base {
            _ if self.nanos_at(x_s) < self.part_way(covered) => String::new(),
            0 => "0".into(),
            rest @ 1.. if self.base != 0 => format!("+{}", exact(rest)),
            rest => exact(rest),
        }
    }
}

/// The multiples of one, two or five times a power of ten.
pub(super) fn round_times(GridInput { bounds, base_step_size }: GridInput) -> Vec<GridMark> {
    // The plot leaves out marks that are no further apart than its base step.
    let least_s = 1.01 * base_step_size;
    let steps = [1.0, 2.0, 5.0, 10.0].map(|factor| factor * 10_f64.powf(least_s.log10().floor()));
    let step_size = steps.into_iter().find(|&step_s| step_s >= least_s).unwrap_or(least_s);
    let counts = (bounds.0 / step_size).ceil() as i64..=(bounds.1 / step_size).floor() as i64;
    counts.map(|count| GridMark { value: count as f64 * step_size, step_size }).collect()
}

/// A time to the nanosecond, such as `10.24 µs` or `2.000003 s`.
pub(in crate::ui) fn exact(time: Nanos) -> String {
    let Some(magnitude) = time.abs().checked_ilog10() else { return "0 s".into() };
    let thousands = (magnitude as usize / 3).min(3);
    let (size, decimals) = (Nanos::pow(1000, thousands as u32), 3 * thousands);
    let digits = format!("{}.{:0decimals$}", time / size, time.abs() % size);
    let unit = ["ns", "µs", "ms", "s"][thousands];
    format!("{} {unit}", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// A plot's transform, for moments.
pub(in crate::ui) struct Scale {
    view: TimeView,
    transform: PlotTransform,
}

impl Scale {
    pub(super) fn new(view: &TimeView, transform: PlotTransform) -> Self {
        let seconds = transform.bounds().min()[0]..transform.bounds().max()[0];
        Self { view: TimeView { seconds, ..*view }, transform }
    }

    pub fn view(&self) -> &TimeView {
        &self.view
    }

    pub fn duration_of(&self, points: f32) -> Duration {
        Duration::from_secs_f64(f64::from(points) / self.transform.dpos_dvalue_x())
    }

    pub fn nanos_at(&self, x: f32) -> Nanos {
        self.view.nanos_at(self.transform.value_from_position(pos2(x, 0.0)).x)
    }

    pub fn time_at(&self, x: f32) -> Time {
        self.view.time_of(self.nanos_at(x))
    }

    /// What is out of view is put just beyond the border.
    pub fn x_of(&self, time: Time) -> f32 {
        let x_s = self.view.seconds_of(self.view.nanos_of(time));
        let across = self.transform.frame().x_range().expand(2.0);
        across.clamp(self.transform.position_from_point_x(x_s))
    }

    pub fn x_range(&self, during: &Range<Time>) -> Rangef {
        Rangef::new(self.x_of(during.start), self.x_of(during.end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_keeps_its_digits_and_takes_the_unit_of_its_size() {
        let times = [0, 100, 10_000, -2_500_000, 2_000_003_000];
        assert_eq!(times.map(exact), ["0 s", "100 ns", "10 µs", "-2.5 ms", "2.000003 s"]);
    }

    #[test]
    fn ticks_far_from_the_origin_count_from_a_round_base() {
        let view = TimeView::new(Time::ZERO, Time::from_nanos(2_000_003_105), 0.0..40e-9);
        assert_eq!(view.caption(), "from 2.000003 s");
        let bounds = (view.seconds.start, view.seconds.end);
        let marks = round_times(GridInput { bounds, base_step_size: 8e-9 });
        let labels: Vec<_> = marks.iter().map(|mark| view.label(mark.value, 0.0)).collect();
        assert_eq!(labels, ["+110 ns", "+120 ns", "+130 ns", "+140 ns"]);
    }
}
