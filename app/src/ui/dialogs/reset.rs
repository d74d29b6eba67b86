//! The software reset, and what it will reach.

use std::collections::BTreeSet;

use eframe::egui::Ui;
use ledbench_backends::Transfer;
use ledbench_core::action::Action;
use ledbench_core::board::BoardChip;

use crate::ui::context::PaneContext;
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::{mono, paragraph, weak};

const MOST_NAMED: usize = 8;
const REACH: &str = "On real hardware this reaches every chip on the bus that listens at the \
    reset address, including any that this board does not list.";

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext) -> Flow {
    let board = cx.board();
    form::title(ui, "Send a software reset?");
    form::caution(ui, REACH);
    paragraph(ui, "Each one's registers return to their power-up values.");

    let calls: BTreeSet<_> = board.chips.iter().filter_map(|c| c.part().reset_call()).collect();
    let mut transfers = Vec::new();
    for call @ (address, bytes) in calls {
        let chips = names(&board.chips, |chip| chip.part().reset_call() == Some(call));
        if board.devices().any(|(_, own, _)| own == address) {
            let why = "is another device's address, and it would take the bytes as data";
            paragraph(ui, format!("Not sent for {chips}: {address} {why}."));
        } else {
            let transfer = Transfer::write(address, bytes);
            ui.horizontal_top(|ui| {
                ui.label(mono(transfer.to_string()));
                paragraph(ui, format!("resets {chips}"));
            });
            transfers.push(transfer);
        }
    }
    let deaf = names(&board.chips, |chip| chip.part().reset_call().is_none());
    if !deaf.is_empty() {
        paragraph(ui, weak(format!("These have no software reset: {deaf}.")));
    }
    if !board.muxes.is_empty() {
        paragraph(ui, weak("Behind a multiplexer, only the selected channels are reached."));
    }

    let answer = form::buttons(ui, "Reset", !transfers.is_empty(), None);
    if answer == Some(Answer::Confirm) {
        transfers.into_iter().for_each(|transfer| cx.send(Action::Transfer(transfer)));
    }
    answer.into()
}

/// `U1, U2 and 3 more`
fn names(chips: &[BoardChip], is_meant: impl Fn(&BoardChip) -> bool) -> String {
    let names: Vec<_> = chips.iter().filter(|c| is_meant(c)).map(|c| c.name.as_str()).collect();
    match names.split_at_checked(MOST_NAMED) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
