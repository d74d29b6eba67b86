//! The present state as source code, to copy or save.

use eframe::egui::Ui;
use ledbench_core::export::{self, Format};
use ledbench_core::units::counted;

use crate::ui::context::PaneContext;
use crate::ui::controls::code;
use crate::ui::theme::Theme;
use crate::ui::widgets::form::{self, Flow};
use crate::ui::widgets::{segmented, weak};

#[derive(Debug, Default)]
pub(in crate::ui) struct ExportForm {
    format: Format,
    text: Option<String>,
}

impl ExportForm {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        ui.set_width(code::WIDTH);
        form::title(ui, "Export the set-up");
        let lost = cx.bench.lost();
        ui.horizontal(|ui| {
            let formats = Format::ALL.iter().map(|&format| (format, format.label()));
            if let Some(format) = segmented(ui, "Format", Some(self.format), formats) {
                *self = Self { format, text: None };
            }
            ui.label(match lost.len() {
                0 => weak("From power-up to this state"),
                count => weak(format!(
                    "With your {} that the chips do not hold",
                    counted(count, "value")
                ))
                .color(Theme::of(ui).warning),
            });
        });
        let meant = |chip| {
            let mut values = cx.bench.values(chip);
            [&lost, cx.bench.staged()].into_iter().for_each(|frame| values.overlay(chip, frame));
            values
        };
        let generate = || export::set_up(cx.board(), meant, self.format);
        let text = self.text.get_or_insert_with(generate);
        code::show(ui, cx, text, "leds", self.format.extension())
    }
}
