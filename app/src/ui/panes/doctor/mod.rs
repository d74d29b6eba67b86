//! The doctor's findings, and the self-test beside them.

mod findings;
mod lights;
mod self_test;

use eframe::egui::{ScrollArea, Ui};

use super::command::Command;
use super::desk::Desk;
use super::widgets::{empty_pane, two_columns};

pub(super) fn show(ui: &mut Ui, desk: &mut Desk) {
    if desk.board().chips.is_empty() {
        let text = "Add a chip, or drop a logic capture or an i2cdump on the window.";
        return empty_pane(ui, desk, text, Command::Scan);
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        two_columns(ui, desk, findings::show, self_test::show);
    });
}
