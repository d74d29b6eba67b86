//! Trimming a fixture's white by eye.

use eframe::egui::{Align, Ui};
use ledbench_core::action::Action;
use ledbench_core::board::{Fixture, FixtureId};
use ledbench_core::colour::{Tone, Wish};
use ledbench_core::internal::calibration;

use super::NAME_WIDTH;
use crate::ui::context::PaneContext;
use crate::ui::theme::GAP;
use crate::ui::tint;
use crate::ui::widgets::{Slider, mono, paragraph, strong, text_cell, weak};

/// A gain is this many hundredths at least.
const LEAST_GAIN: f64 = 20.0;
const WHITE: Wish = Wish { tone: Tone::Srgb([1.0; 3]), brightness: 1.0 };

#[derive(Debug)]
pub(super) struct Trim {
    id: FixtureId,
    untrimmed: Fixture,
    /// The fixture as the last move of a slider left it.
    trimmed: Fixture,
    gains: Vec<f64>,
}

impl Trim {
    pub(super) fn new(id: FixtureId, fixture: &Fixture) -> Self {
        let gains = vec![1.0; fixture.emitters.len()];
        Self { id, untrimmed: fixture.clone(), trimmed: fixture.clone(), gains }
    }

    /// Whether it is work on this fixture, and nothing else has changed that since.
    pub(super) fn is_of(&self, id: FixtureId, fixture: &Fixture) -> bool {
        (self.id, &self.trimmed) == (id, fixture)
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        paragraph(ui, weak("Turn down whichever colour stands out, until the LED looks white."));
        cx.on_click(ui.button("Show white"), Action::Colour { fixture: self.id, wish: WHITE });
        for index in 0..self.gains.len() {
            let row = ui.push_id(index, |ui| ui.horizontal(|ui| self.gain_row(ui, index)).inner);
            let Some(gain) = row.inner else { continue };
            self.gains[index] = gain;
            self.trimmed = calibration::trimmed(&self.untrimmed, &self.gains);
            let edited = cx.edit_fixture(self.id, |own| super::copy_readings(&self.trimmed, own));
            if let Some(fixture) = edited {
                cx.send(Action::Colour { fixture, wish: WHITE });
            }
        }
    }

    fn gain_row(&self, ui: &mut Ui, index: usize) -> Option<f64> {
        let emitter = self.untrimmed.emitters[index];
        let (word, colour) = (emitter.colour.word(), tint::ink(ui, Some(emitter.colour)));
        text_cell(ui, NAME_WIDTH, Align::Min, strong(word).color(colour));
        let (name, percent) = (format!("Gain of {word}"), (self.gains[index] * 100.0).round());
        let value = Some(percent - LEAST_GAIN);
        let slider = Slider { name: &name, value, most: 100.0 - LEAST_GAIN, colour };
        let step = slider.show(ui, ui.available_width() - 48.0 - GAP);
        text_cell(ui, 48.0, Align::Max, mono(format!("{percent} %")));
        step.map(|step| (step + LEAST_GAIN) / 100.0)
    }
}
