//! What is lit and what is dark.

use eframe::egui::{Align, CollapsingHeader, Layout, Ui};
use ledbench_core::doctor::Lights;
use ledbench_core::internal::counted;
use lucide_icons::Icon;

use crate::ui::theme::Theme;
use crate::ui::widgets::{icon, line, paragraph, weak};

/// More rows than this would push the findings out of sight.
const MOST_UNFOLDED: usize = 3;

pub(super) fn show(ui: &mut Ui, board: &[Lights]) {
    if board.len() <= MOST_UNFOLDED {
        return rows(ui, board);
    }
    let header = CollapsingHeader::new(totals(board)).id_salt("lights");
    if header.show_unindented(ui, |ui| rows(ui, board)).fully_closed() {
        let unlit: Vec<_> = board.iter().filter(|lights| lights.shows_no_light()).collect();
        rows(ui, unlit.iter().copied().take(MOST_UNFOLDED));
        if unlit.len() > MOST_UNFOLDED {
            let more = counted(unlit.len() - MOST_UNFOLDED, "more chip");
            line(ui, weak(format!("and {more} with no LED known to be lit")));
        }
    }
}

/// `5 chips: 31 LEDs lit, 16 dark`
fn totals(board: &[Lights]) -> String {
    let sum = |count: fn(&Lights) -> usize| board.iter().map(count).sum::<usize>();
    let unknown = match sum(|lights| lights.unknown.len()) {
        0 => String::new(),
        count => format!(", {count} unknown"),
    };
    format!(
        "{}: {} lit, {} dark{unknown}",
        counted(board.len(), "chip"),
        counted(sum(|lights| lights.lit.len()), "LED"),
        sum(|lights| lights.dark.len())
    )
}

fn rows<'a>(ui: &mut Ui, chips: impl IntoIterator<Item = &'a Lights>) {
    let theme = Theme::of(ui);
    for lights in chips {
        let (picture, colour) = match (&lights.lit[..], &lights.unknown[..]) {
            ([], []) => (Icon::LightbulbOff, theme.weak),
            ([], _) => (Icon::CircleQuestionMark, theme.weak),
            _ => (Icon::Lightbulb, theme.text),
        };
        ui.with_layout(Layout::left_to_right(Align::Min), |ui| {
            ui.label(icon(picture).color(colour));
            paragraph(ui, lights.to_string());
        });
    }
}
