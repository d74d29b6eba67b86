//! The connection pane: the present link, other adapters, and serving.

mod buses;
mod chooser;
mod present;
mod serving;

use chooser::Chooser;
use eframe::egui::{ScrollArea, Ui};
use ledbench_backends::Protocol;

use crate::ui::context::PaneContext;
use crate::ui::controls::two_columns;
use crate::ui::theme::{ENLARGED_HEIGHT, GAP};

#[derive(Default)]
pub(super) struct ConnectPane {
    chooser: Chooser,
    protocol: Protocol,
}

impl ConnectPane {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let is_tall = ui.available_height() > ENLARGED_HEIGHT;
            ui.spacing_mut().item_spacing.y = 0.75 * GAP;
            let link = |ui: &mut Ui, cx: &mut PaneContext| {
                present::show(ui, cx);
                if cx.bench.is_emulated() && cfg!(unix) {
                    ui.add_space(GAP);
                    serving::show(ui, cx, &mut self.protocol);
                }
            };
            two_columns(ui, cx, |ui, cx| self.chooser.show(ui, cx), link);
            if is_tall {
                ui.add_space(GAP);
                self.chooser.catalogue(ui);
            }
        });
    }
}
