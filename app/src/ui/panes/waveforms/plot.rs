//! The plot itself: its layout, its grid and traces, and what the pointer does to it.

use std::time::Duration;

use eframe::egui::{Color32, Mesh, Rect, Response, Role, Ui, UiBuilder, Vec2, WidgetInfo, pos2};
use egui_plot::{Line, PlotPoint, PlotTransform, PlotUi, VLine};
use ledbench_chips::{Chip, ChipId};
use ledbench_core::board::BoardChip;

use super::lanes::{self, Lane};
use super::timebase::Viewport;
use super::{WaveformsPane, axis, trace};
use crate::ui::context::PaneContext;
use crate::ui::theme::{RADIUS, Theme};
use crate::ui::tint;
use crate::ui::widgets::bare_plot;

const NAMES_WIDTH: f32 = 104.0;
const FIGURES_WIDTH: f32 = 176.0;
const HANDLES_HEIGHT: f32 = 12.0;
const AXIS_HEIGHT: f32 = 16.0;
const ROLLING_FRAME: Duration = Duration::from_millis(33);
/// The part of its lane's height that a trace swings through.
const SWING: f64 = 0.68;

impl WaveformsPane {
    pub(super) fn plot(
        &mut self,
        ui: &mut Ui,
        cx: &mut PaneContext,
        id: ChipId,
        chip: &BoardChip,
        model: &Chip,
    ) {
        let whole = ui.available_rect_before_wrap();
        let body = Rect::from_x_y_ranges(
            whole.x_range(),
            whole.top() + HANDLES_HEIGHT..=whole.bottom() - AXIS_HEIGHT,
        );
        let frame =
            body.with_min_x(body.left() + NAMES_WIDTH).with_max_x(body.right() - FIGURES_WIDTH);
        if frame.width() < 20.0 || frame.height() < 10.0 {
            return;
        }
        let now = cx.bench.now();
        self.zoom(ui, &self.timebase.view(model, now), frame);
        if self.timebase.is_rolling() {
            ui.ctx().request_repaint_after(ROLLING_FRAME);
        }

        let view = self.timebase.view(model, now);
        let between = self.cursors.window(&view);
        let lane = |channel| {
            let (load, spans) =
                (chip.load_on(channel), view.spans(model, channel, view.window(), now));
            let colour = cx.board().colour_of(id, channel);
            let is_unused = colour.is_none() && model.waveform(channel).lit_share(load) == 0.0;
            Lane {
                channel,
                ink: if is_unused { Theme::of(ui).weak } else { tint::ink(ui, colour) },
                nickname: tint::nickname(cx.board(), id, channel),
                waveform: model.waveform(channel),
                load,
                pieces: trace::pieces(&spans, &view, frame.width(), self.quantity, load),
                between_cursors: view.spans(model, channel, between.clone(), now),
            }
        };
        let lanes: Vec<_> = chip.part().channels().map(lane).collect();
        let rows = lanes::show_margins(ui, cx, &lanes, body, frame);

        ui.painter().rect_filled(frame, RADIUS, Theme::of(ui).well);
        let (response, transform) = draw(ui, &view, &lanes, frame, rows, model);
        axis::paint(ui, &view, &transform, whole.left());
        self.cursors.show(ui, &view, &lanes, &transform, &response);
        if response.dragged() && response.drag_delta().x != 0.0 {
            let shift_s = -f64::from(response.drag_delta().x) * transform.dvalue_dpos()[0];
            self.cursors.pin(&view);
            self.timebase.adjust(&view, 1.0, 0.0, shift_s);
        }
    }

    /// Takes the wheel before the lanes' scroll area can.
    fn zoom(&mut self, ui: &Ui, view: &Viewport, frame: Rect) {
        let pointer = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(frame));
        let Some(pointer) = pointer else { return };
        let (scroll, pinch) = ui.input_mut(|input| {
            (std::mem::take(&mut input.smooth_scroll_delta), input.zoom_delta())
        });
        if scroll != Vec2::ZERO || pinch != 1.0 {
            let seconds_per_point = view.length_s() / f64::from(frame.width());
            let pivot_s =
                view.seconds.start + f64::from(pointer.x - frame.left()) * seconds_per_point;
            let zoom = f64::from(pinch * (scroll.y / 100.0).exp());
            self.cursors.pin(view);
            self.timebase.adjust(view, zoom, pivot_s, -f64::from(scroll.x) * seconds_per_point);
        }
    }
}

