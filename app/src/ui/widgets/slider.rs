//! A thin slider in the colour of what it moves.

use eframe::egui::accesskit::{Action, ActionData};
use eframe::egui::{
    Color32, EventFilter, Key, Rect, Response, Sense, Stroke, Ui, WidgetInfo, lerp, pos2,
    remap_clamp, vec2,
};

use crate::ui::theme::{CONTROL_HEIGHT, Theme};

const KNOB_RADIUS: f32 = 6.0;

/// It moves in whole steps from 0 to `most`.
pub(in crate::ui) struct Slider<'a> {
    pub(in crate::ui) name: &'a str,
    /// `None` hides the knob.
    pub(in crate::ui) value: Option<f64>,
    pub(in crate::ui) most: f64,
    pub(in crate::ui) colour: Color32,
}

impl<'a> Slider<'a> {
    /// A slider over the values of a register. If it `is_reversed`, 0 is at the right.
    pub(in crate::ui) fn byte(
        ui: &mut Ui,
        name: &'a str,
        value: Option<u8>,
        is_reversed: bool,
        colour: Color32,
        width: f32,
    ) -> Option<u8> {
        let flip = |byte: u8| if is_reversed { !byte } else { byte };
        let slider =
            Self { name, value: value.map(flip).map(f64::from), most: u8::MAX.into(), colour };
        slider.show(ui, width).map(|value| flip(value as u8))
    }

    /// Returns the value that the user moved it to.
    pub(in crate::ui) fn show(self, ui: &mut Ui, width: f32) -> Option<f64> {
        let size = vec2(width.max(4.0 * KNOB_RADIUS), CONTROL_HEIGHT);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        if response.is_pointer_button_down_on() || response.clicked() {
            response.request_focus();
        }
        let travel = rect.x_range().shrink(KNOB_RADIUS);
        let dragged_to = response
            .interact_pointer_pos()
            .map(|pointer| f64::from(remap_clamp(pointer.x, travel, 0.0..=1.0)) * self.most);
        let moved = dragged_to.or_else(|| self.keyed_to(ui, &response));
        let moved = moved.map(|value| value.clamp(0.0, self.most).round());

        let shown = moved.or(self.value);
        response.widget_info(|| WidgetInfo::slider(true, shown.unwrap_or(0.0), self.name));
        let (theme, middle) = (Theme::of(ui), rect.center().y);
        let rail = Rect::from_x_y_ranges(rect.x_range(), middle - 2.0..=middle + 2.0);
        ui.painter().rect_filled(rail, 2, theme.raised);
        if let Some(value) = shown {
            let x = lerp(travel, (value / self.most).clamp(0.0, 1.0) as f32);
            ui.painter().rect_filled(rail.with_max_x(x), 2, self.colour);
            let radius = KNOB_RADIUS - if response.hovered() { 0.0 } else { 0.5 };
            let rim = match response.has_focus() {
                true => Stroke::new(2.0, theme.accent),
                false => Stroke::new(1.0, theme.raised),
            };
            ui.painter().circle(pos2(x, middle), radius, Theme::DARK.strong, rim);
        }
        moved.filter(|&value| Some(value) != self.value)
    }

    /// Where the arrow keys or a screen reader send it.
    fn keyed_to(&self, ui: &Ui, response: &Response) -> Option<f64> {
        let has_focus = response.has_focus();
        if has_focus {
            let filter = EventFilter { horizontal_arrows: true, ..EventFilter::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
        }
        ui.input(|input| {
            let presses = |key| input.num_presses(key) as f64;
            let steps = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
            let stepped = self.value.unwrap_or(0.0) + steps;
            let mut requests = input.accesskit_action_requests(response.id, Action::SetValue);
            let requested = requests.find_map(|request| match request.data {
                Some(ActionData::NumericValue(value)) => Some(value),
                _ => None,
            });
            requested.or((has_focus && steps != 0.0).then_some(stepped))
        })
    }
}
