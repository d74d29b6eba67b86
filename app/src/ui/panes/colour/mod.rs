//! The colour pickers of the selected fixture, and the LEDs of the selected chip one by one.

mod channels;
mod cie;
mod leds;
mod options;
mod readout;
mod subject;
mod swatches;
mod wheel;
mod white;

use eframe::egui::{Align, ScrollArea, Ui, UiBuilder, vec2};
use ledbench_chips::ChipId;
use ledbench_core::board::FixtureId;
use ledbench_core::colour::{Tone, lightness_from_luminance, luminance_from_lightness};
use ledbench_core::internal::percent;
use leds::LedsPage;
use lucide_icons::Icon;
use subject::Subject;
use swatches::Comparison;

use crate::ui::context::PaneContext;
use crate::ui::controls::no_fixture;
use crate::ui::theme::{GAP, ROW_HEIGHT};
use crate::ui::tint;
use crate::ui::widgets::{Entry, Slider, bar, choose, icon_button, line, strong, text_cell, weak};

const LABEL_WIDTH: f32 = 66.0;
const NUMBER_WIDTH: f32 = 66.0;
const READOUT_WIDTH: f32 = 176.0;
/// In a pane narrower than this, the figures go below the picker and leave it their room.
const NARROW_BELOW: f32 = 400.0;
const NARROW_READOUT_WIDTH: f32 = 122.0;
const WIDEST: f32 = 760.0;
/// From here on there is room for the wheel and the diagram side by side.
const WIDE_FROM: f32 = 1000.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Picker {
    #[default]
    Wheel,
    White,
    Cie,
    Channels,
}

#[derive(Debug, Default)]
pub(super) struct ColourPane {
    picker: Picker,
    comparison: Option<(FixtureId, Comparison)>,
    leds: LedsPage,
    /// The chip whose LEDs are on show instead of the pickers.
    leds_of: Option<ChipId>,
}

impl ColourPane {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let Some((chip, _)) = cx.chip() else { return no_fixture(ui, cx) };
        let is_bare = |channel| cx.board().emitter_on(chip, channel).is_none();
        // The LEDs stay on show until a fixture or another chip is selected.
        self.leds_of = match cx.selection.channel {
            Some(channel) if is_bare(channel) => Some(chip),
            Some(_) => self.leds_of.filter(|&own| own == chip),
            None => None,
        };
        if let Some(subject) = Subject::selected(cx).filter(|_| self.leds_of.is_none()) {
            self.pickers(ui, cx, &subject);
        } else {
            self.leds.show(ui, cx);
        }
    }

    fn pickers(&mut self, ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
        let is_narrow = ui.available_width() < NARROW_BELOW;
        let is_wide = ui.available_width() >= WIDE_FROM && ui.available_height() >= 480.0;
        let spare = if is_wide { 0.0 } else { (ui.available_width() - WIDEST).max(0.0) / 2.0 };
        let ui =
            &mut ui.new_child(UiBuilder::new().max_rect(ui.max_rect().shrink2(vec2(spare, 0.0))));
        self.header(ui, cx, subject, is_wide);

        let margin = if is_narrow { 0.0 } else { 1.5 * GAP };
        let height = ui.available_height() - 2.0 * ROW_HEIGHT - margin;
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            match self.picker {
                _ if is_wide => every_picker(ui, cx, subject, height),
                Picker::Channels => return channels::show(ui, cx, subject),
                picker => one_picker(ui, cx, subject, picker, height, is_narrow),
            }
            brightness(ui, cx, subject);
            self.comparison.take_if(|(id, _)| *id != subject.id);
            let (_, comparison) =
                self.comparison.get_or_insert_with(|| (subject.id, Comparison::default()));
            ui.horizontal_wrapped(|ui| {
                if !is_narrow {
                    ui.label(weak("Compare")).accessible_name("Compare two colours");
                }
                comparison.show(ui, cx, subject);
                swatches::show(ui, cx, subject);
            });
            if is_narrow {
                readout::figures(ui, cx, subject);
            }
        });
    }

    fn header(&mut self, ui: &mut Ui, cx: &mut PaneContext, subject: &Subject, shows_all: bool) {
        let channels = if ui.available_width() < NARROW_BELOW { "Raw" } else { "Channels" };
        let title = |ui: &mut Ui| {
            line(ui, strong(&subject.fixture.name));
            match subject.linked.len() {
                _ if ui.available_width() < 40.0 => {}
                0 => drop(line(ui, weak(subject.fixture.kind()))),
                count => drop(line(ui, weak(format!("+{count}")))),
            }
        };
        bar(ui, title, |ui| {
            ui.spacing_mut().button_padding.x = 4.5;
            options::show(ui, cx, subject);
            if icon_button(ui, Icon::Lightbulb, "Set each LED").clicked()
                && let Some(first) = subject.fixture.emitters.first()
            {
                if cx.selection.channel.is_none() {
                    cx.selection.pick_channel(cx.board(), first.chip, first.channel);
                }
                self.leds_of = cx.selection.chip;
            }
            ui.spacing_mut().item_spacing.x = GAP / 2.0;
            let pickers = [
                (Picker::Wheel, "Wheel"),
                (Picker::White, "White"),
                (Picker::Cie, "CIE"),
                (Picker::Channels, channels),
            ];
            if !shows_all {
                choose(ui, "Picker", &mut self.picker, pickers);
            }
        });
    }
}

