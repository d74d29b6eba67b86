//! Lighting each LED alone, and taking a meter's reading of it.

use std::collections::BTreeMap;

use eframe::egui::{Align, Button, Ui};
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, Fixture, FixtureId};
use ledbench_core::colour::Wish;
use ledbench_core::files::FileError;
use ledbench_core::internal::calibration::MeterFile;
use ledbench_core::internal::{Overlay, calibration, light_together};

use super::check::Check;
use super::files::Files;
use super::reading::{reading_box, reading_text};
use super::{NAME_WIDTH, copy_readings};
use crate::ui::context::PaneContext;
use crate::ui::shared::{FileRequest, Intent};
use crate::ui::store::Readings;
use crate::ui::theme::{GAP, Theme};
use crate::ui::tint;
use crate::ui::widgets::{form, paragraph, primary_if, strong, text_cell, weak};

const HELP: &str = "Light each LED, and type the meter's CIE x, y and Y, or drop its files here. \
                    With no meter, type a data sheet's 625nm 800mcd.";

#[derive(Debug, Default)]
pub(super) struct Meter {
    /// It counts as it is typed, so that the buttons are right before the box is left.
    pub(super) typed: Readings,
    lit: Option<Lit>,
    files: Option<Files>,
    /// By the fixture's name.
    checks: BTreeMap<String, Check>,
}

/// An emitter that is lit alone, or all of a fixture's.
#[derive(Debug)]
struct Lit {
    fixture: FixtureId,
    /// `None` for all.
    emitter: Option<usize>,
    /// The fixture's colour before.
    wish: Wish,
}

impl Meter {
    /// Gives up the test light, unless it is of the fixture `kept` and still on show.
    pub(super) fn put_out_unless_on(&mut self, bench: &Bench, kept: Option<FixtureId>) {
        let is_on_show = bench.overlay() == Some(Overlay::TestLight) || bench.has_waiting_action();
        self.lit.take_if(|lit| !is_on_show || Some(lit.fixture) != kept);
    }

    /// Returns `fixture` with the readings in `files`, which replace what was typed for the same LEDs.
    pub(super) fn take_files(
        &mut self,
        files: Vec<MeterFile>,
        fixture: &Fixture,
        board: &Board,
    ) -> Result<Fixture, FileError> {
        let files = Files::after(self.files.as_ref(), files, fixture, board)?;
        let imported = &self.files.insert(files).imported;
        if let Some(together) = &imported.together {
            self.checks.insert(fixture.name.clone(), Check::of(together.clone()));
        }
        if let Some(typed) = self.typed.get_mut(&fixture.name) {
            typed.retain(|&at, _| fixture.emitters.get(at) == imported.fixture.emitters.get(at));
        }
        self.typed.retain(|_, own| !own.is_empty());
        Ok(imported.fixture.clone())
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let Some((_, fixture)) = cx.fixture() else { return };
        paragraph(ui, weak(HELP));
        ui.add_space(GAP);
        let mut complaint = None;
        for index in 0..fixture.emitters.len() {
            let row = |ui: &mut Ui| {
                self.light_button(ui, cx, Some(index));
                self.reading_box(ui, fixture, index)
            };
            complaint = complaint.or(ui.push_id(index, |ui| ui.horizontal(row).inner).inner);
        }
        if fixture.emitters.len() > 1 {
            let row = |ui: &mut Ui| {
                self.light_button(ui, cx, None);
                self.checks.entry(fixture.name.clone()).or_default().edit(ui)
            };
            complaint = complaint.or(ui.push_id("all", |ui| ui.horizontal(row).inner).inner);
        }
        let measured = self.with_readings(fixture);
        let checked = measured.as_ref().map(calibration::check);
        let usable = measured.filter(|own| own != fixture && checked == Some(Ok(())));
        ui.add_space(GAP / 2.0);
        ui.horizontal_wrapped(|ui| self.buttons(ui, cx, usable));
        cx.holds_light |= self.lit.is_some();
        // Below the buttons, so that they stay where they are.
        if let Some(why) = complaint.or(checked.and_then(Result::err)) {
            form::error(ui, &why);
        }
        if let Some(check) = self.checks.get(&fixture.name) {
            check.show_error(ui, self.sound_readings(fixture).as_ref().unwrap_or(fixture));
        }
        if let Some(files) = self.files.as_ref().filter(|files| files.gave(fixture)) {
            for note in &files.imported.notes {
                paragraph(ui, weak(note).small());
            }
        }
    }

