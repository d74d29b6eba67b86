//! Finding the LEDs: one channel lights at a time, and the user says what they see.

use std::collections::BTreeSet;

use eframe::egui::style::ScrollStyle;
use eframe::egui::{Align, Button, Checkbox, ProgressBar, RichText, ScrollArea, Ui};
use ledbench_chips::{Channel, ChipId};
use ledbench_core::action::Action;
use ledbench_core::board::{Board, BoardChip, EmitterColour};
use ledbench_core::examine::{Sighting, Walk};
use ledbench_core::internal::{Overlay, counted};

use crate::ui::context::PaneContext;
use crate::ui::tint;
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::{cell, line, paragraph, weak};

const PINS_IN_A_ROW: usize = 8;
const PIN_WIDTH: f32 = 42.0;
const CHIP_WIDTH: f32 = 120.0;
const LIST_HEIGHT: f32 = 280.0;

type Pins = BTreeSet<(ChipId, Channel)>;

#[derive(Default)]
pub(in crate::ui) struct WalkForm {
    /// `None` until the user has agreed to have LEDs lit.
    walk: Option<Walk>,
    left_out: Pins,
    name: String,
}

impl WalkForm {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        form::title(ui, "Find the LEDs");
        match &mut self.walk {
            None => self.ask_consent(ui, cx),
            Some(walk) if walk.current().is_some() => step(ui, cx, walk, &mut self.name),
            Some(walk) => conclude(ui, cx, walk),
        }
    }

    pub(super) fn has_begun(&self) -> bool {
        self.walk.is_some()
    }

    /// `board` with the LEDs that were seen so far, if there are any.
    pub(super) fn board_so_far(&self, board: &Board) -> Option<Board> {
        let walk = self.walk.as_ref().filter(|_| self.has_sightings())?;
        Some(walk.added_to(board.clone())).filter(|board| board.check().is_ok())
    }

    pub(super) fn has_sightings(&self) -> bool {
        self.walk.as_ref().is_some_and(Walk::has_sightings)
    }

    fn ask_consent(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        let board = cx.board();
        if let Some(caution) = Walk::caution(board) {
            form::caution(ui, &caution);
        }
        ui.label("Untick any pin that must not change state. It is left alone, like those marked as GPIO.");
        let whole = Walk::new(cx.bench);
        // A bar that fades away would hide that there are more chips below.
        ui.spacing_mut().scroll = ScrollStyle::solid();
        ScrollArea::vertical().max_height(LIST_HEIGHT).auto_shrink([false, true]).show(ui, |ui| {
            for pins in whole.channels().chunk_by(|a, b| a.0 == b.0) {
                let (id, _) = pins[0];
                if let Some(chip) = board.chip(id) {
                    ui.separator();
                    tick_boxes(ui, id, chip, pins, &mut self.left_out);
                }
            }
        });
        ui.separator();

        let walk = Walk::leaving_out(cx.bench, &self.left_out);
        let (_, count) = walk.progress();
        ui.label(format!(
            "This lights {}, one at a time, at a quarter of full brightness. Afterwards every \
             register is put back, even if you cancel.",
            counted(count, "channel")
        ));
        for note in walk.notes(board) {
            paragraph(ui, weak(note));
        }
        match form::buttons(ui, "Light the first", count > 0, None) {
            Some(Answer::Confirm) => {
                cx.send(walk.lighting(cx.bench).shown_as(Overlay::TestLight));
                self.walk = Some(walk);
                Flow::Stay
            }
            answer => answer.into(),
        }
    }
}

/// A box for the whole chip, and one for each of its pins. Those not in `offered` are GPIO.
fn tick_boxes(
    ui: &mut Ui,
    id: ChipId,
    chip: &BoardChip,
    offered: &[(ChipId, Channel)],
    left_out: &mut Pins,
) {
    let pins: Vec<_> = chip.part().channels().map(|channel| (id, channel)).collect();
    for (row, pins) in pins.chunks(PINS_IN_A_ROW).enumerate() {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            cell(ui, CHIP_WIDTH, Align::Min, |ui| {
                if row == 0 {
                    chip_box(ui, chip, offered, left_out);
                }
            });
            for pin @ (_, channel) in pins {
                let is_offered = offered.contains(pin);
                let mut is_ticked = is_offered && !left_out.contains(pin);
                let name = format!("{} {channel}", chip.name);
                let response = cell(ui, PIN_WIDTH, Align::Min, |ui| {
                    let tick_box = Checkbox::new(&mut is_ticked, channel.get().to_string());
                    ui.add_enabled(is_offered, tick_box)
                });
                let response = (response.accessible_name(format!("Light {name}")))
                    .on_disabled_hover_text(format!("{name} is marked as GPIO"))
                    .on_hover_text(name);
                if response.changed() {
                    tick(left_out, &[*pin], is_ticked);
                }
            }
        });
    }
}

