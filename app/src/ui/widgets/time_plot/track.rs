//! An item that draws across a time plot, once the plot has settled what is in view.

use std::ops::RangeInclusive;

use eframe::egui::emath::GuiRounding;
use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{Color32, FontId, Mesh, Pos2, Rangef, Rect, Shape, Ui, pos2, vec2};
use egui_plot::{PlotBounds, PlotGeometry, PlotItem, PlotItemBase, PlotTransform};

use super::{Scale, TimeView};
use crate::ui::theme::SMALL;

pub(super) struct Track<'a> {
    base: PlotItemBase,
    view: &'a TimeView,
    heights: Rangef,
    draw: Box<dyn Fn(&mut Pen) + 'a>,
}

impl<'a> Track<'a> {
    pub(super) fn new(view: &'a TimeView, heights: Rangef, draw: impl Fn(&mut Pen) + 'a) -> Self {
        Self { base: PlotItemBase::new(String::new()), view, heights, draw: Box::new(draw) }
    }
}

impl PlotItem for Track<'_> {
    fn shapes(&self, ui: &Ui, transform: &PlotTransform, shapes: &mut Vec<Shape>) {
        let area = Rect::from_x_y_ranges(transform.frame().x_range(), self.heights);
        let scale = &Scale::new(self.view, *transform);
        let mut pen = Pen { ui, scale, area, mesh: Mesh::default(), texts: vec![], left_at: None };
        (self.draw)(&mut pen);
        shapes.extend([pen.mesh.into()].into_iter().chain(pen.texts));
    }

    fn initialize(&mut self, _: RangeInclusive<f64>) {}

    fn color(&self) -> Color32 {
        Color32::TRANSPARENT
    }

    fn geometry(&self) -> PlotGeometry<'_> {
        PlotGeometry::None
    }

    fn bounds(&self) -> PlotBounds {
        PlotBounds::NOTHING
    }

    fn base(&self) -> &PlotItemBase {
        &self.base
    }

    fn base_mut(&mut self) -> &mut PlotItemBase {
        &mut self.base
    }
}

/// Draws in whole pixels into one mesh, within the `area` of its track.
pub(in crate::ui) struct Pen<'a> {
    pub ui: &'a Ui,
    pub scale: &'a Scale,
    pub area: Rect,
    mesh: Mesh,
    texts: Vec<Shape>,
    /// Where the last level ended.
    left_at: Option<Pos2>,
}

impl Pen<'_> {
    /// Fills a rectangle, at least a point wide and high.
    pub fn fill(&mut self, x: Rangef, y: Rangef, colour: Color32) {
        let y = y.as_positive().intersection(self.area.y_range());
        let rect = Rect::from_x_y_ranges(x, y).round_to_pixels(self.ui.pixels_per_point());
        if y.span() >= 0.0 {
            let size = rect.size().max(vec2(1.0, 1.0));
            self.mesh.add_colored_rect(Rect::from_min_size(rect.min, size), colour);
        }
    }

    /// Draws a level, with an edge if it carries on from one at another height.
    pub fn level(&mut self, x: Rangef, y: f32, colour: Color32, is_dashed: bool) {
        let before = self.left_at.replace(pos2(x.max, y));
        if let Some(last) = before.filter(|last| last.x == x.min && last.y != y) {
            let edge = Rangef::new(last.y.min(y), last.y.max(y) + 1.0);
            self.fill(Rangef::point(x.min), edge, colour);
        }
        if !is_dashed {
            return self.fill(x, Rangef::point(y), colour);
        }
        for from in (0..x.span().ceil() as usize).step_by(6).map(|offset| x.min + offset as f32) {
            self.fill(Rangef::new(from, x.max.min(from + 4.0)), Rangef::point(y), colour);
        }
    }

    /// Writes as much of `text` as fits, from the left.
    pub fn write(&mut self, x: Rangef, y: f32, text: &str, colour: Color32) {
        let mut job = LayoutJob::simple_singleline(text.into(), SMALL, colour);
        job.wrap = TextWrapping::truncate_at_width(x.span());
        let galley = self.ui.painter().layout_job(job);
        self.texts.push(Shape::galley(pos2(x.min, y - galley.size().y / 2.0), galley, colour));
    }

    /// Writes the first of `names` that fits, in the middle.
    pub fn label(&mut self, x: Rangef, y: f32, names: &[String], font: FontId, colour: Color32) {
        let lay_out = |name| self.ui.painter().layout_no_wrap(name, font.clone(), colour);
        let mut galleys = names.iter().cloned().map(lay_out);
        if let Some(galley) = galleys.find(|galley| galley.size().x + 4.0 <= x.span()) {
            let corner = pos2(x.center(), y) - galley.size() / 2.0;
            self.texts.push(Shape::galley(corner, galley, colour));
        }
    }
}
