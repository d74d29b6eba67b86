//! One row of the list, with an edit button under the pointer.

use eframe::egui::{Align, Layout, Response, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2};
use lucide_icons::Icon;

use crate::ui::theme::{RADIUS, ROW_HEIGHT, Theme};
use crate::ui::widgets::{bar, focus_ring, icon_button, mono};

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

pub(super) struct Row<'a> {
    pub(super) name: &'a str,
    pub(super) is_selected: bool,
}

pub(super) enum Click {
    Select,
    Edit,
}

impl Row<'_> {
    /// `detail` stands at the right, and makes way for the edit button under the pointer.
    pub(super) fn show(
        self,
        ui: &mut Ui,
        detail: &str,
        label: impl FnOnce(&mut Ui),
    ) -> Option<Click> {
        let size = vec2(ui.available_width(), HEIGHT);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click());
        response.widget_info(|| {
            WidgetInfo::selected(Role::ListItem, true, self.is_selected, self.name)
        });
        self.paint_background(ui, &response);

        let layout = Layout::left_to_right(Align::Center);
        let inner = UiBuilder::new().max_rect(rect.shrink2(vec2(6.0, -1.0))).layout(layout);
        let is_pointed_at = response.contains_pointer();
        let ((), edit) = bar(&mut ui.new_child(inner), label, |ui| match is_pointed_at {
            true => icon_button(ui, Icon::Pencil, &format!("Edit {}", self.name)).clicked(),
            false => ui.label(mono(detail).weak().size(11.0)).clicked(),
        });
        // Enter on the selected row is the keyboard's double click.
        let is_reopened = self.is_selected && response.clicked() && response.has_focus();
        let edits = edit || is_reopened || response.double_clicked();
        edits.then_some(Click::Edit).or(response.clicked().then_some(Click::Select))
    }

    fn paint_background(&self, ui: &Ui, response: &Response) {
        let theme = Theme::of(ui);
        if self.is_selected || response.contains_pointer() {
            let fill = if self.is_selected { theme.selected } else { theme.control };
            ui.painter().rect_filled(response.rect, RADIUS, fill);
        }
        focus_ring(ui, response);
    }
}