/// Lane n fills y from -n-1 to -n.
fn y_of(lane: &Lane, height: f64) -> f64 {
    -f64::from(lane.channel.get()) - 0.5 + (height - 0.5) * SWING
}

/// `rows` are the lanes in view, counted from the top.
fn draw(
    ui: &mut Ui,
    view: &Viewport,
    lanes: &[Lane],
    frame: Rect,
    rows: std::ops::Range<f64>,
    model: &Chip,
) -> (Response, PlotTransform) {
    let theme = Theme::of(ui);
    let ticks = axis::ticks(view, frame.width());
    let plot = bare_plot("waveforms", frame.size()).show_axes(false);
    let shown = plot.show(&mut ui.new_child(UiBuilder::new().max_rect(frame)), |plot| {
        plot.set_plot_bounds_x(view.seconds.start..=view.seconds.end);
        plot.set_plot_bounds_y(-rows.end..=-rows.start);
        for &tick_s in &ticks.seconds {
            plot.vline(VLine::new("", tick_s).color(theme.line).allow_hover(false));
        }
        lanes.iter().for_each(|lane| add_trace(plot, lane));
    });

    let painter = ui.painter_at(frame);
    painter.extend(lanes.iter().map(|lane| shading(lane, &shown.transform).into()));
    painter.extend(
        lanes.iter().map(|lane| floating_dashes(lane, &shown.transform, theme.well).into()),
    );
    if view.is_history {
        painter.add(change_marks(view, model, &shown.transform, theme.accent));
    }
    shown.response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Waveform plot"));
    (shown.response, shown.transform)
}

fn add_trace(plot: &mut PlotUi, lane: &Lane) {
    let corners = lane.pieces.iter().flat_map(|piece| {
        let y = y_of(lane, piece.mean_height);
        [[piece.seconds.start, y], [piece.seconds.end, y]]
    });
    let line = Line::new("", corners.collect::<Vec<_>>()).color(lane.ink).width(1.3);
    plot.line(line.allow_band(false).allow_hover(false));
}

/// A tint wherever the LED is lit, and over the whole swing of a band.
fn shading(lane: &Lane, transform: &PlotTransform) -> Mesh {
    let mut mesh = Mesh::default();
    for piece in lane.pieces.iter().filter(|piece| piece.lit_share > 0.0 || piece.is_band()) {
        let (heights, opacity) = match piece.is_band() {
            true => (piece.heights, 0.14 + 0.3 * piece.lit_share as f32),
            false => ([0.0, 1.0], 0.15),
        };
        let corner = |seconds, height| {
            transform.position_from_point(&PlotPoint::new(seconds, y_of(lane, height)))
        };
        let (from, to) =
            (corner(piece.seconds.start, heights[0]), corner(piece.seconds.end, heights[1]));
        mesh.add_colored_rect(Rect::from_two_pos(from, to), lane.ink.gamma_multiply(opacity));
    }
    mesh
}

/// Gaps in the colour of the background, which make a trace dashed wherever its pin floats.
fn floating_dashes(lane: &Lane, transform: &PlotTransform, background: Color32) -> Mesh {
    const PITCH: usize = 6;
    let mut mesh = Mesh::default();
    for piece in lane.pieces.iter().filter(|piece| piece.is_floating) {
        let y = transform.position_from_point_y(y_of(lane, piece.mean_height));
        let [from, to] = [piece.seconds.start, piece.seconds.end]
            .map(|s| transform.position_from_point_x(s) as usize);
        for x in (from + PITCH..to.saturating_sub(2)).step_by(PITCH) {
            mesh.add_colored_rect(
                Rect::from_center_size(pos2(x as f32, y), Vec2::new(2.0, 3.0)),
                background,
            );
        }
    }
    mesh
}

/// A tick at the top for each moment at which a write or a pin changed the outputs.
fn change_marks(view: &Viewport, model: &Chip, transform: &PlotTransform, colour: Color32) -> Mesh {
    let (mut mesh, window) = (Mesh::default(), view.window());
    for at in model.timeline().changes().filter(|at| window.contains(at)) {
        let top =
            pos2(transform.position_from_point_x(view.seconds_at(at)), transform.frame().top());
        mesh.add_colored_rect(Rect::from_center_size(top, Vec2::new(2.0, 10.0)), colour);
    }
    mesh
}
