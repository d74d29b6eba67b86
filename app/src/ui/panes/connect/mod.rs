//! The connection pane: the present link, other adapters, and serving.

mod buses;
mod chooser;
mod present;
mod serving;

use chooser::Chooser;
use eframe::egui::{ScrollArea, Ui};
use ledbench_backends::Protocol;
use ledbench_core::internal::platform::IS_BROWSER;

use crate::ui::context::PaneContext;
use crate::ui::controls::two_columns;
use crate::ui::theme::{ENLARGED_HEIGHT, GAP};
use crate::ui::widgets::paragraph;

const NO_ADAPTERS: &str = "In a browser the chips are emulated. To drive real ones through an \
    FT232H, a serial adapter or a Linux I²C bus, use the desktop program: see Help > Manual > \
    Browser. It opens the boards that you save here.";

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
            if IS_BROWSER {
                paragraph(ui, NO_ADAPTERS);
                ui.separator();
                return present::show(ui, cx);
            }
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
