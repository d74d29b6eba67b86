//! The dialogs that are a sentence and a few buttons.

use std::sync::Arc;

use eframe::egui::{TextEdit, Ui};
use ledbench_backends::Spec;
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::Board;
use ledbench_core::examine::{Examination, Scan};
use ledbench_core::internal::Losses;

use crate::ui::context::PaneContext;
use crate::ui::shared::{Destination, FileRequest, Intent, View, board_title};
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::weak;

pub(super) fn rename(ui: &mut Ui, cx: &mut PaneContext, name: &mut String) -> Flow {
    form::title(ui, "Rename the board");
    let edit = TextEdit::singleline(name).char_limit(200).desired_width(f32::INFINITY);
    form::first_field(ui.add(edit.margin(form::TEXT_MARGIN)).accessible_name("Board name"));
    let answer = form::buttons(ui, "Rename", true, None);
    if answer == Some(Answer::Confirm) {
        cx.edit_board(|board| board.name = name.trim().into());
    }
    answer.into()
}

pub(super) fn unsaved(ui: &mut Ui, cx: &mut PaneContext, destination: &Destination) -> Flow {
    form::title(ui, "Save the changes to the board?");
    ui.label("The board has unsaved changes.");
    ui.label(weak(
        "Saving keeps its chips, fixtures and scenes, and its registers and colours. Not saving \
         also drops any unused readings in Calibrate.",
    ));
    let save = ("Save", Intent::SaveThen(destination.clone()));
    either(ui, cx, save, ("Don't save", Intent::Abandon(destination.clone())))
}

pub(super) fn unsaved_script(ui: &mut Ui, cx: &mut PaneContext, text: &Arc<str>) -> Flow {
    form::title(ui, "Save the script?");
    ui.label("The Script pane has unsaved lines.");
    let request = FileRequest::SaveScript { text: Arc::clone(text), then_closes: true };
    either(ui, cx, ("Save…", Intent::AskForPath(request)), ("Don't save", Intent::Close))
}

pub(super) fn losses(ui: &mut Ui, cx: &mut PaneContext, board: &Board, losses: &Losses) -> Flow {
    let before = cx.board_to_edit();
    let is_fewer = board.chips.len() < before.chips.len();
    let removed = before.chips.iter().find(|old| is_fewer && board.chip_named(&old.name).is_none());
    let change = removed.map_or("Change the board".into(), |chip| format!("Remove {}", chip.name));
    form::title(ui, &format!("{change}?"));
    for (what, names) in [
        ("Fixtures that go with it", &losses.fixtures),
        ("Fixtures that lose LEDs", &losses.leds_of),
        ("Calibration that is lost", &losses.calibration_of),
        ("Chips that start again from power-up", &losses.registers_of),
        ("Scenes whose lines for it become comments", &losses.lines_of),
    ] {
        if !names.is_empty() {
            ui.label(format!("{what}: {}.", names.join(", ")));
        }
    }
    if losses.has_edits_to_recording {
        ui.label("The recording is replayed afresh, without the fixes and edits that you made.");
    }
    ui.label(weak("Undo brings it all back."));
    let answer = form::buttons(ui, &change, true, None);
    if answer == Some(Answer::Confirm) {
        cx.send(Intent::EditBoardAnyway(Box::new(board.clone())));
    }
    answer.into()
}

pub(super) fn keep_board(ui: &mut Ui, cx: &mut PaneContext, spec: &Spec) -> Flow {
    const MOST_NAMED: usize = 8;
    form::title(ui, "Is this board on the real bus?");
    let chips = &cx.board().chips;
    let addresses: Vec<_> =
        chips.iter().take(MOST_NAMED).map(|c| c.address().to_string()).collect();
    let more = if chips.len() > MOST_NAMED { " and more" } else { "" };
    ui.label(format!(
        "Keeping {} reads its chips, at {}{more}. No register is written, but another kind of \
         device at one of these addresses would take a control byte as data.",
        board_title(cx.board()),
        addresses.join(", ")
    ));
    let start_empty = ("Start empty", Intent::AskToLeave(Destination::Adapter(spec.clone())));
    let keep = ("Keep the board", Intent::Connect { spec: spec.clone(), keeps_board: true });
    // A board that the user has described is probably on this bus. An example is not.
    let (usual, other) = if cx.is_stock_board { (start_empty, keep) } else { (keep, start_empty) };
    either(ui, cx, usual, other)
}

/// The last row of a question that has two answers, each with its label and what it asks for.
fn either(ui: &mut Ui, cx: &mut PaneContext, usual: (&str, Intent), other: (&str, Intent)) -> Flow {
    let answer = form::buttons(ui, usual.0, true, Some(other.0));
    match answer {
        Some(Answer::Confirm) => cx.send(usual.1),
        Some(Answer::Other) => cx.send(other.1),
        _ => {}
    }
    answer.into()
}

/// The examination that identifies what the last scan covered.
pub(in crate::ui) fn identifying(bench: &Bench) -> Examination {
    bench.scan().map_or(Examination::ScanAndIdentify, Scan::identifying)
}

pub(super) fn identify(ui: &mut Ui, cx: &mut PaneContext) -> Flow {
    form::title(ui, "Identify every device on the bus?");
    ui.label(
        "This sends a few control bytes to each address that answers. No register of an LED driver \
         changes, and a multiplexer gets its selection back. But a port expander takes such a byte \
         as data, and may switch something.",
    );
    let answer = form::buttons(ui, "Identify", true, None);
    if answer == Some(Answer::Confirm) {
        cx.send(Intent::Reveal(View::Scan));
        cx.send(Action::Examine(identifying(cx.bench)));
    }
    answer.into()
}

pub(super) fn about(ui: &mut Ui) -> Flow {
    form::title(ui, concat!("ledbench ", env!("CARGO_PKG_VERSION")));
    ui.label(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
    ui.label("Every waveform and every glow is simulated from the registers and the data sheets.");
    ui.label(weak(concat!(
        "Licensed under ",
        env!("CARGO_PKG_LICENSE"),
        ". Type: Inter (SIL Open Font License) and Hack (MIT). Icons: Lucide (ISC)."
    )));
    if ui.button("Close").clicked() { Flow::Close } else { Flow::Stay }
}
