//! A lane's waveform as pieces that a plot can draw without aliasing.

use std::ops::Range;
use std::time::Duration;

use ledbench_chips::{Level, Load, Span};

use super::scale::{COLUMN_POINTS, Scale};

/// Pulses closer together than this are drawn as a band.
const FINEST_PERIOD_POINTS: f32 = 5.0;
const FLOATING_HEIGHT: f64 = 0.6;

/// What the height of a trace shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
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

    pub(super) fn length_s(&self) -> f64 {
        self.seconds.end - self.seconds.start
    }

    pub(super) fn looks_like(&self, other: &Self) -> bool {
        (self.heights, self.mean_height, self.lit_share)
            == (other.heights, other.mean_height, other.lit_share)
    }

    /// Takes in the piece that follows it.
    fn join(&mut self, next: &Self) {
        if !self.looks_like(next) {
            let weight = next.length_s() / (self.length_s() + next.length_s());
            self.mean_height += (next.mean_height - self.mean_height) * weight;
            self.lit_share += (next.lit_share - self.lit_share) * weight;
            let all = self.heights.into_iter().chain(next.heights);
            self.heights = [all.clone().fold(1.0, f64::min), all.fold(0.0, f64::max)];
            self.is_floating &= next.is_floating;
        }
        self.seconds.end = next.seconds.end;
    }
}

pub(super) fn pieces(spans: &[Span], scale: &Scale, quantity: Quantity, load: Load) -> Vec<Piece> {
    let (view, finest_s) = (&scale.view, scale.seconds_in(FINEST_PERIOD_POINTS));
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
    let column_s = scale.seconds_in(COLUMN_POINTS);
    let mut joined: Vec<Piece> = Vec::new();
    for piece in pieces.filter(|piece| piece.length_s() > 0.0) {
        let are_thin = |last: &Piece| last.length_s().max(piece.length_s()) < column_s;
        match joined.last_mut() {
            Some(last) if last.looks_like(&piece) || are_thin(last) => last.join(&piece),
            _ => joined.push(piece),
        }
    }
    joined
}

/// The time of the edge nearest to `x`, if one is within reach.
pub(super) fn edge_near(pieces: &[Piece], scale: &Scale, x: f32) -> Option<f64> {
    scale.nearest(pieces.iter().skip(1).map(|piece| piece.seconds.start), x)
}
