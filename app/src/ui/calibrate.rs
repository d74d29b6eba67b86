//! Telling ledbench what the selected fixture's LEDs really give: with a meter, or by eye.

use eframe::egui::{Align, Button, ScrollArea, Ui};
use ledbench_core::action::Action;
use ledbench_core::board::{Fixture, FixtureId};
use ledbench_core::colour::{Tone, Wish, calibration};
use ledbench_core::examine;
use ledbench_core::registers::Frame;

use super::colour::no_fixture;
use super::desk::Desk;
use super::files::Errand;
use super::intent::Intent;
use super::theme::GAP;
use super::tint;
use super::widgets::{
    Entry, Slider, bar, form, line, mono, paragraph, primary, segmented, strong, text_cell, weak,
};

const NAME_WIDTH: f32 = 76.0;
/// A gain is this many hundredths at least.
const LEAST_GAIN: f64 = 20.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Method {
    #[default]
    Meter,
    Eye,
}

#[derive(Debug, Default)]
pub(super) struct CalibratePane {
    method: Method,
    draft: Option<Draft>,
    /// The window takes this every frame, so that no LED stays lit for a hidden pane.
    pub(super) was_drawn: bool,
}

/// Work on one fixture that is not yet in the board.
#[derive(Debug)]
struct Draft {
    id: FixtureId,
    /// The fixture as the board had it when this draft was begun, or last changed it.
    known: Fixture,
    fixture: Fixture,
    gains: Vec<f64>,
    /// The emitter that is lit alone, and the registers as they were before.
    lit: Option<(usize, Frame)>,
    /// The colour that the fixture had when no emitter was last lit alone.
    wish: Option<Wish>,
}

impl Draft {
    fn new(id: FixtureId, fixture: &Fixture) -> Self {
        let gains = vec![1.0; fixture.emitters.len()];
        Self { id, known: fixture.clone(), fixture: fixture.clone(), gains, lit: None, wish: None }
    }

    fn restore(&mut self, desk: &mut Desk) {
        self.lit.take().into_iter().for_each(|(_, before)| desk.send(Action::Write(before)));
    }

    fn store(&mut self, desk: &mut Desk, fixture: Fixture) {
        let mut board = desk.board().clone();
        (self.known, board.fixtures[self.id.0]) = (fixture.clone(), fixture);
        desk.send(Action::EditBoard(Box::new(board)));
    }
}

impl CalibratePane {
    /// What puts the chips back, if an emitter is lit alone. The pane then forgets that it is.
    pub(super) fn take_restoring(&mut self) -> Option<Action> {
        self.draft.as_mut()?.lit.take().map(|(_, before)| Action::Write(before))
    }

    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        self.was_drawn = true;
        let selected = desk.fixture();
        let is_stale =
            |draft: &mut Draft| desk.bench.is_idle() && selected != Some((draft.id, &draft.known));
        if let Some(mut stale) = self.draft.take_if(is_stale) {
            stale.restore(desk);
        }
        let Some((id, fixture)) = selected else { return no_fixture(ui, desk) };
        ui.set_max_width(ui.available_width().min(620.0));

        let is_measured = fixture.emitters.iter().any(|emitter| emitter.measured.is_some());
        let title = |ui: &mut Ui| {
            line(ui, strong(&fixture.name));
            line(ui, weak(if is_measured { "calibrated" } else { "typical LEDs" }));
        };
        let methods = [(Method::Meter, "Meter"), (Method::Eye, "By eye")];
        if let ((), Some(method)) =
            bar(ui, title, |ui| segmented(ui, "Method", Some(self.method), methods))
        {
            self.method = method;
            self.draft.take().iter_mut().for_each(|draft| draft.restore(desk));
        }
        let draft = self.draft.get_or_insert_with(|| Draft::new(id, fixture));
        if draft.id != id {
            return;
        }
        if draft.lit.is_none() {
            draft.wish = Some(desk.bench.wish(id)).filter(|wish| wish.brightness > 0.0);
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| match self.method {
            Method::Meter => by_meter(ui, desk, draft),
            Method::Eye => by_eye(ui, desk, draft),
        });
    }
}

