//! A reading of all of a fixture's LEDs at once, which checks their own readings.

use eframe::egui::{RichText, Ui};
use ledbench_core::board::Fixture;
use ledbench_core::internal::calibration;
use ledbench_core::internal::calibration::Together;

use super::reading::{reading_box, reading_text};
use crate::ui::theme::Theme;
use crate::ui::widgets::{paragraph, weak};

/// It is not saved, as it changes nothing.
#[derive(Debug, Default)]
pub(super) struct Check {
    text: String,
    reading: Option<Together>,
}

impl Check {
    pub(super) fn of(reading: Together) -> Self {
        Self { text: reading_text(reading.light()), reading: Some(reading) }
    }

    /// Returns what is wrong with its text, once the user has left it.
    pub(super) fn edit(&mut self, ui: &mut Ui) -> Option<String> {
        let is_faulty = self.reading.is_none() && !self.text.is_empty();
        let hint = "x y Y, as a check";
        let response = reading_box(ui, "Reading of all", hint, &mut self.text, is_faulty);
        if response.changed() {
            self.reading = calibration::parse_reading(&self.text).ok().map(Together::of_all);
        }
        calibration::parse_reading(&self.text).err().filter(|_| is_faulty && !response.has_focus())
    }

    /// Says how far the reading is from the sum of those of `fixture`.
    pub(super) fn show_error(&self, ui: &mut Ui, fixture: &Fixture) {
        let Some(reading) = &self.reading else { return };
        let theme = Theme::of(ui);
        let text = match reading.deviation(fixture) {
            Some(deviation) => {
                let colour = if deviation.is_small() { theme.good } else { theme.warning };
                RichText::new(deviation.to_string()).color(colour)
            }
            None => weak("The check needs a reading of each LED."),
        };
        paragraph(ui, text);
    }
}
