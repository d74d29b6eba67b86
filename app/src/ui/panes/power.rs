//! The chips' current and heat, against their data sheets.

use eframe::egui::{Align, Rect, RichText, ScrollArea, Sense, Ui, vec2};
use ledbench_chips::ChipId;
use ledbench_core::board::BoardChip;
use ledbench_core::power::{Budget, Draw, Heat};

use crate::ui::context::PaneContext;
use crate::ui::controls::empty_pane;
use crate::ui::shared::Command;
use crate::ui::theme::{CONTROL_HEIGHT, ENLARGED_HEIGHT, GAP, Theme};
use crate::ui::widgets::{bar, line, mono, paragraph, strong, text_cell, weak};

const FIGURES_WIDTH: f32 = 132.0;
const COLUMN_WIDTH: f32 = 380.0;
/// The selected chip is always among them.
const MOST_CHIPS: usize = 12;
const LEGEND: &str = "A full bar is the data sheet's limit. Pale is the peak current and solid \
    the mean. Calculated, not measured.";

/// The selected chip and, when the pane is enlarged, the others after it.
pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext) {
    let Some(selected) = cx.chip() else {
        return empty_pane(ui, cx, "Add a chip to see its current and heat.", Command::AddChip);
    };
    let column_count = (ui.available_width() / COLUMN_WIDTH).max(1.0) as usize;
    let is_enlarged = column_count > 1 && ui.available_height() > ENLARGED_HEIGHT;
    let others = cx.board().each_chip().filter(|&(id, _)| is_enlarged && id != selected.0);
    let chips: Vec<_> = [selected].into_iter().chain(others).collect();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 4.0 * GAP);
        ui.columns(column_count.min(chips.len()), |columns| {
            for &(id, chip) in chips.iter().take(MOST_CHIPS) {
                let by_height =
                    |a: &&mut Ui, b: &&mut Ui| a.cursor().top().total_cmp(&b.cursor().top());
                let Some(shortest) = columns.iter_mut().min_by(by_height) else { return };
                shortest.vertical(|ui| {
                    ui.spacing_mut().item_spacing = vec2(spacing, 1.0);
                    budget(ui, cx, id, chip);
                    ui.add_space(GAP);
                });
            }
        });
        if chips.len() > MOST_CHIPS {
            let more = chips.len() - MOST_CHIPS;
            line(ui, weak(format!("And {more} more. Select a chip to see it here.")));
        }
        paragraph(ui, weak(LEGEND).small());
    });
}

fn budget(ui: &mut Ui, cx: &mut PaneContext, id: ChipId, chip: &BoardChip) {
    let (_, mut button) =
        bar(ui, |ui| line(ui, strong(chip.to_string())), |ui| ui.button("Set current…"));
    if cx.selection.chip != Some(id) {
        button = button.accessible_name(format!("Set the current of {}", chip.name));
    }
    if button.clicked() {
        cx.ask_to_edit_chip(id);
    }
    let Some(budget) = cx.bench.model(id).and_then(|model| Budget::of(chip, model)) else {
        paragraph(ui, weak("Set the current of one LED to check it against the data sheet."));
        return;
    };
    budget.banks.iter().for_each(|bank| current(ui, bank));
    if let Some(heat) = budget.heat {
        temperature(ui, heat);
    }
    ui.separator();
    budget.pins.iter().for_each(|pin| current(ui, pin));
}

fn current(ui: &mut Ui, draw: &Draw) {
    let figures = format!("{:.0} of {:.0} mA", draw.peak_ma, draw.limit_ma);
    let help = format!("Mean {:.1} mA. With every LED on, {:.0} mA.", draw.mean_ma, draw.full_ma);
    let shares = [draw.mean_ma, draw.peak_ma].map(|ma| ma / draw.limit_ma);
    gauge(ui, &draw.label(), shares, figures, help);
}

fn temperature(ui: &mut Ui, heat: Heat) {
    let figures = format!("{:.0} of {:.0} °C", heat.junction_c, heat.limit_c);
    let help = format!(
        "{:.0} mW in air at {} °C. If you have measured the case, the junction is {:.1} °C hotter.",
        heat.total_mw, heat.ambient_c, heat.above_case_c
    );
    gauge(ui, "Junction", [heat.junction_c / heat.limit_c; 2], figures, help);
    if heat.is_lower_bound {
        paragraph(
            ui,
            weak("This is a lower bound: LED supply voltage beyond the forward drop heats the chip too.").small(),
        );
    }
}

/// `shares` are the mean and the peak, as parts of the limit.
fn gauge(ui: &mut Ui, label: &str, shares: [f64; 2], figures: String, help: String) {
    let (theme, is_over) = (Theme::of(ui), shares[1] > 1.0 + 1e-9);
    let colour = if is_over { theme.error } else { theme.accent };
    ui.horizontal(|ui| {
        text_cell(ui, 96.0, Align::Min, RichText::new(label));
        let size = vec2((ui.available_width() - FIGURES_WIDTH - GAP).max(GAP), CONTROL_HEIGHT);
        let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
        let rail = Rect::from_center_size(rect.center(), vec2(rect.width(), 6.0));
        ui.painter().rect_filled(rail, 3, theme.control);
        for (share, opacity) in shares.into_iter().zip([1.0, 0.35]) {
            let filled = rail.with_max_x(rail.left() + rail.width() * share.clamp(0.0, 1.0) as f32);
            ui.painter().rect_filled(filled, 3, colour.gamma_multiply(opacity));
        }
        let text =
            if is_over { mono(format!("over: {figures}")).color(colour) } else { mono(figures) };
        response.union(text_cell(ui, FIGURES_WIDTH, Align::Max, text)).on_hover_text(help);
    });
}
