//! The strip of chips with their LEDs, as the models say that they shine.

mod card;
mod glow;
mod pins;

use card::Card;
use eframe::egui::{Align2, ScrollArea, Sense, Ui, Visuals, vec2};

use crate::ui::context::PaneContext;
use crate::ui::theme::{BODY, GAP, RADIUS, Theme};

/// `height` is the one that the user has dragged it to.
pub(in crate::ui) fn show(ui: &mut Ui, cx: &mut PaneContext, height: Option<f32>) {
    let height = height.unwrap_or((ui.available_height() * 0.15).clamp(96.0, 180.0).round());
    ui.scope(|ui| {
        // Light is only seen against the dark.
        *ui.visuals_mut() = Visuals::dark();
        Theme::DARK.paint(ui.visuals_mut());
        if cx.board().chips.is_empty() { empty(ui, height) } else { cards(ui, cx, height) }
    });
    ui.add_space(GAP / 2.0);
}

fn cards(ui: &mut Ui, cx: &mut PaneContext, height: f32) {
    let cards = Card::all(cx.board());
    let needed: f32 = cards.iter().map(Card::least_width).sum();
    let room = ui.available_width() - GAP * (cards.len() - 1) as f32;
    let stretch = (room / needed).max(1.0);
    ui.style_mut().always_scroll_the_only_direction = true;
    ScrollArea::horizontal().id_salt("live board").show(ui, |ui| {
        ui.horizontal(|ui| {
            for card in &cards {
                card.show(ui, cx, vec2((card.least_width() * stretch).floor(), height));
            }
        });
    });
}

fn empty(ui: &mut Ui, height: f32) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let text = "The LEDs of this board appear here once it has a chip.";
    ui.painter().rect_filled(rect, RADIUS, Theme::DARK.pane);
    ui.painter().text(rect.center(), Align2::CENTER_CENTER, text, BODY, Theme::DARK.weak);
}
