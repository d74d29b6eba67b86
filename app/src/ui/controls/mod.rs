//! Controls that several panes or dialogs share, and that need the bench or send intents.

pub(super) mod code;
pub(super) mod fixture_of_leds;

use eframe::egui::Ui;
use ledbench_core::bench::Bench;
use ledbench_core::examine::Examination;

use super::context::PaneContext;
use super::shared::Command;
use super::theme::{GAP, ROW_HEIGHT};
use super::widgets::{progress, weak};

/// Shows progress if one of `kinds` is under way, and returns whether it is.
pub(super) fn examination_progress(ui: &mut Ui, bench: &Bench, kinds: &[Examination]) -> bool {
    let running = bench.examination().filter(|kind| kinds.contains(kind));
    running.inspect(|_| progress(ui, &bench.progress())).is_some()
}

/// Two parts of a pane, side by side if there is room.
pub(super) fn two_columns(
    ui: &mut Ui,
    cx: &mut PaneContext,
    first: impl FnOnce(&mut Ui, &mut PaneContext),
    second: impl FnOnce(&mut Ui, &mut PaneContext),
) {
    if ui.available_width() < 680.0 {
        first(ui, cx);
        ui.add_space(GAP);
        return second(ui, cx);
    }
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 4.0 * GAP);
    ui.columns_const(|[left, right]| {
        left.spacing_mut().item_spacing.x = spacing;
        right.spacing_mut().item_spacing.x = spacing;
        left.vertical(|ui| first(ui, cx));
        right.vertical(|ui| second(ui, cx));
    });
}

/// What a pane shows when it has nothing to show: why, and the way on.
pub(super) fn empty_pane(ui: &mut Ui, cx: &mut PaneContext, text: &str, next: Command) {
    ui.vertical_centered(|ui| {
        ui.add_space((ui.available_height() / 2.0 - 2.0 * ROW_HEIGHT).max(GAP));
        ui.label(weak(text));
        ui.add_space(GAP);
        cx.on_click(ui.button(next.label()), next);
    });
}

/// What a pane that is about a fixture shows when none is selected.
pub(super) fn no_fixture(ui: &mut Ui, cx: &mut PaneContext) {
    match cx.chip() {
        Some((_, chip)) => {
            let text = format!(
                "{} has no fixture.\nA fixture is a few LEDs that mix to one light.",
                chip.name
            );
            empty_pane(ui, cx, &text, Command::AddFixture);
        }
        None => empty_pane(ui, cx, "Add a chip, then a fixture on it.", Command::AddChip),
    }
}

pub(super) fn menu_item(ui: &mut Ui, cx: &mut PaneContext, command: Command) {
    let item = ui.add_enabled(command.is_enabled(cx.bench), command.button(ui.ctx()));
    let item = match command {
        Command::OpenExample(_) => {
            item.on_disabled_hover_text("Examples open on the emulator: see Connect.")
        }
        _ => item,
    };
    cx.on_click(item.accessible_name(command.label()), command);
}
