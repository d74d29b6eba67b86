//! From seconds to points, and lines of whole pixels.

use std::ops::Range;

use eframe::egui::emath::GuiRounding;
use eframe::egui::{Color32, Mesh, Rangef, Rect, Shape, Ui};
use ledbench_chips::Time;

use super::viewport::Viewport;

/// What is narrower than this is summed up with its neighbours.
pub(super) const COLUMN_POINTS: f32 = 2.0;

const SNAP_POINTS: f32 = 8.0;

/// A stretch of time, laid across the plot.
#[derive(Debug, Clone)]
pub(super) struct Scale {
    pub(super) view: Viewport,
    pub(super) across: Rangef,
}

impl Scale {
    pub(super) fn seconds_in(&self, points: f32) -> f64 {
        self.view.length_s() * f64::from(points) / f64::from(self.across.span())
    }

    pub(super) fn seconds_at(&self, x: f32) -> f64 {
        self.view.seconds.start + self.seconds_in(x - self.across.min)
    }

    pub(super) fn time_at(&self, x: f32) -> Time {
        self.view.time_at(self.seconds_at(x))
    }

    /// What is out of view is put just beyond the border.
    pub(super) fn x_of(&self, seconds: f64) -> f32 {
        let points = (seconds - self.view.seconds.start) / self.seconds_in(1.0);
        self.across.expand(2.0).clamp(self.across.min + points as f32)
    }

    /// The one of `moments_s` that is nearest to `x`, if it is within reach.
    pub(super) fn nearest(&self, moments_s: impl Iterator<Item = f64>, x: f32) -> Option<f64> {
        let distance_s = |moment_s: &f64| (moment_s - self.seconds_at(x)).abs();
        let near =
            moments_s.filter(|moment_s| distance_s(moment_s) <= self.seconds_in(SNAP_POINTS));
        near.min_by(|a, b| distance_s(a).total_cmp(&distance_s(b)))
    }

    /// The same scale, with `margin_s` more on each side.
    pub(super) fn widened(&self, margin_s: f64) -> Self {
        let mut view = self.view.clone();
        view.seconds = view.seconds.start - margin_s..view.seconds.end + margin_s;
        Self { view, across: self.across.expand((margin_s / self.seconds_in(1.0)) as f32) }
    }

    pub(super) fn x_range(&self, seconds: &Range<f64>) -> Rangef {
        Rangef::new(self.x_of(seconds.start), self.x_of(seconds.end))
    }
}

/// Draws traces and fills into one mesh.
pub(super) struct Pen {
    mesh: Mesh,
    pixels_per_point: f32,
    /// The height at which the trace was left.
    last_y: Option<f32>,
}

impl Pen {
    pub(super) fn new(ui: &Ui) -> Self {
        Self { mesh: Mesh::default(), pixels_per_point: ui.ctx().pixels_per_point(), last_y: None }
    }

    /// Fills a rectangle, at least a point wide and high.
    pub(super) fn fill(&mut self, x: Rangef, y: Rangef, colour: Color32) {
        let rect = Rect::from_x_y_ranges(x.as_positive(), y.as_positive());
        let rect = rect.round_to_pixels(self.pixels_per_point);
        let size = rect.size().max([1.0, 1.0].into());
        self.mesh.add_colored_rect(Rect::from_min_size(rect.min, size), colour);
    }

    /// Carries the trace on at `y`, with an edge if it was at another height.
    pub(super) fn hold(&mut self, x: Rangef, y: f32, colour: Color32) {
        self.edge(x.min, y, colour);
        self.fill(x, Rangef::point(y), colour);
    }

    /// Like [`Pen::hold`], with a dashed line.
    pub(super) fn hold_dashed(&mut self, x: Rangef, y: f32, colour: Color32) {
        const PITCH: usize = 6;
        self.edge(x.min, y, colour);
        for offset in (0..x.span().ceil() as usize).step_by(PITCH) {
            let from = x.min + offset as f32;
            self.fill(Rangef::new(from, x.max.min(from + 4.0)), Rangef::point(y), colour);
        }
    }

    fn edge(&mut self, x: f32, y: f32, colour: Color32) {
        if let Some(last) = self.last_y.replace(y).filter(|&last| last != y) {
            self.fill(Rangef::point(x), Rangef::new(last.min(y), last.max(y) + 1.0), colour);
        }
    }
}

impl From<Pen> for Shape {
    fn from(pen: Pen) -> Self {
        pen.mesh.into()
    }
}
