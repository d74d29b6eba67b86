//! Overruling how a capture is read. Each row is an option of the command line.

use std::fmt::Display;
use std::str::FromStr;

use eframe::egui::{TextEdit, Ui};
use ledbench_core::capture::{AddressBits, Radix, ReadOptions};
use ledbench_core::units::{parse_duration, seconds};

use crate::ui::context::PaneContext;
use crate::ui::shared::{CaptureSource, Intent};
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::{mono, paragraph, segmented, weak};

const BOX_WIDTH: f32 = 220.0;
const WIDTHS: [(Option<AddressBits>, &str); 3] =
    [(None, "Automatic"), (Some(AddressBits::Seven), "7-bit"), (Some(AddressBits::Eight), "8-bit")];
const RADIXES: [(Option<Radix>, &str); 4] = [
    (None, "Automatic"),
    (Some(Radix::Hex), "Hex"),
    (Some(Radix::Decimal), "Decimal"),
    (Some(Radix::Ascii), "ASCII"),
];

pub(in crate::ui) struct ReadForm {
    source: CaptureSource,
    /// What came of the last reading: its notes, or why it failed.
    outcome: Result<Vec<String>, String>,
    scl: String,
    sda: String,
    time_unit: String,
    threshold: String,
    gap: String,
}

impl ReadForm {
    pub(in crate::ui) fn new(source: CaptureSource, outcome: Result<Vec<String>, String>) -> Self {
        let options = &source.options;
        Self {
            scl: shown(options.wires.scl.as_ref()),
            sda: shown(options.wires.sda.as_ref()),
            time_unit: shown(options.time_unit),
            threshold: shown(options.threshold),
            gap: shown(options.gap.map(|gap| seconds(gap.as_secs_f64()))),
            source,
            outcome,
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        form::title(ui, "Read the capture as");
        match &self.outcome {
            Ok(notes) => notes.iter().for_each(|note| drop(paragraph(ui, weak(note)))),
            Err(why) => drop(paragraph(ui, weak(why).color(ui.visuals().error_fg_color))),
        }
        let options = &mut self.source.options;
        text_row(ui, "SCL", "--scl", "Automatic, or a signal's name", &mut self.scl);
        text_row(ui, "SDA", "--sda", "Automatic, or a signal's name", &mut self.sda);
        choice_row(ui, "Addresses", "--address-bits", &WIDTHS, &mut options.address_bits);
        choice_row(ui, "Bytes", "--radix", &RADIXES, &mut options.radix);
        text_row(
            ui,
            "Time unit",
            "--time-unit",
            "Automatic, or us, or 24 MHz",
            &mut self.time_unit,
        );
        text_row(ui, "Threshold", "--threshold", "Automatic, or 1.65 V", &mut self.threshold);
        text_row(ui, "Transfer gap", "--gap", "Automatic, or 150 us", &mut self.gap);

        let options = self.options();
        if let Err(why) = &options {
            form::error(ui, why);
        }
        let answer = form::buttons(ui, "Read again", options.is_ok(), None);
        if let (Some(Answer::Confirm), Ok(options)) = (answer, options) {
            let input = self.source.input.clone();
            cx.send(Intent::Read(Box::new(CaptureSource { input, options })));
        }
        answer.into()
    }

    fn options(&self) -> Result<ReadOptions, String> {
        let mut options = self.source.options.clone();
        options.wires.scl = typed(&self.scl).map(str::to_owned);
        options.wires.sda = typed(&self.sda).map(str::to_owned);
        options.time_unit = typed(&self.time_unit).map(FromStr::from_str).transpose()?;
        options.threshold = typed(&self.threshold).map(FromStr::from_str).transpose()?;
        options.gap = typed(&self.gap).map(parse_duration).transpose()?;
        Ok(options)
    }
}

fn shown(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn typed(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

fn text_row(ui: &mut Ui, label: &str, option: &str, hint: &str, text: &mut String) {
    form::row(ui, label, |ui| {
        let edit = TextEdit::singleline(text).margin(form::TEXT_MARGIN).hint_text(hint);
        ui.add(edit.desired_width(BOX_WIDTH)).accessible_name(format!("Capture's {label}"));
        ui.label(mono(option).weak());
    });
}

fn choice_row<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    option: &str,
    choices: &[(T, &str)],
    current: &mut T,
) {
    form::row(ui, label, |ui| {
        if let Some(choice) = segmented(ui, label, Some(*current), choices.iter().copied()) {
            *current = choice;
        }
        ui.label(mono(option).weak());
    });
}
