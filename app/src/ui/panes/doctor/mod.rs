//! The doctor's findings, and the self-test beside them.

mod findings;
mod lights;
mod self_test;

use eframe::egui::{ScrollArea, Ui};

use crate::ui::context::PaneContext;
use crate::ui::controls::{empty_pane, two_columns};
use crate::ui::shared::Command;

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext) {
    if cx.board().chips.is_empty() {
        let text = "Add a chip, paste a terminal session, or drop a dump or a logic capture on the window.";
        return empty_pane(ui, cx, text, Command::Scan);
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        two_columns(ui, cx, findings::show, self_test::show);
    });
}
