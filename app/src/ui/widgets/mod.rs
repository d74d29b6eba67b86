//! The window's own controls. None of them changes a value by being drawn.

mod entry;
pub(super) mod form;
mod segmented;
mod slider;
pub(super) mod time_plot;

use std::time::Duration;

use eframe::egui::{
    Align, Button, Color32, Label, Layout, ProgressBar, Rect, Response, RichText, Sense, Sides,
    Stroke, StrokeKind, Ui, UiBuilder, Vec2, vec2,
};
use egui_plot::Plot;
pub(super) use entry::{Entry, select_all_on_entry};
use ledbench_core::examine::Progress;
use lucide_icons::Icon;
pub(super) use segmented::{choose, segmented};
pub(super) use slider::Slider;

use super::theme::{self, CONTROL_HEIGHT, RADIUS, ROW_HEIGHT, Theme};

pub(super) fn icon(icon: Icon) -> RichText {
    RichText::new(char::from(icon)).font(theme::icon_font(13.0))
}

pub(super) fn weak(text: impl Into<String>) -> RichText {
    RichText::new(text).weak()
}

pub(super) fn mono(text: impl Into<String>) -> RichText {
    RichText::new(text).monospace()
}

pub(super) fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).strong()
}

/// A square button whose `name` is its tooltip.
pub(super) fn icon_button(ui: &mut Ui, picture: Icon, name: &str) -> Response {
    let padding = std::mem::replace(&mut ui.spacing_mut().button_padding, vec2(4.5, 3.0));
    let response = ui.add(Button::new(icon(picture)).frame_when_inactive(false));
    ui.spacing_mut().button_padding = padding;
    response.accessible_name(name).on_hover_text(name)
}

/// The button that does what the user most likely came for.
pub(super) fn primary(ui: &Ui, text: &str) -> Button<'static> {
    let theme = Theme::of(ui);
    Button::new(RichText::new(text).color(theme.on_accent)).fill(theme.accent)
}

/// A [`primary`] button that is plain and disabled until it `is_ready`.
pub(super) fn primary_if(ui: &mut Ui, is_ready: bool, text: &str) -> Response {
    ui.add_enabled(is_ready, if is_ready { primary(ui, text) } else { Button::new(text) })
}

/// A row that fills `rect` from the left.
pub(super) fn row_in(ui: &mut Ui, rect: Rect) -> Ui {
    ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center)))
}

/// Shades a row of a list that is selected or under the pointer.
pub(super) fn row_background(ui: &Ui, row: &Response, is_selected: bool) {
    if is_selected || row.contains_pointer() {
        let fill = if is_selected { Theme::of(ui).selected } else { Theme::of(ui).control };
        ui.painter().rect_filled(row.rect, RADIUS, fill);
    }
}

/// A column of a row: `width` wide, whatever goes in it.
pub(super) fn cell<R>(ui: &mut Ui, width: f32, align: Align, add: impl FnOnce(&mut Ui) -> R) -> R {
    let (_, rect) = ui.allocate_space(vec2(width.max(0.0), CONTROL_HEIGHT));
    let layout = match align {
        Align::Max => Layout::right_to_left(Align::Center),
        _ => Layout::left_to_right(Align::Center),
    };
    add(&mut ui.new_child(UiBuilder::new().max_rect(rect).layout(layout)))
}

/// One line of text that shows the rest on hover if it does not fit.
pub(super) fn line(ui: &mut Ui, text: impl Into<RichText>) -> Response {
    ui.add(Label::new(text.into()).truncate())
}

/// Text that wraps.
pub(super) fn paragraph(ui: &mut Ui, text: impl Into<RichText>) -> Response {
    ui.add(Label::new(text.into()).wrap())
}

/// The title of a section of a pane.
pub(super) fn heading(ui: &mut Ui, text: &str) {
    bar(ui, |ui| line(ui, strong(text)), |_| ());
}

pub(super) fn text_cell(ui: &mut Ui, width: f32, align: Align, text: RichText) -> Response {
    cell(ui, width, align, |ui| line(ui, text))
}

/// A row whose right part gets the room that it needs, and whose left part gets the rest.
/// The right part is filled from the right.
pub(super) fn bar<A, B>(
    ui: &mut Ui,
    left: impl FnOnce(&mut Ui) -> A,
    right: impl FnOnce(&mut Ui) -> B,
) -> (A, B) {
    Sides::new().height(ROW_HEIGHT).shrink_left().truncate().show(ui, left, right)
}

/// A small disc. A hollow one tells a state apart without its colour.
pub(super) fn dot(ui: &mut Ui, radius: f32, colour: Color32, is_filled: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(12.0, 12.0), Sense::hover());
    let fill = if is_filled { colour } else { Color32::TRANSPARENT };
    ui.painter().circle(rect.center(), radius - 1.0, fill, Stroke::new(1.2, colour));
    response
}

pub(super) fn focus_ring(ui: &Ui, response: &Response) {
    if response.has_focus() {
        let stroke = Stroke::new(1.0, Theme::of(ui).accent);
        ui.painter().rect_stroke(response.rect, RADIUS, stroke, StrokeKind::Inside);
    }
}

/// How far some work has got, and a button that cancels it.
pub(super) fn progress(ui: &mut Ui, work: &Progress) {
    ui.add(ProgressBar::new(work.share()).desired_width(120.0).desired_height(6.0));
    if ui.add_enabled(!work.is_cancelled(), Button::new("Cancel")).clicked() {
        work.cancel();
    }
    ui.ctx().request_repaint_after(Duration::from_millis(100));
}

/// A plot that only draws, and reports clicks and drags to its owner.
pub(super) fn bare_plot(name: &str, size: Vec2) -> Plot<'static> {
    Plot::new(name)
        .width(size.x)
        .height(size.y)
        .min_size(Vec2::ZERO)
        .show_background(false)
        .show_grid(false)
        .show_x(false)
        .show_y(false)
        .show_crosshair(false)
        .allow_zoom(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .sense(Sense::CLICK | Sense::DRAG)
}
