//! Two cursors that snap to edges.

use std::ops::Range;

use eframe::egui::{
    Align2, CursorIcon, Rect, Response, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2,
};
use ledbench_chips::Time;
use ledbench_core::internal::{hertz, seconds};

use super::scale::Scale;
use super::viewport::Viewport;
use crate::ui::theme::{SMALL, Theme};

pub(super) const HELP: &str = "The time from cursor 1 to cursor 2. Drag them, or click a lane \
                               for 1 and right-click for 2. They snap to edges.";

#[derive(Debug, Default)]
pub(super) struct Cursors {
    /// Until they are moved, they frame the second period of a preset.
    placed: Option<[f64; 2]>,
}

impl Cursors {
    fn seconds(&self, view: &Viewport) -> [f64; 2] {
        self.placed.unwrap_or([0.25, 0.5].map(|part| view.seconds.start + part * view.length_s()))
    }

    /// Keeps them where they are while the view moves.
    pub(super) fn pin(&mut self, view: &Viewport) {
        self.placed = Some(self.seconds(view));
    }

    pub(super) fn window(&self, view: &Viewport) -> Range<Time> {
        let [a, b] = self.seconds(view);
        view.time_at(a.min(b))..view.time_at(a.max(b))
    }

    pub(super) fn reading(&self, view: &Viewport) -> String {
        let [a, b] = self.seconds(view);
        match (b - a).abs() {
            apart_s if apart_s < 1e-9 => "Δt 0 ns".into(),
            apart_s => format!("Δt {} · {}", seconds(b - a), hertz(apart_s.recip())),
        }
    }

    /// `clicks` say which of them a click has placed, and `snap` gives the edge near an x.
    pub(super) fn show(
        &mut self,
        ui: &Ui,
        scale: &Scale,
        plot: &Response,
        lines_top: f32,
        clicks: [bool; 2],
        snap: impl Fn(f32) -> Option<f64>,
    ) {
        let (theme, frame, view) = (Theme::of(ui), plot.rect, &scale.view);
        for (index, (name, is_placed)) in ["1", "2"].into_iter().zip(clicks).enumerate() {
            let x = scale.x_of(self.seconds(view)[index]);
            let is_in_view = frame.x_range().expand(0.5).contains(x);
            // Out of view, its flag waits at the border.
            let x = frame.x_range().clamp(x);
            let flag = Rect::from_center_size(pos2(x, frame.top() - 7.0), vec2(15.0, 15.0));
            let grip = if is_in_view { flag.with_max_y(frame.bottom()) } else { flag };
            let handle = ui.interact(grip.shrink2(vec2(2.0, 0.0)), plot.id.with(name), Sense::DRAG);
            let handle = handle.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
            handle.widget_info(|| {
                WidgetInfo::labeled(Role::Splitter, true, format!("Cursor {name}"))
            });

            let clicked_at = plot.interact_pointer_pos().filter(|_| is_placed);
            if let Some(pointer) = handle.interact_pointer_pos().or(clicked_at) {
                let mut placed = self.seconds(view);
                let x = frame.x_range().clamp(pointer.x);
                placed[index] = snap(x).unwrap_or(scale.seconds_at(x));
                self.placed = Some(placed);
                ui.ctx().request_repaint();
            }

            let painter = ui.painter();
            if is_in_view {
                let ends = [pos2(x, lines_top), pos2(x, frame.bottom())];
                painter.extend(Shape::dashed_line(&ends, Stroke::new(1.0, theme.text), 3.0, 3.0));
            }
            painter.rect_filled(flag, 3, if is_in_view { theme.text } else { theme.weak });
            painter.text(flag.center(), Align2::CENTER_CENTER, name, SMALL, theme.pane);
        }
    }
}
