//! Round times along the foot of the plot, and their grid.

use eframe::egui::{Align2, Rect, Ui, pos2};
use ledbench_core::internal::seconds;

use super::scale::Scale;
use crate::ui::theme::{SMALL_MONO, Theme};

const LEAST_SPACING_POINTS: f64 = 80.0;

#[derive(Debug, PartialEq)]
struct Ticks {
    seconds: Vec<f64>,
    /// What the labels count from, so that they stay short far from the origin.
    base_s: f64,
}

fn ticks_in(start_s: f64, end_s: f64, width_points: f32) -> Ticks {
    let least_s = (end_s - start_s) * LEAST_SPACING_POINTS / f64::from(width_points);
    let decade_s = 10_f64.powf(least_s.log10().floor());
    let step_s =
        [1.0, 2.0, 5.0].map(|factor| factor * decade_s).into_iter().find(|&s| s >= least_s);
    let step_s = step_s.unwrap_or(10.0 * decade_s);

    let counts = (start_s / step_s).ceil() as i64..=(end_s / step_s).floor() as i64;
    let block_s = 1000.0 * decade_s;
    let base_s = (start_s / block_s).trunc() * block_s;
    Ticks { seconds: counts.map(|count| count as f64 * step_s).collect(), base_s }
}

/// A time to the nanosecond, such as `10.24 µs` or `2.000003 s`.
pub(super) fn exact(time_s: f64) -> String {
    let (unit_s, unit, decimals) = match time_s.abs() {
        ..0.5e-9 => return "0 s".into(),
        ..1e-6 => (1e-9, "ns", 1),
        ..1e-3 => (1e-6, "µs", 3),
        ..1.0 => (1e-3, "ms", 6),
        _ => (1.0, "s", 9),
    };
    let digits = format!("{:.decimals$}", time_s / unit_s);
    format!("{} {unit}", digits.trim_end_matches('0').trim_end_matches('.'))
}

pub(super) fn paint(ui: &Ui, scale: &Scale, frame: Rect, margin_left: f32) {
    let (theme, range) = (Theme::of(ui), &scale.view.seconds);
    let Ticks { seconds: ticks, base_s } = ticks_in(range.start, range.end, frame.width());
    let put = |x, anchor, text: String| {
        ui.painter().text(pos2(x, frame.bottom() + 4.0), anchor, text, SMALL_MONO, theme.weak)
    };
    let mut clear_from = margin_left;
    if base_s != 0.0 {
        let base = put(margin_left, Align2::LEFT_TOP, format!("from {}", exact(base_s)));
        clear_from = base.right() + 32.0;
    }
    for tick_s in ticks {
        let x = scale.x_of(tick_s);
        ui.painter().vline(x, frame.y_range(), (1.0, theme.line));
        let text = match tick_s - base_s {
            rest_s if rest_s.abs() < 1e-10 => "0".into(),
            rest_s if base_s != 0.0 && rest_s > 0.0 => format!("+{}", seconds(rest_s)),
            rest_s => seconds(rest_s),
        };
        if x >= clear_from {
            put(x, Align2::CENTER_TOP, text);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nanos(seconds: f64) -> i64 {
        (seconds * 1e9).round() as i64
    }

    #[test]
    fn a_time_keeps_its_digits_and_takes_the_unit_of_its_size() {
        let times = [0.0, 100e-9, 0.00001, -0.0025, 2.000_003];
        assert_eq!(times.map(exact), ["0 s", "100 ns", "10 µs", "-2.5 ms", "2.000003 s"]);
    }

    #[test]
    fn ticks_far_from_the_origin_count_from_a_round_base() {
        let Ticks { seconds, base_s } = ticks_in(2.000_003_105, 2.000_003_145, 400.0);
        assert_eq!(nanos(base_s), 2_000_003_000);
        let labels: Vec<_> = seconds.iter().map(|tick_s| nanos(tick_s - base_s)).collect();
        assert_eq!(labels, [110, 120, 130, 140]);
    }
}
