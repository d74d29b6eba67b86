//! A plot over time. `egui_plot` draws its axis and grid, zooms and moves it, and shows its tooltip.
//! Its owner keeps the view, and adds tracks and cursors. Heights are those of the screen.

mod track;
mod view;

use eframe::egui::{
    Align2, CursorIcon, Pos2, Rangef, Rect, Response, Role, Sense, Ui, UiBuilder, WidgetInfo, pos2,
    vec2,
};
use egui_plot::{AxisHints, Line, LineStyle, Plot, PlotTransform};
pub(in crate::ui) use track::Pen;
use track::Track;
pub(in crate::ui) use view::{Nanos, Scale, TimeView, exact};

use super::bare_plot;
use crate::ui::theme::{GAP, RADIUS, SMALL, SMALL_MONO, Theme};

/// The room that the cursors' flags take above the frame, and the axis below it.
pub(in crate::ui) const FLAGS_HEIGHT: f32 = 12.0;
pub(in crate::ui) const AXIS_HEIGHT: f32 = 16.0;
const TICK_HEIGHT: f32 = 3.0;
const LEAST_GRID_POINTS: f32 = 80.0;

pub(in crate::ui) struct TimePlot<'a> {
    view: &'a TimeView,
    frame: Rect,
    /// How much the wheel and a pinch magnify in this frame.
    zoom: f32,
    tracks: Vec<Track<'a>>,
    /// The flag of each, its place, and the top of its line.
    cursors: Vec<(&'a str, Nanos, f32)>,
}

pub(in crate::ui) struct Shown {
    pub response: Response,
    pub scale: Scale,
    /// The view for the next frame, if the user has moved it.
    pub moved: Option<TimeView>,
    /// Which cursor the pointer holds, in the order of adding.
    pub held: Option<usize>,
}

impl<'a> TimePlot<'a> {
    /// Paints the background, and takes the wheel before a scroll area under the plot can.
    pub fn new(ui: &Ui, frame: Rect, view: &'a TimeView) -> Self {
        ui.painter().rect_filled(frame, RADIUS, Theme::of(ui).well);
        let mut zoom = 1.0;
        if ui.rect_contains_pointer(frame) {
            let wheel = ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta.y));
            zoom = ui.input(|input| input.zoom_delta()) * (wheel / 100.0).exp();
        }
        Self { view, frame, zoom, tracks: Vec::new(), cursors: Vec::new() }
    }

    pub fn track(&mut self, heights: Rangef, draw: impl Fn(&mut Pen) + 'a) {
        self.tracks.push(Track::new(self.view, heights, draw));
    }

    /// A line from `top` down, with a flag. The user can drag either.
    pub fn cursor(&mut self, flag: &'a str, at: Nanos, top: f32) {
        self.cursors.push((flag, at, top));
    }

    /// `describe` gives the tooltip for a point on the screen.
    pub fn show(
        self,
        ui: &mut Ui,
        name: &str,
        describe: impl Fn(&Scale, Pos2) -> Option<String>,
    ) -> Shown {
        let (plot, Self { view, frame, zoom, tracks, cursors }) = (self.plot(ui, name), self);
        let resting = ui.pointer_hover_pos().filter(|_| ui.dragged_id().is_none());
        let before = Scale::new(view, PlotTransform::new(frame, view.bounds(), false));
        let plot = plot.label_formatter(|_| describe(&before, resting?));
        let stroke = (1.0, Theme::of(ui).text);
        let shown = plot.show(&mut ui.new_child(UiBuilder::new().max_rect(frame)), |plot| {
            if let Some(pointer) = plot.pointer_coordinate().filter(|_| zoom != 1.0) {
                let (zoom, pivot_s) = view.limit_zoom(zoom.into(), pointer.x);
                plot.zoom_bounds(vec2(zoom as f32, 1.0), [pivot_s, 0.0].into());
            }
            tracks.into_iter().for_each(|track| plot.add(track));
            for &(flag, at, top) in &cursors {
                let ends = [top, frame.bottom()].map(|y| [view.seconds_of(at), y.into()]).to_vec();
                let line = Line::new(flag, ends).style(LineStyle::Dashed { length: 4.0 });
                plot.line(line.stroke(stroke).allow_hover(false));
            }
        });
        let (response, scale) = (shown.response, Scale::new(view, shown.transform));
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, name));
        let moved = view.moved_to(shown.transform.bounds()).inspect(|_| ui.request_repaint());
        let mut held = None;
        for (index, &(flag, at, _)) in cursors.iter().enumerate() {
            let x = shown.transform.position_from_point_x(view.seconds_of(at));
            held = grip(ui, &response, flag, x).interact_pointer_pos().map(|_| index).or(held);
        }
        Shown { response, scale, moved, held }
    }

    /// Also writes what the axis counts from, at the left edge of `ui`.
    fn plot(&self, ui: &Ui, name: &str) -> Plot<'a> {
        let (&Self { view, frame, .. }, &Theme { weak, line, .. }) = (self, Theme::of(ui));
        let corner = pos2(ui.max_rect().left(), frame.bottom() + TICK_HEIGHT);
        let caption = ui.painter().text(corner, Align2::LEFT_TOP, view.caption(), SMALL_MONO, weak);
        let covered = (caption.right() + 4.0 * GAP - frame.left()) / frame.width();
        let axis = AxisHints::new_x().tick_label_font(SMALL_MONO).tick_label_color(weak);
        let axis = axis.formatter(move |mark, _| view.label(mark.value, covered.into()));
        let pull = ui.input(|input| input.pointer.delta().x + input.smooth_scroll_delta.x);
        let along_x = [pull <= 0.0 || !view.is_at_its_limit(), false];
        bare_plot(name, frame.size() + vec2(0.0, AXIS_HEIGHT))
            .reset()
            .default_x_bounds(view.bounds().min()[0], view.bounds().max()[0])
            .default_y_bounds(frame.top().into(), corner.y.into())
            .invert_y(true)
            .allow_drag(along_x)
            .allow_scroll(along_x)
            .show_x(true)
            .show_axes([true, false])
            .custom_x_axes(vec![axis.min_thickness(AXIS_HEIGHT - TICK_HEIGHT)])
            .show_grid([true, false])
            .x_grid_spacer(view::round_times)
            .grid_spacing(LEAST_GRID_POINTS..=f32::MAX)
            .grid_color(line)
            .grid_fade(0.0)
    }
}

/// Paints a cursor's flag, which waits at the border while the cursor is out of view.
fn grip(ui: &Ui, plot: &Response, text: &str, x: f32) -> Response {
    let (theme, frame) = (Theme::of(ui), plot.rect);
    let is_in_view = frame.x_range().expand(0.5).contains(x);
    let centre = pos2(frame.x_range().clamp(x), frame.top() - 7.0);
    let flag = Rect::from_center_size(centre, vec2(15.0, 15.0));
    ui.painter().rect_filled(flag, 3, if is_in_view { theme.text } else { theme.weak });
    ui.painter().text(centre, Align2::CENTER_CENTER, text, SMALL, theme.pane);
    let area = if is_in_view { flag.with_max_y(frame.bottom()) } else { flag };
    let grip = ui.interact(area.shrink2(vec2(2.0, 0.0)), plot.id.with(text), Sense::DRAG);
    grip.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, format!("Cursor {text}")));
    grip.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal)
}
