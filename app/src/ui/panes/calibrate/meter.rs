//! Lighting each LED alone, and taking a meter's reading of it.

use eframe::egui::{Align, Button, TextEdit, Ui};
use ledbench_core::action::Action;
use ledbench_core::board::{Fixture, FixtureId};
use ledbench_core::colour::{Wish, calibration};
use ledbench_core::examine;

use super::{NAME_WIDTH, copy_readings};
use crate::ui::context::PaneContext;
use crate::ui::shared::{FileRequest, Intent, RestorePoint};
use crate::ui::store::Readings;
use crate::ui::theme::{GAP, MONO, Theme};
use crate::ui::tint;
use crate::ui::widgets::{form, paragraph, primary, select_all_on_entry, strong, text_cell, weak};

const HELP: &str = "Light each LED, and type or paste the colour meter's CIE x, y and Y. With no meter, type the \
                    data sheet's figures, such as 625nm 800mcd.";

#[derive(Debug, Default)]
pub(super) struct Meter {
    /// It counts as it is typed, so that the buttons are right before the box is left.
    pub(super) typed: Readings,
    lit: Option<Lit>,
}

/// An emitter that is lit alone.
#[derive(Debug)]
struct Lit {
    fixture: FixtureId,
    emitter: usize,
    before: RestorePoint,
    /// The fixture's colour before.
    wish: Wish,
}

impl Meter {
    pub(super) fn take_restoring(&mut self) -> Option<Action> {
        self.lit.take().map(|lit| lit.before.into_action())
    }

    pub(super) fn restore_point(&self) -> Option<&RestorePoint> {
        self.lit.as_ref().map(|lit| &lit.before)
    }

    /// Puts the chips back if an emitter of any fixture but `kept` is lit alone.
    pub(super) fn put_out_unless_on(&mut self, cx: &mut PaneContext, kept: Option<FixtureId>) {
        if let Some(lit) = self.lit.take_if(|lit| Some(lit.fixture) != kept) {
            cx.send(lit.before.into_action());
        }
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut PaneContext,
        id: FixtureId,
        fixture: &Fixture,
    ) {
        paragraph(ui, weak(HELP));
        ui.add_space(GAP);
        let mut complaint = None;
        for index in 0..fixture.emitters.len() {
            let row = |ui: &mut Ui| {
                self.light_button(ui, cx, (id, fixture), index);
                self.reading_box(ui, fixture, index)
            };
            complaint = complaint.or(ui.push_id(index, |ui| ui.horizontal(row).inner).inner);
        }
        let measured = self.with_readings(fixture);
        let checked = measured.as_ref().map(calibration::check);
        let usable = measured.filter(|own| own != fixture && checked == Some(Ok(())));
        ui.add_space(GAP / 2.0);
        ui.horizontal_wrapped(|ui| self.buttons(ui, cx, (id, fixture), usable));
        // Below the buttons, so that they stay where they are.
        if let Some(why) = complaint.or(checked.and_then(Result::err)) {
            form::error(ui, &why);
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

    fn buttons(
        &mut self,
        ui: &mut Ui,
        cx: &mut PaneContext,
        (id, fixture): (FixtureId, &Fixture),
        usable: Option<Fixture>,
    ) {
        let keep =
            if usable.is_some() { primary(ui, "Use these") } else { Button::new("Use these") };
        if ui.add_enabled(usable.is_some(), keep).clicked()
            && let Some(measured) = usable
        {
            let wish = self.lit.as_ref().map_or_else(|| cx.bench.wish(id), |lit| lit.wish);
            self.put_out_unless_on(cx, None);
            self.typed.remove(&fixture.name);
            let edited = cx.edit_fixture(id, |own| copy_readings(&measured, own));
            if let Some(fixture) = edited.filter(|_| wish.brightness > 0.0) {
                cx.send(Action::Colour { fixture, wish });
            }
        }
        if ui.button("Import CSV…").clicked()
            && let Some((id, _)) = cx.fixture_to_edit(id)
        {
            cx.send(Intent::AskForPath(FileRequest::ImportCalibration(id)));
        }
        let has_any = fixture.emitters.iter().any(|emitter| emitter.measured.is_some());
        let forget = ui.add_enabled(has_any, Button::new("Forget"));
        if forget.on_hover_text("Drop the readings, and assume typical LEDs again").clicked() {
            self.typed.remove(&fixture.name);
            cx.edit_fixture(id, |own| own.emitters.iter_mut().for_each(|e| e.measured = None));
        }
    }

    fn light_button(
        &mut self,
        ui: &mut Ui,
        cx: &mut PaneContext,
        (id, fixture): (FixtureId, &Fixture),
        index: usize,
    ) {
        let emitter = fixture.emitters[index];
        let (word, ink) = (emitter.colour.word(), tint::ink(ui, Some(emitter.colour)));
        text_cell(ui, NAME_WIDTH, Align::Min, strong(word).color(ink));
        let is_lit = self.lit.as_ref().is_some_and(|lit| lit.emitter == index);
        let button =
            ui.add(Button::new("Light").selected(is_lit)).accessible_name(format!("Light {word}"));
        if !button.on_hover_text("Turn this LED fully on, and every other off").clicked() {
            return;
        }
        if is_lit {
            return self.put_out_unless_on(cx, None);
        }
        let first = || {
            let (before, wish) = (RestorePoint::of(cx.bench), cx.bench.wish(id));
            Lit { fixture: id, emitter: index, before, wish }
        };
        self.lit.get_or_insert_with(first).emitter = index;
        cx.send(examine::light_fully(cx.bench, emitter.chip, emitter.channel));
    }

    /// Returns what is wrong with its text, once the user has left it.
    fn reading_box(&mut self, ui: &mut Ui, fixture: &Fixture, index: usize) -> Option<String> {
        let emitter = fixture.emitters[index];
        let known =
            emitter.measured.map(|own| format!("{:.4} {:.4} {:.4}", own.x, own.y, own.luminance));
        let typed = self.typed.get(&fixture.name).and_then(|typed| typed.get(&index));
        let fault = typed
            .filter(|text| !text.is_empty())
            .and_then(|text| calibration::parse_reading(text).err());
        let mut text = typed.cloned().or(known.clone()).unwrap_or_default();

        let theme = Theme::of(ui);
        let edit =
            TextEdit::singleline(&mut text).font(MONO).margin(form::TEXT_MARGIN).char_limit(200);
        let edit = edit.text_color(if fault.is_some() { theme.error } else { theme.strong });
        let output = edit.hint_text("x y Y").desired_width(ui.available_width()).show(ui);
        let response = select_all_on_entry(ui, output, &text);
        if response.changed() {
            let own = self.typed.entry(fixture.name.clone()).or_default();
            own.insert(index, text);
            own.retain(|&other, text| other != index || *text != known.clone().unwrap_or_default());
            self.typed.retain(|_, own| !own.is_empty());
        }
        let response = response.accessible_name(format!("Reading of {}", emitter.colour.word()));
        fault.filter(|_| !response.has_focus())
    }
}
