//! The connection pane: the present link, other adapters, and serving.

mod chooser;
mod present;
mod serving;

use chooser::Chooser;
use eframe::egui::{ScrollArea, Ui};
use ledbench_backends::Protocol;

use super::desk::Desk;
use super::theme::GAP;

const TWO_COLUMNS_FROM: f32 = 680.0;

#[derive(Default)]
pub(super) struct ConnectPane {
    chooser: Chooser,
    protocol: Protocol,
}

impl ConnectPane {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width().min(1040.0));
            if ui.available_width() >= TWO_COLUMNS_FROM {
                let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 4.0 * GAP);
                ui.columns_const(|[left, right]| {
                    left.spacing_mut().item_spacing.x = spacing;
                    right.spacing_mut().item_spacing.x = spacing;
                    left.vertical(|ui| self.link(ui, desk));
                    right.vertical(|ui| self.chooser.show(ui, desk));
                });
            } else {
                self.link(ui, desk);
                ui.add_space(GAP);
                self.chooser.show(ui, desk);
            }
        });
    }

    fn link(&mut self, ui: &mut Ui, desk: &mut Desk) {
        present::show(ui, desk);
        if desk.bench.is_emulated() && cfg!(unix) {
            ui.add_space(GAP);
            serving::show(ui, desk, &mut self.protocol);
        }
    }
}
