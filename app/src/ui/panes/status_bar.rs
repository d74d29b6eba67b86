//! The size of the board, and the last thing that was written.

use eframe::egui::{Button, Ui};
use ledbench_core::bench::{Bench, LastWrite};
use ledbench_core::internal::counted;

use crate::ui::context::PaneContext;
use crate::ui::shared::{Intent, View};
use crate::ui::theme::Theme;
use crate::ui::widgets::{bar, line, weak};

const MOST_REGISTERS_NAMED: usize = 4;

pub(in crate::ui) fn show(ui: &mut Ui, cx: &mut PaneContext) {
    let board = cx.board();
    let (chips, fixtures) = (board.chips.len(), board.fixtures.len());
    let mut summary = vec![counted(chips, "chip"), counted(fixtures, "fixture")];
    if cx.bench.replay().is_some() {
        summary.push("from a recording".into());
    } else if cx.bench.is_emulated() {
        summary.push("emulated, no hardware".into());
    }
    if let Some(server) = cx.connection.server() {
        summary.push(format!("serving {} on {}", server.protocol(), server.path()));
    }
    let last = cx.bench.last_write().map(|write| in_words(cx.bench, write));
    let left = |ui: &mut Ui| {
        if let count @ 1.. = cx.fault_count() {
            let text = weak(format!("The doctor has {}", counted(count, "warning"))).small();
            let button = ui.add(Button::new(text.color(Theme::of(ui).warning)).small());
            cx.on_click(button, Intent::Reveal(View::Doctor));
        }
        line(ui, weak(summary.join(" · ")).small())
    };
    bar(ui, left, |ui| last.map(|text| line(ui, weak(text).small())));
}

fn in_words(bench: &Bench, write: &LastWrite) -> String {
    let mut last_chip = None;
    let named =
        write.registers.iter().take(MOST_REGISTERS_NAMED).filter_map(|&(id, reg, value)| {
            let chip = bench.board().chip(id)?;
            let register = &chip.part().register(reg)?.name;
            let is_new_chip = last_chip.replace(id) != Some(id);
            let owner = if is_new_chip { format!("{} ", chip.name) } else { String::new() };
            Some(format!("{owner}{register} ← 0x{value:02X}"))
        });
    let named = named.collect::<Vec<_>>().join(", ");
    let more = match write.registers.len().saturating_sub(MOST_REGISTERS_NAMED) {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    format!("Last: {named}{more} · {}", counted(write.wire_bytes, "byte"))
}
