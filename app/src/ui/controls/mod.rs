//! Parts that several panes share, and that know of the bench.

use std::time::Duration;

use eframe::egui::{Button, ProgressBar, Ui};
use ledbench_core::bench::Bench;
use ledbench_core::examine::{Examination, Progress};

use super::weak;
use crate::ui::command::Command;
use crate::ui::desk::Desk;
use crate::ui::theme::{GAP, ROW_HEIGHT};

/// How far some work has got, and a button that cancels it.
pub(in crate::ui) fn progress(ui: &mut Ui, work: &Progress) {
    ui.add(ProgressBar::new(work.share()).desired_width(120.0).desired_height(6.0));
    if ui.add_enabled(!work.is_cancelled(), Button::new("Cancel")).clicked() {
        work.cancel();
    }
    ui.ctx().request_repaint_after(Duration::from_millis(100));
}

/// Shows progress if one of `kinds` is under way, and returns whether it is.
pub(in crate::ui) fn examination_progress(
    ui: &mut Ui,
    bench: &Bench,
    kinds: &[Examination],
) -> bool {
    let running = bench.examination().filter(|kind| kinds.contains(kind));
    running.inspect(|_| progress(ui, &bench.progress())).is_some()
}

/// Two parts of a pane, side by side if there is room.
pub(in crate::ui) fn two_columns(
    ui: &mut Ui,
    desk: &mut Desk,
    first: impl FnOnce(&mut Ui, &mut Desk),
    second: impl FnOnce(&mut Ui, &mut Desk),
) {
    if ui.available_width() < 680.0 {
        first(ui, desk);
        ui.add_space(GAP);
        return second(ui, desk);
    }
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 4.0 * GAP);
    ui.columns_const(|[left, right]| {
        left.spacing_mut().item_spacing.x = spacing;
        right.spacing_mut().item_spacing.x = spacing;
        left.vertical(|ui| first(ui, desk));
        right.vertical(|ui| second(ui, desk));
    });
}

/// What a pane shows when it has nothing to show: why, and the way on.
pub(in crate::ui) fn empty_pane(ui: &mut Ui, desk: &mut Desk, text: &str, next: Command) {
    ui.vertical_centered(|ui| {
        ui.add_space((ui.available_height() / 2.0 - 2.0 * ROW_HEIGHT).max(GAP));
        ui.label(weak(text));
        ui.add_space(GAP);
        if ui.button(next.label()).clicked() {
            desk.send(next);
        }
    });
}
