//! One row of the list, with an edit button under the pointer.

use eframe::egui::{Role, Sense, Ui, WidgetInfo, vec2};
use lucide_icons::Icon;

use crate::ui::theme::ROW_HEIGHT;
use crate::ui::widgets::{bar, focus_ring, icon_button, mono, row_background, row_in};

const HEIGHT: f32 = ROW_HEIGHT - 2.0;

/// Calls `show` for the items whose rows are in view, and leaves room for the others.
pub(super) fn in_view<T>(ui: &mut Ui, items: &[T], mut show: impl FnMut(&mut Ui, usize, &T)) {
    let index_at = |y: f32| (((y - ui.cursor().top()) / HEIGHT) as usize).min(items.len());
    // One more at each end lets the keyboard's focus move on.
    let view = ui.clip_rect().expand(HEIGHT);
    let (first, end) = (index_at(view.top()), index_at(view.bottom() + HEIGHT));
    ui.add_space(first as f32 * HEIGHT);
    for (index, item) in items.iter().enumerate().take(end).skip(first) {
        ui.push_id((std::any::type_name::<T>(), index), |ui| show(ui, index, item));
    }
    ui.add_space((items.len() - end) as f32 * HEIGHT);
}

pub(super) enum Click {
    Select,
    Edit,
}

/// `detail` stands at the right, and makes way for the edit button under the pointer.
pub(super) fn show(
    ui: &mut Ui,
    name: &str,
    is_selected: bool,
    detail: &str,
    label: impl FnOnce(&mut Ui),
) -> Option<Click> {
    let size = vec2(ui.available_width(), HEIGHT);
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_selected, name));
    row_background(ui, &response, is_selected);
    focus_ring(ui, &response);

    let inner = &mut row_in(ui, rect.shrink2(vec2(6.0, -1.0)));
    let ((), edit) = bar(inner, label, |ui| match response.contains_pointer() {
        true => icon_button(ui, Icon::Pencil, &format!("Edit {name}")).clicked(),
        false => ui.label(mono(detail).weak().size(11.0)).clicked(),
    });
    // Enter on the selected row is the keyboard's double click.
    let is_reopened = is_selected && response.clicked() && response.has_focus();
    let edits = edit || is_reopened || response.double_clicked();
    edits.then_some(Click::Edit).or(response.clicked().then_some(Click::Select))
}
