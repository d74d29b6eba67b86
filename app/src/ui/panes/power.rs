//! The selected chip's current and heat, against its data sheet.

use eframe::egui::{Align, Rect, RichText, ScrollArea, Sense, Ui, vec2};
use ledbench_core::power::{Budget, Draw, Heat};

use crate::ui::context::PaneContext;
use crate::ui::controls::empty_pane;
use crate::ui::shared::Command;
use crate::ui::theme::{CONTROL_HEIGHT, GAP, Theme};
use crate::ui::widgets::{bar, line, mono, paragraph, strong, text_cell, weak};

const FIGURES_WIDTH: f32 = 132.0;

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext) {
    let Some((id, chip)) = cx.chip() else {
        return empty_pane(ui, cx, "Add a chip to see its current and heat.", Command::AddChip);
    };
    ui.set_max_width(ui.available_width().min(760.0));
    if bar(ui, |ui| line(ui, strong(chip.to_string())), |ui| ui.button("Set current…").clicked()).1
    {
        cx.ask_to_edit_chip(id);
    }
    let Some(budget) = cx.bench.model(id).and_then(|model| Budget::of(chip, model)) else {
        paragraph(
            ui,
            weak(
                "Give the current through a lit pin, and this pane holds it against the data sheet's limits.",
            ),
        );
        return;
    };
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let legend = "Peak against the limit; the solid bar is the mean. Worked out, not measured.";
        paragraph(ui, weak(legend).small());
        ui.add_space(GAP);
        budget.banks.iter().for_each(|bank| current(ui, bank));
        if let Some(heat) = budget.heat {
            temperature(ui, heat);
        }
        ui.separator();
        budget.pins.iter().for_each(|pin| current(ui, pin));
    });
}

fn current(ui: &mut Ui, draw: &Draw) {
    let figures = format!("{:.0} of {:.0} mA", draw.peak_ma, draw.limit_ma);
    let help = format!("Mean {:.1} mA. With every LED on, {:.0} mA.", draw.mean_ma, draw.full_ma);
    gauge(
        ui,
        &draw.label(),
        [draw.mean_ma, draw.peak_ma].map(|ma| ma / draw.limit_ma),
        figures,
        help,
    );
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
            weak("That is the least: spare LED supply voltage heats the chip too.").small(),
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
