//! The bar that names the recording on show, its board and its moment, and offers other guesses of its parts.

use eframe::egui::{Button, Frame, Label, Margin, Panel, Ui};
use ledbench_core::action::Action;
use ledbench_core::board::BoardChip;
use ledbench_core::capture::Recording;
use ledbench_core::internal::{Choice, Guess, Overlay, counted};

use crate::ui::context::PaneContext;
use crate::ui::shared::{Intent, NamedRecording};
use crate::ui::theme::{GAP, Theme};
use crate::ui::widgets::{strong, weak};

/// The other candidates of a chip are in a menu.
const MOST_BUTTONS: usize = 3;
/// The other chips are corrected in their forms.
const MOST_CHIPS: usize = 8;
const LEAVE: &str = "Goes back to your work, from the transfer that is picked in the bus log";
const READ_AS: &str = "Shows how the recording was read, and lets you overrule it";

pub(super) fn show(
    ui: &mut Ui,
    cx: &mut PaneContext,
    NamedRecording { name, recording, source }: &NamedRecording,
    guess: Option<&Guess>,
    board_name: &str,
) {
    let choices = guess.iter().flat_map(|guess| &guess.choices);
    let choices: Vec<_> = choices.filter(|c| c.candidates.len() > 1).take(MOST_CHIPS).collect();
    let contents = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = GAP / 2.0;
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
        ui.add_space(GAP);
        if guess.is_none() {
            ui.label(weak(format!("Judged against your board, {board_name}.")));
        } else if !choices.is_empty() {
            ui.label(weak("Guessed from the recording. Pick the part that you have:"));
        }
        for choice in choices {
            ui.add_space(GAP);
            show_choice(ui, cx, choice);
        }
        // It is there all along, or the bar would wrap and move the log under a double-click.
        if let Recording::Capture(_) = **recording {
            let is_moment = cx.bench.overlay() == Some(Overlay::Moment);
            let button = ui.add_enabled(is_moment, Button::new("Leave the moment"));
            cx.on_click(button.on_hover_text(LEAVE), Action::LeaveMoment);
        }
    };
    let margin = Margin { left: 14, right: 14, top: 0, bottom: 6 };
    let frame = Frame::new().fill(Theme::of(ui).backdrop).inner_margin(margin);
    let panel = Panel::top("recording bar").resizable(false).show_separator_line(false);
    panel.frame(frame).show(ui, |ui| ui.horizontal_wrapped(contents));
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
    ui.add(Label::new(strong(&choice.name)).extend());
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