fn by_meter(ui: &mut Ui, desk: &mut Desk, draft: &mut Draft) {
    paragraph(
        ui,
        weak(
            "Light each LED, and type or paste the meter's x y Y. With no meter, type the data sheet's figures, such as 625nm 800mcd.",
        ),
    );
    ui.add_space(GAP);
    for index in 0..draft.fixture.emitters.len() {
        ui.push_id(index, |ui| ui.horizontal(|ui| reading_row(ui, desk, draft, index)));
    }
    let is_complete = draft.fixture.emitters.iter().all(|emitter| emitter.measured.is_some());
    let checked = calibration::check(&draft.fixture);
    if let (true, Err(why)) = (is_complete, &checked) {
        form::error(ui, why);
    }
    ui.add_space(GAP / 2.0);
    ui.horizontal_wrapped(|ui| {
        let can_keep = is_complete && checked.is_ok() && draft.fixture != draft.known;
        let keep = if can_keep { primary(ui, "Use these") } else { Button::new("Use these") };
        if ui.add_enabled(can_keep, keep).clicked() {
            draft.restore(desk);
            draft.store(desk, draft.fixture.clone());
            draft
                .wish
                .into_iter()
                .for_each(|wish| desk.send(Action::Colour { fixture: draft.id, wish }));
        }
        if ui.button("Import CSV…").clicked() {
            desk.send(Intent::AskForPath(Errand::ImportCalibration(draft.id)));
        }
        let has_any = draft.known.emitters.iter().any(|emitter| emitter.measured.is_some());
        if ui
            .add_enabled(has_any, Button::new("Forget"))
            .on_hover_text("Go back to typical LEDs")
            .clicked()
        {
            draft.fixture.emitters.iter_mut().for_each(|emitter| emitter.measured = None);
            draft.store(desk, draft.fixture.clone());
        }
    });
}

fn reading_row(ui: &mut Ui, desk: &mut Desk, draft: &mut Draft, index: usize) {
    let emitter = draft.fixture.emitters[index];
    let word = emitter.colour.word();
    text_cell(ui, NAME_WIDTH, Align::Min, strong(word).color(tint::ink(ui, Some(emitter.colour))));
    let is_lit = draft.lit.as_ref().is_some_and(|(lit, _)| *lit == index);
    let button =
        ui.add(Button::new("Light").selected(is_lit)).accessible_name(format!("Light {word}"));
    if button.on_hover_text("Turn this LED fully on, and every other off").clicked() {
        if is_lit {
            draft.restore(desk);
        } else {
            let before =
                draft.lit.take().map_or_else(|| desk.bench.live_frame(), |(_, before)| before);
            draft.lit = Some((index, before));
            desk.send(examine::light_fully(desk.bench, emitter.chip, emitter.channel));
        }
    }
    let shown = emitter
        .measured
        .map(|light| format!("{:.4} {:.4} {:.4}", light.x, light.y, light.luminance));
    let name = format!("Reading of {word}");
    if let Some(light) = Entry::new(&name, shown.unwrap_or_default(), ui.available_width())
        .show(ui, calibration::parse_reading)
    {
        draft.fixture.emitters[index].measured = Some(light);
    }
}

fn by_eye(ui: &mut Ui, desk: &mut Desk, draft: &mut Draft) {
    paragraph(ui, weak("Turn down whichever colour stands out, until the LED looks white."));
    let mut shows_white = ui.button("Show white").clicked();
    for (index, emitter) in draft.fixture.emitters.clone().into_iter().enumerate() {
        ui.push_id(index, |ui| {
            ui.horizontal(|ui| {
                let (word, colour) = (emitter.colour.word(), tint::ink(ui, Some(emitter.colour)));
                text_cell(ui, NAME_WIDTH, Align::Min, strong(word).color(colour));
                let (name, percent) =
                    (format!("Gain of {word}"), (draft.gains[index] * 100.0).round());
                let slider = Slider {
                    name: &name,
                    value: Some(percent - LEAST_GAIN),
                    most: 100.0 - LEAST_GAIN,
                    colour,
                };
                if let Some(step) = slider.show(ui, ui.available_width() - 48.0 - GAP) {
                    draft.gains[index] = (step + LEAST_GAIN) / 100.0;
                    draft.store(desk, calibration::trimmed(&draft.fixture, &draft.gains));
                    shows_white = true;
                }
                text_cell(ui, 48.0, Align::Max, mono(format!("{percent} %")));
            })
        });
    }
    if shows_white {
        desk.send(Action::Colour {
            fixture: draft.id,
            wish: Wish { tone: Tone::Srgb([1.0; 3]), brightness: 1.0 },
        });
    }
}
