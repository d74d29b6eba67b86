//! A lane's waveform as pieces that a plot can draw without aliasing.

use std::ops::Range;
use std::time::Duration;

use ledbench_chips::{Level, Load, Span};

use super::timebase::Viewport;

/// Pulses closer together than this are drawn as a band.
const FINEST_PERIOD_POINTS: f64 = 5.0;
const FLOATING_HEIGHT: f64 = 0.6;

/// What the height of a trace shows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Quantity {
    #[default]
    Pin,
    Light,
}

/// A stretch at one height, or a band in which the pin moves too fast to be drawn.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Piece {
    pub(super) seconds: Range<f64>,
    /// The two heights that it moves between, from 0 to 1. They are equal in an exact piece.
    pub(super) heights: [f64; 2],
    pub(super) mean_height: f64,
    pub(super) lit_share: f64,
    pub(super) is_floating: bool,
}

impl Piece {
    pub(super) fn is_band(&self) -> bool {
        self.heights[0] != self.heights[1]
    }
}

pub(super) fn pieces(
    spans: &[Span],
    view: &Viewport,
    width_points: f32,
    quantity: Quantity,
    load: Load,
) -> Vec<Piece> {
    let finest_s = view.length_s() * FINEST_PERIOD_POINTS / f64::from(width_points.max(1.0));
    let height = |level| match (quantity, level) {
        (Quantity::Light, _) => f64::from(load.is_lit(level)),
        (Quantity::Pin, Level::Low) => 0.0,
        (Quantity::Pin, Level::Floating) => FLOATING_HEIGHT,
        (Quantity::Pin, Level::High) => 1.0,
    };
    let strokes = spans.iter().flat_map(|Span { during, waveform }| {
        waveform.strokes(during.clone(), Duration::from_secs_f64(finest_s))
    });
    let pieces = strokes.map(|stroke| {
        let heights @ [first, second] = [stroke.level, stroke.other].map(height);
        Piece {
            seconds: view.seconds_at(stroke.during.start)..view.seconds_at(stroke.during.end),
            heights,
            mean_height: first * stroke.share + second * (1.0 - stroke.share),
            lit_share: stroke.lit_share(load),
            is_floating: quantity == Quantity::Pin && heights == [FLOATING_HEIGHT; 2],
        }
    });
    pieces.collect()
}