    /// `fixture` with the typed readings, if they could be used.
    pub(super) fn sound_readings(&self, fixture: &Fixture) -> Option<Fixture> {
        self.with_readings(fixture).filter(|measured| calibration::check(measured).is_ok())
    }

    /// `fixture` with the typed readings, if every emitter then has a sound one.
    fn with_readings(&self, fixture: &Fixture) -> Option<Fixture> {
        let (mut measured, typed) = (fixture.clone(), self.typed.get(&fixture.name));
        for (index, emitter) in measured.emitters.iter_mut().enumerate() {
            emitter.measured = Some(match typed.and_then(|typed| typed.get(&index)) {
                Some(text) => calibration::parse_reading(text).ok()?,
                None => emitter.measured?,
            });
        }
        Some(measured)
    }

    fn buttons(&mut self, ui: &mut Ui, cx: &mut PaneContext, usable: Option<Fixture>) {
        let Some((id, fixture)) = cx.fixture() else { return };
        if primary_if(ui, usable.is_some(), "Use these").clicked()
            && let Some(measured) = usable
        {
            let wish = self.lit.take().map_or_else(|| cx.bench.wish(id), |lit| lit.wish);
            self.typed.remove(&fixture.name);
            let edited = cx.edit_fixture(id, |own| copy_readings(&measured, own));
            if let Some(fixture) = edited.filter(|_| wish.brightness > 0.0) {
                cx.send(Action::Colour { fixture, wish });
            }
        }
        if ui.button("Import…").clicked()
            && let Some((id, _)) = cx.fixture_to_edit(id)
        {
            cx.send(Intent::AskForPath(FileRequest::ImportCalibration(id)));
        }
        let has_any = fixture.emitters.iter().any(|emitter| emitter.measured.is_some());
        let forget = ui.add_enabled(has_any, Button::new("Forget"));
        if forget.on_hover_text("Drop the readings, and assume typical LEDs again").clicked() {
            self.typed.remove(&fixture.name);
            self.checks.remove(&fixture.name);
            cx.edit_fixture(id, |own| *own = own.unmeasured());
        }
    }

    fn light_button(&mut self, ui: &mut Ui, cx: &mut PaneContext, index: Option<usize>) {
        let Some((id, fixture)) = cx.fixture() else { return };
        let emitters = index.map_or(&fixture.emitters[..], |at| &fixture.emitters[at..=at]);
        let colour = index.map(|at| fixture.emitters[at].colour);
        let word = colour.map_or("all", |colour| colour.word());
        let ink = if colour.is_some() { tint::ink(ui, colour) } else { Theme::of(ui).text };
        text_cell(ui, NAME_WIDTH, Align::Min, strong(word).color(ink));
        let is_lit = self.lit.as_ref().is_some_and(|lit| lit.emitter == index);
        let button =
            ui.add(Button::new("Light").selected(is_lit)).accessible_name(format!("Light {word}"));
        let which = if index.is_some() { "this LED" } else { "this fixture's LEDs" };
        if !button.on_hover_text(format!("Turn {which} fully on, and every other off")).clicked() {
            return;
        }
        if is_lit {
            return self.lit = None;
        }
        let first = || Lit { fixture: id, emitter: index, wish: cx.bench.wish(id) };
        self.lit.get_or_insert_with(first).emitter = index;
        let leds: Vec<_> = emitters.iter().map(|emitter| (emitter.chip, emitter.channel)).collect();
        cx.send(light_together(cx.bench, &leds).shown_as(Overlay::TestLight));
    }

    /// Returns what is wrong with its text, once the user has left it.
    fn reading_box(&mut self, ui: &mut Ui, fixture: &Fixture, index: usize) -> Option<String> {
        let emitter = fixture.emitters[index];
        let known = emitter.measured.map(reading_text);
        let typed = self.typed.get(&fixture.name).and_then(|typed| typed.get(&index));
        let fault = typed
            .filter(|text| !text.is_empty())
            .and_then(|text| calibration::parse_reading(text).err());
        let mut text = typed.cloned().or(known.clone()).unwrap_or_default();

        let name = format!("Reading of {}", emitter.colour.word());
        let response = reading_box(ui, &name, "x y Y", &mut text, fault.is_some());
        if response.changed() {
            let own = self.typed.entry(fixture.name.clone()).or_default();
            own.insert(index, text);
            own.retain(|&other, text| other != index || *text != known.clone().unwrap_or_default());
            self.typed.retain(|_, own| !own.is_empty());
        }
        fault.filter(|_| !response.has_focus())
    }
}
