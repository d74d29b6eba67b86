//! The work as source code, to copy or save.

use eframe::egui::Ui;
use ledbench_core::export::{self, Format};

use crate::ui::context::PaneContext;
use crate::ui::controls::code;
use crate::ui::shared::Outgoing;
use crate::ui::widgets::form::{self, Flow};
use crate::ui::widgets::{choose, weak};

#[derive(Debug)]
pub(in crate::ui) struct ExportForm {
    work: Outgoing,
    format: Format,
    text: Option<String>,
}

impl ExportForm {
    pub(in crate::ui) fn new(work: Outgoing) -> Self {
        Self { work, format: Format::default(), text: None }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        ui.set_width(code::WIDTH);
        form::title(ui, "Export the set-up");
        ui.horizontal(|ui| {
            let formats = Format::ALL.iter().map(|&format| (format, format.label()));
            if choose(ui, "Format", &mut self.format, formats) {
                self.text = None;
            }
            ui.label(weak("The writes from power-up"));
        });
        form::caution(ui, &self.work.caveat);
        let values = |chip| self.work.state.chips.get(&chip).copied().unwrap_or_default();
        let generate = || export::set_up(cx.board(), values, self.format);
        let text = self.text.get_or_insert_with(generate);
        code::show(ui, cx, text, "leds", self.format.extension())
    }
}
