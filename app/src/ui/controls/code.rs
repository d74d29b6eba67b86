//! Generated code on show, with the buttons that take it away.

use eframe::egui::{Frame, Label, ScrollArea, Ui};

use crate::ui::context::PaneContext;
use crate::ui::shared::Intent;
use crate::ui::theme::{GAP, MONO, RADIUS, Theme};
use crate::ui::widgets::form::Flow;
use crate::ui::widgets::{bar, mono, primary};

pub(in crate::ui) const WIDTH: f32 = 780.0;

/// `kind` and `extension` make the suggested file name.
pub(in crate::ui) fn show(
    ui: &mut Ui,
    cx: &mut PaneContext,
    text: &str,
    kind: &'static str,
    extension: &'static str,
) -> Flow {
    let height = (ui.ctx().content_rect().height() - 300.0).clamp(120.0, 520.0);
    let lines: Vec<_> = text.lines().collect();
    Frame::new().fill(Theme::of(ui).well).corner_radius(RADIUS).inner_margin(GAP).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let line_height = ui.fonts_mut(|fonts| fonts.row_height(&MONO));
        let area =
            ScrollArea::both().auto_shrink(false).min_scrolled_height(height).max_height(height);
        area.show_rows(ui, line_height, lines.len(), |ui, rows| {
            lines[rows].iter().for_each(|&line| drop(ui.add(Label::new(mono(line)).extend())));
        });
    });
    let buttons =
        |ui: &mut Ui| [ui.add(primary(ui, "Save…")), ui.button("Copy"), ui.button("Close")];
    let [saves, copies, closes] = bar(ui, |_| (), buttons).1.map(|button| button.clicked());
    cx.intents.extend((saves || copies).then_some(Intent::Exported));
    if saves {
        cx.ask_to_save(kind, extension, text.as_bytes());
    } else if copies {
        ui.ctx().copy_text(text.into());
        cx.send(Intent::Tell("Copied to the clipboard.".into()));
    }
    if saves || copies || closes { Flow::Close } else { Flow::Stay }
}