fn chip_box(ui: &mut Ui, chip: &BoardChip, pins: &[(ChipId, Channel)], left_out: &mut Pins) {
    let ticked = pins.iter().filter(|pin| !left_out.contains(pin)).count();
    let mut is_ticked = ticked > 0;
    let is_mixed = is_ticked && ticked < pins.len();
    let response = ui.add(Checkbox::without_text(&mut is_ticked).indeterminate(is_mixed));
    if response.accessible_name(format!("Light the pins of {}", chip.name)).changed() {
        tick(left_out, pins, is_ticked);
    }
    ui.add_space(4.0);
    line(ui, format!("{} {}", chip.name, chip.part().name()));
}

fn tick(left_out: &mut Pins, pins: &[(ChipId, Channel)], is_ticked: bool) {
    if is_ticked {
        left_out.retain(|pin| !pins.contains(pin));
    } else {
        left_out.extend(pins);
    }
}

fn step(ui: &mut Ui, cx: &mut PaneContext, walk: &mut Walk, name: &mut String) -> Flow {
    let (done, count) = walk.progress();
    let name_of = |(id, channel)| Some(format!("{} {channel}", cx.board().chip(id)?.name));
    let lit = walk.current().and_then(name_of).unwrap_or_default();
    ui.add(ProgressBar::new(done as f32 / count as f32).desired_height(4.0));
    ui.label(format!("{lit} is on ({} of {count}). What colour do you see?", done + 1));
    form::row(ui, "Which LED", |ui| {
        form::text(ui, "Name of the LED", name, 140.0);
        ui.label(weak("optional; the same name joins LEDs into a fixture"));
    });
    ui.horizontal_wrapped(|ui| {
        for colour in EmitterColour::ALL {
            let dot = RichText::new("●").color(tint::ink(ui, Some(colour)));
            let button = ui.add(Button::new((dot, colour.word())));
            if button.accessible_name(format!("I see {}", colour.word())).clicked() {
                let typed = Some(name.trim().to_owned()).filter(|name| !name.is_empty());
                let name = typed.unwrap_or_else(|| walk.suggested_name(colour));
                walk.answer(Some(Sighting { name, colour }));
            }
        }
        if ui.button("Nothing lit").clicked() {
            walk.answer(None);
        }
    });
    let cancels = ui.horizontal(|ui| {
        if ui.add_enabled(done > 0, Button::new("Back")).clicked() {
            walk.back();
        }
        if ui.button("Skip this chip").clicked() {
            walk.skip_chip();
        }
        if ui.button("Finish here").clicked() {
            walk.finish();
        }
        ui.button("Cancel").clicked()
    });
    if walk.progress() != (done, count) {
        cx.send(walk.lighting(cx.bench).shown_as(Overlay::TestLight));
    }
    if cancels.inner { Flow::Close } else { Flow::Stay }
}

fn conclude(ui: &mut Ui, cx: &mut PaneContext, walk: &Walk) -> Flow {
    let board = walk.added_to(cx.board_to_edit().clone());
    let fixtures: Vec<_> =
        board.fixtures.iter().take(24).map(|f| format!("{} ({})", f.name, f.kind())).collect();
    ui.label(format!(
        "That makes {}. {}",
        counted(board.fixtures.len(), "fixture"),
        fixtures.join(", ")
    ));
    let checked = board.check();
    if let Err(error) = &checked {
        form::error(ui, &error.to_string());
    }
    let answer = form::buttons(ui, "Use these fixtures", checked.is_ok(), None);
    if answer == Some(Answer::Confirm) {
        cx.send(Action::EditBoard(Box::new(board)));
    }
    answer.into()
}
