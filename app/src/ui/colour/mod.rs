//! The colour picker of the selected fixture.

mod channels;
mod readout;
mod wheel;

use eframe::egui::{Align, ScrollArea, Ui, UiBuilder, vec2};
use ledbench_core::action::Action;
use ledbench_core::board::{Fixture, FixtureId};
use ledbench_core::colour::{
    Mixer, Tone, Wish, lightness_from_luminance, luminance_from_lightness,
};
use ledbench_core::units::{parse_number, percent};

use super::command::Command;
use super::desk::Desk;
use super::theme::{GAP, ROW_HEIGHT};
use super::tint;
use super::widgets::{Entry, Slider, bar, empty_pane, line, segmented, strong, text_cell, weak};

const LABEL_WIDTH: f32 = 66.0;
const NUMBER_WIDTH: f32 = 66.0;
const READOUT_WIDTH: f32 = 176.0;
const WIDEST: f32 = 760.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Picker {
    #[default]
    Wheel,
    Channels,
}

#[derive(Debug, Default)]
pub(super) struct ColourPane {
    picker: Picker,
}

/// A fixture and its colour, worked out once a frame.
struct Subject<'a> {
    id: FixtureId,
    fixture: &'a Fixture,
    mixer: Mixer,
    duties: Vec<f64>,
    wish: Wish,
    /// The wish as sRGB at full value, with all its dimness in `level`.
    srgb: [f64; 3],
    level: f64,
}

impl Subject<'_> {
    fn wishing(&self, tone: Tone, brightness: f64) -> Action {
        Action::Colour { fixture: self.id, wish: Wish { tone, brightness } }
    }

    /// Picking a colour for a dark fixture is a wish to see it.
    fn toned(&self, tone: Tone) -> Action {
        self.wishing(tone, if self.level > 0.0 { self.level } else { 1.0 })
    }

    fn dimmed(&self, level: f64) -> Action {
        let is_srgb = matches!(self.wish.tone, Tone::Srgb(_));
        self.wishing(if is_srgb { Tone::Srgb(self.srgb) } else { self.wish.tone }, level)
    }
}

impl ColourPane {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let Some((id, fixture)) = desk.fixture() else { return no_fixture(ui, desk) };
        let (mixer, wish) = (Mixer::new(fixture), desk.bench.wish(id));
        let (srgb, level) = mixer.as_picked(wish);
        let duties = desk.bench.duties(id);
        let subject = Subject { id, fixture, mixer, duties, wish, srgb, level };

        let channels_height = (fixture.emitters.len() + 1) as f32 * (ROW_HEIGHT + GAP / 2.0);
        let has_room_for_both = ui.available_height() > 360.0 + channels_height;
        let spare = vec2((ui.available_width() - WIDEST).max(0.0) / 2.0, 0.0);
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(ui.max_rect().shrink2(spare)));
        self.header(ui, fixture, has_room_for_both);
        let height = ui.available_height();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| match self.picker {
            _ if has_room_for_both => {
                wheel_picker(ui, desk, &subject, height - channels_height);
                ui.separator();
                channels::show(ui, desk, &subject);
            }
            Picker::Wheel => wheel_picker(ui, desk, &subject, height),
            Picker::Channels => channels::show(ui, desk, &subject),
        });
    }

    fn header(&mut self, ui: &mut Ui, fixture: &Fixture, shows_both: bool) {
        let title = |ui: &mut Ui| {
            line(ui, strong(&fixture.name));
            line(ui, weak(fixture.kind()));
        };
        bar(ui, title, |ui| {
            let pickers = [(Picker::Wheel, "Wheel"), (Picker::Channels, "Channels")];
            if !shows_both && let Some(picker) = segmented(ui, "Picker", Some(self.picker), pickers)
            {
                self.picker = picker;
            }
        });
    }
}

fn no_fixture(ui: &mut Ui, desk: &mut Desk) {
    match desk.chip() {
        Some((_, chip)) => {
            let text = format!(
                "{} has no fixture.\nGroup its LEDs into one to pick their colour.",
                chip.name
            );
            empty_pane(ui, desk, &text, Command::AddFixture);
        }
        None => empty_pane(ui, desk, "Add a chip, then a fixture on it.", Command::AddChip),
    }
}

fn wheel_picker(ui: &mut Ui, desk: &mut Desk, subject: &Subject, height: f32) {
    let room = ui.available_width() - READOUT_WIDTH - 2.0 * GAP;
    let diameter = room.min(height - ROW_HEIGHT - 1.5 * GAP).clamp(96.0, 420.0);
    ui.add_space(GAP / 2.0);
    ui.horizontal_top(|ui| {
        if let Some(srgb) = wheel::show(ui, subject.srgb, diameter) {
            desk.send(subject.toned(Tone::Srgb(srgb)));
        }
        ui.add_space(GAP);
        ui.vertical(|ui| readout::show(ui, desk, subject, diameter));
    });
    ui.add_space(GAP / 2.0);
    brightness(ui, desk, subject);
}

/// The slider moves evenly to the eye, and the number is the share of light.
fn brightness(ui: &mut Ui, desk: &mut Desk, subject: &Subject) {
    const STEPS: f64 = 200.0;
    ui.horizontal(|ui| {
        text_cell(ui, LABEL_WIDTH, Align::Min, weak("Brightness"));
        let slider = Slider {
            name: "Brightness slider",
            value: Some((lightness_from_luminance(subject.level) * STEPS).round()),
            most: STEPS,
            colour: tint::legible(ui, tint::from_srgb(subject.srgb)),
        };
        let slid = slider.show(ui, ui.available_width() - NUMBER_WIDTH - GAP);
        let entry = Entry::new("Brightness value", percent(subject.level), NUMBER_WIDTH);
        let typed = entry.show(ui, |text| {
            let share = parse_number(text, "%").map(|percent| percent / 100.0);
            share.filter(|&share| share <= 1.0).ok_or("Write 0 % to 100 %.".into())
        });
        if let Some(level) = slid.map(|step| luminance_from_lightness(step / STEPS)).or(typed) {
            desk.send(subject.dimmed(level));
        }
    });
}
