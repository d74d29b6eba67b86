//! Overruling how a recording is read. Each row is an option of the command line.

use std::fmt::Display;
use std::str::FromStr;
use std::sync::Arc;

use eframe::egui::{Align, Layout, TextEdit, Ui};
use ledbench_core::capture::{AddressBits, Radix, ReadOptions, Recording};
use ledbench_core::internal::{parse_duration, seconds};

use crate::ui::context::PaneContext;
use crate::ui::shared::{CaptureSource, Intent};
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::{choose, mono, paragraph, weak};

const BOX_WIDTH: f32 = 220.0;
const WIDTHS: [(Option<AddressBits>, &str); 3] =
    [(None, "Automatic"), (Some(AddressBits::Seven), "7-bit"), (Some(AddressBits::Eight), "8-bit")];
const RADIXES: [(Option<Radix>, &str); 4] = [
    (None, "Automatic"),
    (Some(Radix::Hex), "Hex"),
    (Some(Radix::Decimal), "Decimal"),
    (Some(Radix::Ascii), "ASCII"),
];

const TEXT_OPTIONS: &[&str] = &["--bus", "--radix"];
const CAPTURE_OPTIONS: &[&str] =
    &["--scl", "--sda", "--address-bits", "--radix", "--time-unit", "--threshold", "--gap"];

/// What came of the last reading: the recording, or why there is none.
type Outcome = Result<Arc<Recording>, String>;

pub(in crate::ui) struct ReadForm {
    source: CaptureSource,
    outcome: Outcome,
    /// Whether that reading had an option from the user, which may be why it failed.
    was_overruled: bool,
    bus: String,
    scl: String,
    sda: String,
    time_unit: String,
    threshold: String,
    gap: String,
}

impl ReadForm {
    pub(in crate::ui) fn new(source: CaptureSource, outcome: Outcome) -> Self {
        let options = &source.options;
        Self {
            bus: shown(options.bus.as_ref()),
            scl: shown(options.wires.scl.as_ref()),
            sda: shown(options.wires.sda.as_ref()),
            time_unit: shown(options.time_unit),
            threshold: shown(options.threshold),
            gap: shown(options.gap.map(|gap| seconds(gap.as_secs_f64()))),
            was_overruled: options.overrules(),
            source,
            outcome,
        }
    }

    /// Whether `message` names an option that the form has a row for.
    pub(in crate::ui) fn can_answer(message: &str) -> bool {
        TEXT_OPTIONS.iter().chain(CAPTURE_OPTIONS).any(|option| message.contains(option))
    }

    /// Whether `option` bears on this recording.
    fn offers(&self, option: &str) -> bool {
        match self.outcome.as_deref() {
            Ok(Recording::Capture(capture)) if !capture.is_transcript() => {
                CAPTURE_OPTIONS.contains(&option)
            }
            Ok(_) => TEXT_OPTIONS.contains(&option),
            Err(why) => self.was_overruled || why.contains(option),
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        form::title(ui, "Read the recording as");
        match &self.outcome {
            Ok(own) => own.notes().iter().for_each(|note| drop(paragraph(ui, weak(note)))),
            Err(why) => drop(paragraph(ui, weak(why).color(ui.visuals().error_fg_color))),
        }
        self.show_rows(ui);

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

    fn show_rows(&mut self, ui: &mut Ui) {
        let all = TEXT_OPTIONS.iter().chain(CAPTURE_OPTIONS).copied();
        let offered: Vec<_> = all.filter(|option| self.offers(option)).collect();
        let (mut rows, options) = (Rows { ui, offered }, &mut self.source.options);
        rows.text("Bus", "--bus", "A number or a name", &mut self.bus);
        rows.text("SCL", "--scl", "Automatic, or a signal's name", &mut self.scl);
        rows.text("SDA", "--sda", "Automatic, or a signal's name", &mut self.sda);
        rows.row("Addresses", "--address-bits", |ui| {
            choose(ui, "Addresses", &mut options.address_bits, WIDTHS)
        });
        rows.row("Bytes", "--radix", |ui| choose(ui, "Bytes", &mut options.radix, RADIXES));
        rows.text("Time unit", "--time-unit", "Automatic, or us, or 24 MHz", &mut self.time_unit);
        rows.text("Threshold", "--threshold", "Automatic, or 1.65 V", &mut self.threshold);
        rows.text("Transfer gap", "--gap", "Automatic, or 150 us", &mut self.gap);
    }

    fn options(&self) -> Result<ReadOptions, String> {
        let mut options = self.source.options.clone();
        options.bus = typed(&self.bus).map(str::to_owned);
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

/// Draws the rows of the options that are `offered`, and leaves out the others.
struct Rows<'a> {
    ui: &'a mut Ui,
    offered: Vec<&'static str>,
}

impl Rows<'_> {
    fn text(&mut self, label: &str, option: &str, hint: &str, text: &mut String) {
        self.row(label, option, |ui| {
            let edit = TextEdit::singleline(text).margin(form::TEXT_MARGIN).hint_text(hint);
            ui.add(edit.desired_width(BOX_WIDTH)).accessible_name(format!("Recording's {label}"));
        });
    }

    fn row<R>(&mut self, label: &str, option: &str, editor: impl FnOnce(&mut Ui) -> R) {
        if self.offered.contains(&option) {
            form::row(self.ui, label, |ui| {
                editor(ui);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.label(mono(option).weak())
                });
            });
        }
    }
}
