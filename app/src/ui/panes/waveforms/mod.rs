//! The selected chip's pins on one time axis, simulated from its registers.

mod axis;
mod cursors;
mod lanes;
mod plot;
mod timebase;
mod trace;

use std::ops::Range;

use cursors::Cursors;
use eframe::egui::{Popup, Rect, RichText, Ui};
use ledbench_chips::{Chip, ChipId, Generator, Time};
use ledbench_core::bench::Bench;
use ledbench_core::board::SceneSpan;
use lucide_icons::Icon;
use timebase::{Preset, Timebase};
use trace::Quantity;

use crate::ui::context::PaneContext;
use crate::ui::controls::{empty_pane, menu_item};
use crate::ui::shared::Command;
use crate::ui::theme::{GAP, Theme};
use crate::ui::widgets::{bar, icon, icon_button, line, mono, segmented, weak};

#[derive(Debug, Default)]
pub(in crate::ui) struct WaveformsPane {
    timebase: Timebase,
    cursors: Cursors,
    quantity: Quantity,
    /// Where it was last drawn.
    pub(in crate::ui) area: Option<Rect>,
}

impl WaveformsPane {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let bench = cx.bench;
        let Some(((id, chip), model)) = cx.chip().and_then(|c| Some((c, bench.model(c.0)?))) else {
            return empty_pane(ui, cx, "Add a chip to see what its pins do.", Command::AddChip);
        };
        self.timebase.suit(chip.part());
        self.area = Some(ui.max_rect().expand(GAP / 2.0));

        let view = self.timebase.view(model, bench.now());
        let between = self.cursors.reading(&view);
        let tools = |ui: &mut Ui| {
            self.tools(ui, model, bench.now());
            basis(ui, bench, id, model);
        };
        bar(ui, tools, |ui| {
            Popup::menu(&icon_button(ui, Icon::Download, "Save the waveforms")).show(|ui| {
                menu_item(ui, cx, Command::SaveWaveforms);
                menu_item(ui, cx, Command::SavePicture);
            });
            ui.label(mono(between)).on_hover_text(cursors::HELP);
        });
        self.plot(ui, cx, id, chip, model);
    }

    /// Turns to the span that a scene asks for, or back to the usual one.
    pub(in crate::ui) fn show_span(&mut self, span: Option<SceneSpan>) {
        let preset = match span {
            Some(SceneSpan::Dim) => Preset::Dim,
            Some(SceneSpan::Blink) => Preset::Blink,
            Some(SceneSpan::Pwm0) => Preset::Generator(Generator::Zero),
            Some(SceneSpan::Pwm1) => Preset::Generator(Generator::One),
            Some(SceneSpan::History) => Preset::History,
            _ => Preset::Carrier,
        };
        (self.timebase, self.cursors) = (Timebase::showing(preset), Cursors::default());
    }

    /// The stretch of the bench's time that shows what is in view.
    pub(in crate::ui) fn window(&self, bench: &Bench, chip: Option<ChipId>) -> Range<Time> {
        let model = chip.and_then(|id| bench.model(id));
        let now = bench.now();
        model.map_or(now..now, |model| self.timebase.view(model, now).recorded_window(model, now))
    }

    fn tools(&mut self, ui: &mut Ui, model: &Chip, now: Time) {
        let presets = Preset::all_for(model.socket().part).map(|preset| (preset, preset.label()));
        if let Some(preset) = segmented(ui, "Span", self.timebase.highlighted(), presets) {
            (self.timebase, self.cursors) = (Timebase::showing(preset), Cursors::default());
        }
        let quantities = [(Quantity::Pin, "Pin"), (Quantity::Light, "Light")];
        let quantity = segmented(ui, "Show", Some(self.quantity), quantities);
        self.quantity = quantity.unwrap_or(self.quantity);

        if self.timebase.highlighted() == Some(Preset::History) {
            let view = self.timebase.view(model, now);
            let (earlier, later) = view.neighbouring_changes(model);
            for (change, picture, name) in [
                (earlier, Icon::SkipBack, "Go to the change before"),
                (later, Icon::SkipForward, "Go to the change after"),
            ] {
                let button =
                    ui.add_enabled_ui(change.is_some(), |ui| icon_button(ui, picture, name));
                if let Some(change) = change.filter(|_| button.inner.clicked()) {
                    self.timebase.centre_on(&view, change);
                }
            }
        }
    }
}

/// Says that the waveforms are not measured, and what the simulation had to guess.
fn basis(ui: &mut Ui, bench: &Bench, id: ChipId, model: &Chip) {
    let mut guesses: Vec<_> = model.assumptions().iter().map(ToString::to_string).collect();
    if !bench.values(id).is_complete(model.socket().part) {
        guesses.push("the registers that were not read hold their defaults".into());
    }
    let word = if bench.is_emulated() { "Simulated" } else { "Predicted, not measured" };
    line(ui, weak(word)).on_hover_text(
        "Worked out from the registers and the data sheet's clock.\n\
         Scroll to zoom, and drag to move.",
    );
    if !guesses.is_empty() {
        let warning = Theme::of(ui).warning;
        ui.label(icon(Icon::TriangleAlert).color(warning));
        line(ui, RichText::new(format!("assumes that {}", guesses.join("; "))).color(warning));
    }
}