/// `side` is the width of the picker, and the most that it may be high.
fn pick(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject, picker: Picker, side: f32) {
    let column = ui.allocate_ui(vec2(side, 0.0), |ui| {
        ui.vertical(|ui| match picker {
            Picker::White => white::show(ui, subject),
            Picker::Cie => cie::show(ui, subject, side),
            _ => wheel::show(ui, subject.srgb, side).map(Tone::Srgb),
        })
    });
    if let Some(tone) = column.inner.inner {
        cx.send(subject.toned(tone));
    }
}

fn one_picker(
    ui: &mut Ui,
    cx: &mut PaneContext,
    subject: &Subject,
    picker: Picker,
    height: f32,
    is_narrow: bool,
) {
    let readout_width = if is_narrow { NARROW_READOUT_WIDTH } else { READOUT_WIDTH + GAP };
    let room = ui.available_width() - readout_width - GAP;
    let side =
        if picker == Picker::White { room.max(96.0) } else { room.min(height).clamp(96.0, 420.0) };
    let readout = if is_narrow { readout::show_narrow } else { readout::show };
    ui.horizontal_top(|ui| {
        pick(ui, cx, subject, picker, side);
        ui.add_space(if is_narrow { 0.0 } else { GAP });
        ui.vertical(|ui| readout(ui, cx, subject, side.min(height)));
    });
}

fn every_picker(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject, height: f32) {
    let side = ((ui.available_width() - 260.0 - 6.0 * GAP) / 2.0).min(height - 170.0);
    ui.horizontal_top(|ui| {
        for (above, below) in [(Picker::Wheel, Picker::White), (Picker::Cie, Picker::Channels)] {
            ui.vertical(|ui| {
                ui.set_width(side);
                pick(ui, cx, subject, above, side);
                match below {
                    Picker::Channels => channels::show(ui, cx, subject),
                    picker => pick(ui, cx, subject, picker, side),
                }
            });
            ui.add_space(2.0 * GAP);
        }
        ui.vertical(|ui| readout::show(ui, cx, subject, side));
    });
}

/// The slider moves evenly to the eye, and the number is the share of light.
fn brightness(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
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
        let typed = entry.show(ui, readout::parse_share);
        if let Some(level) = slid.map(|step| luminance_from_lightness(step / STEPS)).or(typed) {
            cx.send(subject.wishing(subject.full_tone(), level));
        }
    });
}
