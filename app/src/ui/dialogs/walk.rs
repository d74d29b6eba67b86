//! Finding the LEDs: one channel lights at a time, and the user says what they see.

use eframe::egui::{Button, ProgressBar, RichText, Ui};
use ledbench_core::action::Action;
use ledbench_core::board::EmitterColour;
use ledbench_core::doctor::Code;
use ledbench_core::examine::{Sighting, Walk};
use ledbench_core::units::counted;

use crate::ui::desk::Desk;
use crate::ui::tint;
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::weak;

#[derive(Default)]
pub(in crate::ui) struct WalkForm {
    /// `None` until the user has agreed to have LEDs lit.
    walk: Option<Walk>,
    name: String,
}

impl WalkForm {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) -> Flow {
        form::title(ui, "Find the LEDs");
        match &mut self.walk {
            None => self.ask_consent(ui, desk),
            Some(walk) if walk.current().is_some() => step(ui, desk, walk, &mut self.name),
            Some(walk) => conclude(ui, desk, walk),
        }
    }

    /// The doctor must not take the walk's light for the firmware's.
    pub(super) fn restoring(&self) -> Vec<Action> {
        let forget = || Action::ForgetTraffic(Some(Code::Asleep));
        self.walk.iter().flat_map(|walk| [walk.restoring(), forget()]).collect()
    }

    fn ask_consent(&mut self, ui: &mut Ui, desk: &mut Desk) -> Flow {
        let walk = Walk::new(desk.bench);
        let (_, count) = walk.progress();
        ui.label(format!(
            "This lights {}, one at a time, at a quarter of full brightness. Channels marked as \
             GPIO are left alone. Afterwards every register is put back, even if you cancel.",
            counted(count, "channel")
        ));
        match form::buttons(ui, "Light the first", count > 0, None) {
            Some(Answer::Confirm) => {
                desk.send(walk.lighting(desk.bench));
                self.walk = Some(walk);
                Flow::Stay
            }
            answer => answer.into(),
        }
    }
}

fn step(ui: &mut Ui, desk: &mut Desk, walk: &mut Walk, name: &mut String) -> Flow {
    let (done, count) = walk.progress();
    let lit = walk
        .current()
        .and_then(|(id, channel)| Some(format!("{} {channel}", desk.board().chip(id)?.name)));
    ui.add(ProgressBar::new(done as f32 / count as f32).desired_height(4.0));
    ui.label(format!(
        "{} is on ({} of {count}). What colour do you see?",
        lit.unwrap_or_default(),
        done + 1
    ));
    form::row(ui, "Which LED", |ui| {
        form::text(ui, "Name of the LED", name, 140.0);
        ui.label(weak("optional; one name makes one fixture"));
    });
    ui.horizontal_wrapped(|ui| {
        for colour in EmitterColour::ALL {
            let dot = RichText::new("●").color(tint::ink(ui, Some(colour)));
            if ui
                .add(Button::new((dot, colour.word())))
                .accessible_name(format!("I see {}", colour.word()))
                .clicked()
            {
                let typed = Some(name.trim().to_owned()).filter(|name| !name.is_empty());
                walk.answer(Some(Sighting {
                    name: typed.unwrap_or_else(|| walk.suggested_name(colour)),
                    colour,
                }));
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
        desk.send(walk.lighting(desk.bench));
    }
    if cancels.inner { Flow::Close } else { Flow::Stay }
}

fn conclude(ui: &mut Ui, desk: &mut Desk, walk: &Walk) -> Flow {
    let board = walk.added_to(desk.board().clone());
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
        desk.send(Action::EditBoard(Box::new(board)));
    }
    answer.into()
}
