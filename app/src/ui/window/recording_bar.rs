//! The bar that names the recording on show, and offers other guesses of its parts.

use std::sync::Arc;

use eframe::egui::{Button, Frame, Margin, Panel, Ui};
use ledbench_core::action::Action;
use ledbench_core::board::BoardChip;
use ledbench_core::capture::Recording;
use ledbench_core::guess::Choice;
use ledbench_core::units::counted;

use crate::ui::context::PaneContext;
use crate::ui::shared::{Intent, NamedRecording};
use crate::ui::theme::{GAP, Theme};
use crate::ui::widgets::{strong, weak};

/// The other candidates of a chip are in a menu.
const MOST_BUTTONS: usize = 3;
/// The other chips are corrected in their forms.
const MOST_CHIPS: usize = 8;
const READ_AS: &str = "Shows how the recording was read, and lets you overrule it";

pub(super) struct RecordingBar {
    named: NamedRecording,
    choices: Vec<Choice>,
}

impl RecordingBar {
    pub(super) fn new(named: NamedRecording, mut choices: Vec<Choice>) -> Self {
        choices.retain(|choice| choice.candidates.len() > 1);
        choices.truncate(MOST_CHIPS);
        Self { named, choices }
    }

    /// It shows for as long as its recording is replayed.
    pub(super) fn show(&self, ui: &mut Ui, cx: &mut PaneContext) {
        let NamedRecording { name, recording, source } = &self.named;
        let is_replayed =
            cx.bench.replay().is_some_and(|own| Arc::ptr_eq(&own.recording, recording));
        if !is_replayed {
            return;
        }
        let margin = Margin { left: 14, right: 14, top: 0, bottom: 6 };
        let frame = Frame::new().fill(Theme::of(ui).backdrop).inner_margin(margin);
        Panel::top("recording bar").resizable(false).show_separator_line(false).frame(frame).show(
            ui,
            |ui| {
                ui.horizontal_wrapped(|ui| {
                    ui.label(strong(name));
                    ui.label(weak(match &**recording {
                        Recording::Capture(capture) => {
                            let times = if capture.has_times { "" } else { ", at made-up times" };
                            counted(capture.transfers.len(), "transfer") + times
                        }
                        Recording::Dump(_) => "register dump".into(),
                    }));
                    if let Some(source) = source
                        && ui.button("Read as…").on_hover_text(READ_AS).clicked()
                    {
                        cx.send(Intent::AskHowToRead(source.clone()));
                    }
                    if !self.choices.is_empty() {
                        ui.add_space(GAP);
                        ui.label(weak("Guessed from the recording. Pick the part that you have:"));
                    }
                    for choice in &self.choices {
                        ui.add_space(GAP);
                        show_choice(ui, cx, choice);
                    }
                });
            },
        );
    }
}

fn show_choice(ui: &mut Ui, cx: &mut PaneContext, choice: &Choice) {
    let Some((_, present)) = cx.board().chip_named(&choice.name) else { return };
    let present = present.part();
    let mut offer = |ui: &mut Ui, candidate: &BoardChip| {
        let (part, name) = (candidate.part(), candidate.part().name());
        let mut button = ui.add(Button::new(name).selected(name == present.name()));
        let differences = part.differences_from(present);
        if !differences.is_empty() {
            button = button.on_hover_text(format!("A {name} {}.", differences.join(", ")));
        }
        if button.accessible_name(format!("{} is a {name}", choice.name)).clicked() {
            let board = choice.applied_to(cx.board_to_edit().clone(), candidate);
            cx.send(Action::EditBoard(Box::new(board)));
        }
    };
    ui.label(strong(&choice.name));
    let (likeliest, others) = choice.candidates.split_at(choice.candidates.len().min(MOST_BUTTONS));
    for candidate in likeliest {
        offer(ui, candidate);
    }
    if !others.is_empty() {
        let is_among = others.iter().any(|candidate| candidate.part() == present);
        let menu = ui.menu_button(if is_among { present.name() } else { "Other…" }, |ui| {
            for candidate in others {
                offer(ui, candidate);
            }
        });
        menu.response.accessible_name(format!("Other parts for {}", choice.name));
    }
}
