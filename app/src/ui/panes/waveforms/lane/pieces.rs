//! A lane's waveform as pieces that a plot can draw without aliasing, and measuring one of them.

use ledbench_chips::{Level, Span, Time};
use ledbench_core::internal::{percent, seconds};

use super::{Lane, Piece, Quantity};
use crate::ui::panes::waveforms::{COLUMN_POINTS, timing};
use crate::ui::widgets::time_plot::{Scale, exact};

/// Pulses closer together than this are drawn as a band.
const FINEST_PERIOD_POINTS: f32 = 5.0;
const FLOATING_HEIGHT: f64 = 0.6;
/// How many views' lengths to each side the edges of a pulse are looked for.
const MOST_VIEWS_SEARCHED: f64 = 50.0;

impl Piece {
    pub(super) fn is_band(&self) -> bool {
        self.heights[0] != self.heights[1]
    }

    pub(super) fn is_floating(&self) -> bool {
        self.heights == [FLOATING_HEIGHT; 2]
    }

    fn length_s(&self) -> f64 {
        (self.during.end - self.during.start).as_secs_f64()
    }

    fn looks_like(&self, other: &Self) -> bool {
        (self.heights, self.mean_height, self.lit_share)
            == (other.heights, other.mean_height, other.lit_share)
    }

    /// Takes in the piece that follows it.
    fn join(&mut self, next: &Self) {
        let weight = next.length_s() / (self.length_s() + next.length_s());
        self.mean_height += (next.mean_height - self.mean_height) * weight;
        self.lit_share += (next.lit_share - self.lit_share) * weight;
        self.heights = [self.heights[0].min(next.heights[0]), self.heights[1].max(next.heights[1])];
        self.during.end = next.during.end;
    }
}

impl Lane<'_> {
    pub(super) fn pieces(&self, scale: &Scale) -> Vec<Piece> {
        let column = scale.duration_of(COLUMN_POINTS);
        self.pieces_of(self.source.sampled(self.channel, scale.view().window(), column), scale)
    }

    fn pieces_of(&self, spans: Vec<Span>, scale: &Scale) -> Vec<Piece> {
        let height = |level| match (self.quantity, level) {
            (Quantity::Light, _) => f64::from(self.load.is_lit(level)),
            (Quantity::Pin, Level::Low) => 0.0,
            (Quantity::Pin, Level::Floating) => FLOATING_HEIGHT,
            (Quantity::Pin, Level::High) => 1.0,
        };
        let finest = scale.duration_of(FINEST_PERIOD_POINTS);
        let column_s = scale.duration_of(COLUMN_POINTS).as_secs_f64();
        let strokes = spans.into_iter().flat_map(|span| span.waveform.strokes(span.during, finest));
        let mut joined: Vec<Piece> = Vec::new();
        for stroke in strokes.filter(|stroke| !stroke.during.is_empty()) {
            let [first, second] = [stroke.level, stroke.other].map(height);
            let mean_height = first * stroke.share + second * (1.0 - stroke.share);
            let lit_share = stroke.lit_share(self.load);
            let heights = [first.min(second), first.max(second)];
            let piece = Piece { during: stroke.during, heights, mean_height, lit_share };
            let are_thin = |last: &Piece| last.length_s().max(piece.length_s()) < column_s;
            match joined.last_mut() {
                Some(last) if last.looks_like(&piece) || are_thin(last) => last.join(&piece),
                _ => joined.push(piece),
            }
        }
        joined
    }

    pub fn edges(&self, scale: &Scale) -> impl Iterator<Item = Time> + use<> {
        self.pieces(scale).into_iter().skip(1).map(|piece| piece.during.start)
    }

    /// Measures the pulse at `x`.
    pub fn describe(&self, scale: &Scale, x: f32) -> Option<String> {
        let (view, name, period_s) = (scale.view(), &self.name, self.waveform.period_s());
        let views =
            (2.0 * period_s.unwrap_or(0.0) / view.length_s()).clamp(1.0, MOST_VIEWS_SEARCHED);
        let wider = view.time_of(view.part_way(-views))..view.time_of(view.part_way(1.0 + views));
        let pieces = self.pieces_of(self.source.spans(self.channel, wider), scale);
        let index = pieces.iter().position(|piece| piece.during.contains(&scale.time_at(x)))?;
        let start_of = |piece: &Piece| view.nanos_of(piece.during.start);
        // The outermost pieces have lost an edge, unless the pattern begins there.
        let whole = |index: usize| {
            let piece = pieces.get(index).filter(|_| index + 1 < pieces.len())?;
            (index > 0 || !self.source.is_history() && start_of(piece) == 0).then_some(piece)
        };
        let (piece, lit) = (&pieces[index], percent(pieces[index].lit_share));
        let state = match self.quantity {
            _ if piece.is_band() => "Burst",
            Quantity::Light if piece.lit_share > 0.0 => "Lit",
            Quantity::Light => "Dark",
            Quantity::Pin if piece.is_floating() => "Floating",
            Quantity::Pin if piece.mean_height == 0.0 => "Low",
            Quantity::Pin => "High",
        };
        if whole(index).is_none() {
            return Some(match piece.is_band() {
                true => format!("{name}\n{lit} lit. Zoom in to see the pulses."),
                false => format!("{name}\n{state}, with an end far out of view"),
            });
        }
        let (start, width) = (exact(start_of(piece)), seconds(piece.length_s()));
        let mut text = format!("{name}\n{state} from {start}\nWidth {width}");
        // It has a period only if it comes again after the piece beside it, or came before.
        let beside = |step: isize| {
            let again = pieces.get(index.checked_add_signed(2 * step)?)?;
            whole(index.checked_add_signed(step)?).filter(|_| again.looks_like(piece))
        };
        if let Some(other) = beside(1).or_else(|| beside(-1)) {
            let period_s = piece.length_s() + other.length_s();
            let duty = percent(piece.length_s() / period_s);
            text += &format!("\nPeriod {}\nDuty {duty}", timing(period_s));
        }
        Some(if piece.is_band() { format!("{text}\n{lit} lit within it") } else { text })
    }
}
