//! Measuring the pulse under the pointer.

use eframe::egui::Ui;
use ledbench_core::internal::{hertz, percent, seconds};

use super::axis;
use super::trace::{Piece, Quantity};

/// Describes the piece at `at_s`. `pieces` reach beyond the view, and the outermost have lost an
/// edge there, unless the first begins at `first_edge_s`.
pub(super) fn details(
    ui: &mut Ui,
    pieces: &[Piece],
    at_s: f64,
    first_edge_s: Option<f64>,
    quantity: Quantity,
) {
    let Some(index) = pieces.iter().position(|piece| piece.seconds.contains(&at_s)) else { return };
    let whole = |index: usize| {
        let piece = pieces.get(index).filter(|_| index + 1 < pieces.len())?;
        (index > 0 || first_edge_s == Some(piece.seconds.start)).then_some(piece)
    };
    let piece = &pieces[index];
    let state = match quantity {
        _ if piece.is_band() => "Burst",
        Quantity::Light if piece.lit_share > 0.0 => "Lit",
        Quantity::Light => "Dark",
        Quantity::Pin if piece.is_floating => "Floating",
        Quantity::Pin if piece.mean_height == 0.0 => "Low",
        Quantity::Pin => "High",
    };
    if whole(index).is_none() {
        ui.label(match piece.is_band() {
            true => format!("{} lit. Zoom in to see the pulses.", percent(piece.lit_share)),
            false => format!("{state}, with an end far out of view"),
        });
        return;
    }
    ui.label(format!("{state} from {}", axis::exact(piece.seconds.start)));
    ui.label(format!("Width {}", seconds(piece.length_s())));

    // It has a period only if it comes again after the piece beside it, or came before.
    let beside = |other: Option<usize>, again: Option<usize>| {
        pieces.get(again?).filter(|again| again.looks_like(piece)).and(whole(other?))
    };
    let after = beside(Some(index + 1), Some(index + 2));
    if let Some(other) = after.or_else(|| beside(index.checked_sub(1), index.checked_sub(2))) {
        let period_s = piece.length_s() + other.length_s();
        ui.label(format!("Period {} · {}", seconds(period_s), hertz(period_s.recip())));
        ui.label(format!("Duty {}", percent(piece.length_s() / period_s)));
    }
    if piece.is_band() {
        ui.label(format!("{} lit within it", percent(piece.lit_share)));
    }
}
