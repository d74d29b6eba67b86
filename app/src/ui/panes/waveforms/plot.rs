//! The plot: its layout, its items, and what a click does.

use std::time::Duration;

use eframe::egui::{Pos2, Rangef, Rect, Ui, pos2};
use ledbench_core::action::Action;
use ledbench_core::internal::TransferId;

use super::lane::Lane;
use super::rows::NAMES_WIDTH;
use super::source::Source;
use super::subject::Subject;
use super::{WaveformsPane, bus, cursors, rows};
use crate::ui::context::PaneContext;
use crate::ui::shared::{Intent, View};
use crate::ui::theme::GAP;
use crate::ui::widgets::time_plot::{AXIS_HEIGHT, FLAGS_HEIGHT, Scale, Shown, TimePlot};

const FIXTURES_WIDTH: f32 = 56.0;
const FIGURES_WIDTH: f32 = 184.0;
/// With room for the carrier's share, the group's and their product.
const WIDE_FIGURES_WIDTH: f32 = 216.0;
const ROLLING_FRAME: Duration = Duration::from_millis(33);

/// Where the traces of the bus go in `whole`, and those of the pins below them.
fn layout(whole: Rect, lanes: &[Lane], has_bus: bool) -> (Rect, Rect) {
    let has_fixture = lanes.iter().any(|lane| lane.fixture().is_some());
    let left = whole.left() + NAMES_WIDTH + if has_fixture { FIXTURES_WIDTH } else { 0.0 };
    let (top, bottom) = (whole.top() + FLAGS_HEIGHT, whole.bottom() - AXIS_HEIGHT);
    let bus_height = if has_bus { ((bottom - top) / 4.0).clamp(52.0, 112.0) } else { 0.0 };
    let (figures_width, bus_height, bottom) = match lanes {
        [] => (3.0 * GAP, 240.0, bottom.min(top + 240.0)),
        _ if lanes.iter().any(Lane::has_group) => (WIDE_FIGURES_WIDTH, bus_height, bottom),
        _ => (FIGURES_WIDTH, bus_height, bottom),
    };
    let frame = Rect::from_min_max(pos2(left, top), pos2(whole.right() - figures_width, bottom));
    frame.split_top_bottom_at_y(bottom.min(top + bus_height))
}

impl WaveformsPane {
    pub(super) fn plot(&mut self, ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
        let (view, source) = (self.timebase.view(subject), Source::of(subject, &self.timebase));
        let traffic = subject.traffic().filter(|_| self.timebase.is_history(subject));
        let lanes = Lane::all(ui, cx, source.as_ref(), self.quantity(), &mut self.seen_lit);
        let (wires, pins) = layout(ui.available_rect_before_wrap(), &lanes, traffic.is_some());
        let frame = wires.with_max_y(pins.bottom());
        if frame.width() < 20.0 || frame.height() < 10.0 {
            return;
        }
        if self.timebase.is_rolling(subject) {
            ui.ctx().request_repaint_after(ROLLING_FRAME);
        }
        let rows = self.rows.arrange(&lanes, cx, pins.height());
        let mut plot = TimePlot::new(ui, frame, &view);
        let places = self.rows.show(ui, cx, &rows, pins, &self.cursors.window(&view));
        for (row, &place) in rows.iter().zip(&places) {
            plot.track(place.intersection(pins.y_range()), move |pen| row.draw(pen, place));
        }
        if let Some(source) = source.as_ref().filter(|source| source.is_history()) {
            plot.track(pins.y_range(), |pen| source.mark_history(pen));
        }
        if let Some(traffic) = traffic {
            let on_show = self.timebase.transfer_on_show(subject, cx.picked.id());
            plot.track(frame.y_range(), move |pen| bus::draw(pen, traffic, wires, on_show));
            let names = Rangef::new(frame.left() - NAMES_WIDTH, frame.left());
            for (name, row) in bus::ROWS.into_iter().zip(bus::rows(wires)) {
                rows::write(ui, names, row, name.into());
            }
        }
        for (flag, at) in ["1", "2"].into_iter().zip(self.cursors.places(&view)) {
            // Their lines spare the two rows of words.
            plot.cursor(flag, at, wires.center().y);
        }

        let index_at = |y| places.iter().position(|place| y >= pins.top() && place.contains(y));
        let row_at = |y| rows.get(index_at(y)?);
        let transfer_at = |scale: &Scale, x| bus::transfer_at(traffic?, scale, x);
        let describe = |scale: &Scale, Pos2 { x, y }| match y < pins.top() {
            true => transfer_at(scale, x).as_ref().map(bus::describe),
            false => row_at(y)?.lane()?.describe(scale, x),
        };
        let Shown { response, scale, moved, held } = plot.show(ui, "Waveform plot", describe);
        if let Some(moved) = moved {
            self.cursors.pin(&view);
            self.timebase.move_to(moved);
        }

        let Some(Pos2 { x, y }) = ui.pointer_interact_pos() else { return };
        let (x, row) = (frame.x_range().clamp(x), row_at(y));
        let clicks = [response.clicked() && row.is_some(), response.secondary_clicked()];
        if let Some(cursor) = held.or(clicks.iter().position(|&is_clicked| is_clicked)) {
            // The lane under the pointer comes before the others.
            let edge = row.and_then(|row| cursors::snap(row.lane()?.edges(&scale), &scale, x));
            let ends = transfer_at(&scale, x).map(|it| [it.during.start, it.during.end]);
            let all = lanes.iter().flat_map(|lane| lane.edges(&scale));
            let all = all.chain(ends.into_iter().flatten());
            let edge = edge.or_else(|| cursors::snap(all, &scale, x));
            self.cursors.pin(&view)[cursor] = edge.unwrap_or(scale.nanos_at(x));
            ui.request_repaint();
        }
        if !response.clicked() || y > frame.bottom() {
            return;
        }
        if let Some(row) = row {
            self.rows.choose(cx, row);
        } else if response.double_clicked() && cx.picked.id().is_some() {
            // The first click of the two has picked the transfer, and moved the view.
            cx.send(Intent::Reveal(View::Log));
        } else if let Some(transfer) = transfer_at(&scale, x) {
            cx.picked.pick(transfer.id);
            ui.request_repaint();
            if let TransferId::Captured(index) = transfer.id {
                cx.send(Action::Seek(index));
            }
        }
    }
}
