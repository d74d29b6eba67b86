//! A few choices side by side.

use eframe::egui::{Color32, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::focus_ring;
use crate::ui::theme::{BODY, CONTROL_HEIGHT, RADIUS, Theme};

const PADDING: f32 = 9.0;

/// Returns the choice that was clicked. Each is known to a screen reader as `name` and its label.
pub(in crate::ui) fn segmented<'a, T: Copy + PartialEq>(
    ui: &mut Ui,
    name: &str,
    current: Option<T>,
    choices: impl IntoIterator<Item = (T, &'a str)>,
) -> Option<T> {
    let theme = Theme::of(ui);
    let lay_out = |(choice, label): (T, &str)| {
        (choice, ui.painter().layout_no_wrap(label.into(), BODY, Color32::PLACEHOLDER))
    };
    let choices: Vec<_> = choices.into_iter().map(lay_out).collect();
    let width_of = |text_width: f32| text_width.ceil() + 2.0 * PADDING;
    let width = choices.iter().map(|(_, galley)| width_of(galley.size().x)).sum();
    let (id, whole) = ui.allocate_space(vec2(width, CONTROL_HEIGHT));
    ui.painter().rect_filled(whole, RADIUS, theme.well);

    let (mut corner, mut clicked) = (whole.min, None);
    for (index, (choice, galley)) in choices.into_iter().enumerate() {
        let rect = Rect::from_min_size(corner, vec2(width_of(galley.size().x), CONTROL_HEIGHT));
        corner.x = rect.right();
        let response = ui.interact(rect, id.with(index), Sense::click());
        let is_current = current == Some(choice);
        response.widget_info(|| {
            let label = format!("{name} {}", galley.text());
            WidgetInfo::selected(Role::RadioButton, ui.is_enabled(), is_current, label)
        });
        if is_current {
            ui.painter().rect_filled(rect.shrink(1.0), RADIUS - 1, theme.raised);
        }
        let colour = if is_current || response.hovered() { theme.strong } else { theme.weak };
        ui.painter().galley(rect.center() - galley.size() / 2.0, galley, colour);
        focus_ring(ui, &response);
        clicked = clicked.or(response.clicked().then_some(choice));
    }
    clicked
}

/// Sets `current` to the choice that was clicked, and returns whether there was one.
pub(in crate::ui) fn choose<'a, T: Copy + PartialEq>(
    ui: &mut Ui,
    name: &str,
    current: &mut T,
    choices: impl IntoIterator<Item = (T, &'a str)>,
) -> bool {
    segmented(ui, name, Some(*current), choices).map(|choice| *current = choice).is_some()
}
