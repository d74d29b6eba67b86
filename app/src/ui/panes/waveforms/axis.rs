//! Round times along the foot of the plot.

use eframe::egui::{Align2, Ui, pos2};
use egui_plot::PlotTransform;
use ledbench_core::units::seconds;

use super::timebase::Viewport;
use crate::ui::theme::{SMALL_MONO, Theme};

const LEAST_SPACING_POINTS: f64 = 80.0;

#[derive(Debug, PartialEq)]
pub(super) struct Ticks {
    pub(super) seconds: Vec<f64>,
    /// What the labels count from, so that they stay short far from the origin.
    base_s: f64,
}

pub(super) fn ticks(view: &Viewport, width_points: f32) -> Ticks {
    ticks_in(view.seconds.start, view.seconds.end, width_points)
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

pub(super) fn paint(ui: &Ui, view: &Viewport, transform: &PlotTransform, margin_left: f32) {
    let frame = transform.frame();
    let Ticks { seconds: ticks, base_s } = ticks(view, frame.width());
    let put = |x, anchor, text: String| {
        ui.painter().text(
            pos2(x, frame.bottom() + 4.0),
            anchor,
            text,
            SMALL_MONO,
            Theme::of(ui).weak,
        );
    };
    let mut clear_from = margin_left;
    if base_s != 0.0 {
        let digits = format!("{base_s:.9}");
        put(
            margin_left,
            Align2::LEFT_TOP,
            format!("{} s +", digits.trim_end_matches('0').trim_end_matches('.')),
        );
        clear_from = frame.left() + 24.0;
    }
    for tick_s in ticks {
        let x = transform.position_from_point_x(tick_s);
        let text = match tick_s - base_s {
            rest_s if rest_s.abs() < 1e-10 => "0".into(),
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
    fn ticks_far_from_the_origin_count_from_a_round_base() {
        let Ticks { seconds, base_s } = ticks_in(2.000_003_105, 2.000_003_145, 400.0);
        assert_eq!(nanos(base_s), 2_000_003_000);
        let labels: Vec<_> = seconds.iter().map(|tick_s| nanos(tick_s - base_s)).collect();
        assert_eq!(labels, [110, 120, 130, 140]);
    }
}
