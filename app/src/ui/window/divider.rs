//! The gap under the LEDs, which is dragged to resize them.

use eframe::egui::{CursorIcon, Id, Rangef, Rect, Role, Sense, Ui, WidgetInfo};

use crate::ui::theme::Theme;

const LEAST_HEIGHT: f32 = 96.0;
/// What is left for the panes at the least.
const PANES_HEIGHT: f32 = 330.0;
/// How far it reaches into the LEDs and into the tabs, to be easy to hit.
const REACH: f32 = 2.0;

/// `height`, within what `whole` has room for.
pub(super) fn fit(height: f32, whole: Rect) -> f32 {
    height.min(whole.height() - PANES_HEIGHT).max(LEAST_HEIGHT).round()
}

/// The LEDs reach from the top of `whole` down to `gap`. A double click forgets `height`.
pub(super) fn show(ui: &Ui, whole: Rect, gap: Rangef, height: &mut Option<f32>) {
    let rect = Rect::from_x_y_ranges(whole.x_range(), gap.expand(REACH));
    let response = ui.interact(rect, Id::unique("divider"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize the LEDs"));
    if response.hovered() || response.dragged() {
        ui.ctx().set_cursor_icon(CursorIcon::ResizeVertical);
        ui.painter().hline(whole.x_range(), gap.center(), (2.0, Theme::of(ui).accent));
    }
    if response.double_clicked() {
        *height = None;
    } else if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        *height = Some(fit(pointer.y - whole.top() - gap.span() / 2.0, whole));
    }
}
