//! The named fields under an unfolded register.

use eframe::egui::{Align, Frame, Margin, Ui};
use ledbench_chips::{Access, Field, FieldKind};

use super::quantity::Quantity;
use super::row::{NAME_INDENT, NAME_WIDTH, Row};
use crate::ui::context::PaneContext;
use crate::ui::theme::{GAP, ROW_HEIGHT};
use crate::ui::tint;
use crate::ui::widgets::{Entry, cell, paragraph, segmented, text_cell, weak};

const EDITOR_WIDTH: f32 = 226.0;

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext, row: &Row) {
    // The echo of the control byte is no setting, but a pin's level is worth a line.
    let is_shown = |field: &&Field| field.access != Access::ReadOnly || field.channel.is_some();
    ui.add_space(2.0);
    for field in row.register.fields.iter().filter(is_shown) {
        ui.horizontal(|ui| {
            ui.set_min_height(ROW_HEIGHT);
            ui.add_space(NAME_INDENT);
            text_cell(ui, NAME_WIDTH - NAME_INDENT, Align::Min, weak(&field.name))
                .on_hover_text(field.help);
            if let FieldKind::Choice(named) = field.kind {
                let editor = if named.is_empty() { quantities } else { choices };
                cell(ui, EDITOR_WIDTH, Align::Min, |ui| editor(ui, cx, row, field));
                let nickname = |channel| tint::nickname(cx.board(), row.id, channel);
                let remark = field.channel.map_or(Some(field.help), nickname);
                // The margin keeps remarks that wrap from running into one another.
                let margin = Frame::new().inner_margin(Margin::symmetric(0, 3));
                if let Some(remark) = remark {
                    margin.show(ui, |ui| paragraph(ui, weak(remark).small()));
                }
            } else {
                quantities(ui, cx, row, field);
            }
        });
    }
    ui.horizontal(|ui| {
        ui.add_space(NAME_INDENT);
        paragraph(ui, weak(row.register.help).small());
    });
    ui.add_space(GAP);
}

fn choices(ui: &mut Ui, cx: &mut PaneContext, row: &Row, field: &Field) {
    if field.access != Access::ReadWrite {
        ui.disable();
    }
    let labels = (0..).zip(field.choices().iter().map(|choice| choice.label));
    let current = row.value().map(|value| field.bits.get(value));
    if let Some(value) = segmented(ui, &field.name, current, labels) {
        if let Some(channel) = field.channel {
            cx.selection.pick_channel(cx.board(), row.id, channel);
        }
        cx.send(row.edit(field.bits, value));
    }
}

fn quantities(ui: &mut Ui, cx: &mut PaneContext, row: &Row, field: &Field) {
    let code = row.value().map(|value| field.bits.get(value));
    for quantity in Quantity::all_of(field, row.file.scale(row.register.role), &row.chip.socket) {
        let name = format!("{} {}", row.register.name, quantity.name());
        let shown = code.map_or("??".into(), |code| quantity.text(code));
        if let Some(code) = Entry::new(&name, shown, 84.0).show(ui, |text| quantity.parse(text)) {
            cx.send(row.edit(field.bits, code));
        }
    }
}
