//! The connection pane: the present link, other adapters, and serving.

mod chooser;
mod present;
mod serving;

use chooser::Chooser;
use eframe::egui::{ScrollArea, Ui};
use ledbench_backends::Protocol;

use super::desk::Desk;
use super::theme::GAP;
use super::widgets::two_columns;

#[derive(Default)]
pub(super) struct ConnectPane {
    chooser: Chooser,
    protocol: Protocol,
}

impl ConnectPane {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width().min(1040.0));
            ui.spacing_mut().item_spacing.y = 0.75 * GAP;
            let link = |ui: &mut Ui, desk: &mut Desk| {
                present::show(ui, desk);
                if desk.bench.is_emulated() && cfg!(unix) {
                    ui.add_space(GAP);
                    serving::show(ui, desk, &mut self.protocol);
                }
            };
            two_columns(ui, desk, |ui, desk| self.chooser.show(ui, desk), link);
        });
    }
}
