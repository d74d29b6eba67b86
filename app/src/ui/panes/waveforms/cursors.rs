//! Two cursors that snap to edges.

use std::ops::Range;

use eframe::egui::{
    Align2, CursorIcon, Pos2, Rect, Response, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2,
    vec2,
};
use egui_plot::PlotTransform;
use ledbench_chips::Time;
use ledbench_core::units::{hertz, seconds};

use super::lanes::Lane;
use super::timebase::Viewport;
use crate::ui::theme::{SMALL, Theme};

pub(super) const HELP: &str = "Drag A and B, or click the plot for A and right-click it for B. \
                               They snap to edges.";
const SNAP_POINTS: f64 = 8.0;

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
            apart_s if apart_s < 1e-9 => "A → B  0 ns".into(),
            apart_s => format!("A → B  {} · {}", seconds(b - a), hertz(apart_s.recip())),
        }
    }

    pub(super) fn show(
        &mut self,
        ui: &Ui,
        view: &Viewport,
        lanes: &[Lane],
        transform: &PlotTransform,
        plot: &Response,
    ) {
        let (theme, frame) = (Theme::of(ui), *transform.frame());
        let clicks = [plot.clicked(), plot.secondary_clicked()];
        for (index, (name, is_placed)) in ["A", "B"].into_iter().zip(clicks).enumerate() {
            let x = transform.position_from_point_x(self.seconds(view)[index]);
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
                placed[index] = snapped(frame.clamp(pointer), lanes, transform);
                self.placed = Some(placed);
                ui.ctx().request_repaint();
            }

            let painter = ui.painter();
            if is_in_view {
                let ends = [pos2(x, frame.top()), pos2(x, frame.bottom())];
                painter.extend(Shape::dashed_line(&ends, Stroke::new(1.0, theme.text), 3.0, 3.0));
            }
            painter.rect_filled(flag, 3, if is_in_view { theme.text } else { theme.weak });
            painter.text(flag.center(), Align2::CENTER_CENTER, name, SMALL, theme.pane);
        }
    }
}

/// The time of the nearest edge within reach, in the lane under the pointer if it has one.
fn snapped(pointer: Pos2, lanes: &[Lane], transform: &PlotTransform) -> f64 {
    let at = transform.value_from_position(pointer);
    let reach_s = SNAP_POINTS * transform.dvalue_dpos()[0];
    let nearest = |lanes: &[Lane]| {
        let edges = lanes.iter().flat_map(|lane| lane.pieces.iter().skip(1));
        let edges = edges.map(|piece| piece.seconds.start).filter(|s| (s - at.x).abs() <= reach_s);
        edges.min_by(|a, b| (a - at.x).abs().total_cmp(&(b - at.x).abs()))
    };
    let own = (-at.y) as usize;
    lanes.get(own..=own).and_then(nearest).or_else(|| nearest(lanes)).unwrap_or(at.x)
}
