//! The present state as source code, to copy or save.

use eframe::egui::Ui;
use ledbench_core::export::{self, Format};

use super::source;
use crate::ui::desk::Desk;
use crate::ui::widgets::form::{self, Flow};
use crate::ui::widgets::{segmented, weak};

#[derive(Debug, Default)]
pub(in crate::ui) struct ExportForm {
    format: Format,
    text: Option<String>,
}

impl ExportForm {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) -> Flow {
        ui.set_width(source::WIDTH);
        form::title(ui, "Export the set-up");
        ui.horizontal(|ui| {
            let formats = Format::ALL.iter().map(|&format| (format, format.label()));
            if let Some(format) = segmented(ui, "Format", Some(self.format), formats) {
                *self = Self { format, text: None };
            }
            ui.label(weak("From power-up to this state"));
        });
        let generate = || export::set_up(desk.board(), |chip| desk.bench.values(chip), self.format);
        let text = self.text.get_or_insert_with(generate);
        source::show(ui, desk, text, "leds", self.format.extension())
    }
}
