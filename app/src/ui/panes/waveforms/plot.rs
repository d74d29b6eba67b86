//! The plot: its layout, and what the pointer does to it.

use std::time::Duration;

use eframe::egui::{
    Rect, Response, RichText, Role, Sense, TextWrapMode, Tooltip, Ui, Vec2, WidgetInfo,
};
use ledbench_chips::Channel;
use ledbench_core::action::Action;
use ledbench_core::board::FixtureId;
use ledbench_core::internal::{Traffic, TransferId};

use super::rows::{self, Row};
use super::scale::Scale;
use super::source::Source;
use super::subject::Subject;
use super::{WaveformsPane, axis, bus, pulse, trace};
use crate::ui::context::PaneContext;
use crate::ui::shared::{Intent, PickedTransfer, View};
use crate::ui::theme::{GAP, RADIUS, Theme};

const NAMES_WIDTH: f32 = 108.0;
const FIGURES_WIDTH: f32 = 184.0;
/// With room for the carrier's share, the group's and their product.
const WIDE_FIGURES_WIDTH: f32 = 216.0;
const HANDLES_HEIGHT: f32 = 12.0;
const AXIS_HEIGHT: f32 = 16.0;
const ROLLING_FRAME: Duration = Duration::from_millis(33);
/// How many views' lengths to each side the edges of a pulse are looked for.
const MOST_VIEWS_SEARCHED: f64 = 50.0;

/// Where the parts of the plot are.
pub(super) struct Areas {
    /// The rows, with both margins.
    pub(super) body: Rect,
    /// The traces.
    pub(super) frame: Rect,
    /// Where the names of the lanes begin, after those of the fixtures.
    pub(super) names_left: f32,
    /// Where the bus lanes end and the pins' begin.
    pub(super) divide: f32,
}

impl Areas {
    fn new(whole: Rect, cx: &PaneContext, subject: &Subject, has_bus: bool) -> Self {
        let channels = || cx.chip().into_iter().flat_map(|(_, chip)| chip.part().channels());
        let has_fixture = cx.chip().is_some_and(|(id, _)| {
            channels().any(|channel| cx.board().emitter_on(id, channel).is_some())
        });
        let figures_width = match subject.model {
            Some(model)
                if channels().any(|c| model.probed(c).carrier_and_group_shares().is_some()) =>
            {
                WIDE_FIGURES_WIDTH
            }
            Some(_) => FIGURES_WIDTH,
            None => 3.0 * GAP,
        };
        let body =
            whole.with_min_y(whole.top() + HANDLES_HEIGHT).with_max_y(whole.bottom() - AXIS_HEIGHT);
        let names_left = body.left() + if has_fixture { rows::FIXTURE_WIDTH } else { 0.0 };
        let frame =
            body.with_min_x(names_left + NAMES_WIDTH).with_max_x(body.right() - figures_width);
        let bus_height = match subject.model {
            _ if !has_bus => 0.0,
            Some(_) => (body.height() / 4.0).clamp(52.0, 112.0),
            None => 240.0,
        };
        let divide = body.top() + bus_height.min(body.height());
        let bottom = if subject.model.is_some() { body.bottom() } else { divide };
        Self { body: body.with_max_y(bottom), frame: frame.with_max_y(bottom), names_left, divide }
    }
}

impl WaveformsPane {
    pub(super) fn plot(
        &mut self,
        ui: &mut Ui,
        cx: &mut PaneContext,
        subject: &Subject,
        picked: &mut PickedTransfer,
    ) {
        let before = self.timebase.view(subject);
        let traffic = subject.traffic.as_ref().filter(|_| before.is_history);
        let areas = Areas::new(ui.available_rect_before_wrap(), cx, subject, traffic.is_some());
        let frame = areas.frame;
        if frame.width() < 20.0 || frame.height() < 10.0 {
            return;
        }
        self.zoom(ui, &Scale { view: before, across: frame.x_range() }, frame);
        if self.timebase.is_rolling(subject) {
            ui.ctx().request_repaint_after(ROLLING_FRAME);
        }
        let scale = Scale { view: self.timebase.view(subject), across: frame.x_range() };
        ui.painter().rect_filled(frame, RADIUS, Theme::of(ui).well);
        axis::paint(ui, &scale, frame, areas.body.left());

        let chip = cx.selection.chip.zip(subject.source());
        let lanes =
            chip.map_or_else(Vec::new, |(id, source)| self.lanes(ui, cx, id, source, &scale));
        let height = areas.body.bottom() - areas.divide;
        let rows = rows::arrange(&lanes, cx.selection, height, self.shows_unused);
        let placed = match chip {
            Some((_, source)) => self.show_rows(ui, cx, &rows, source, &scale, &areas),
            None => Vec::new(),
        };

        let response = ui.interact(frame, ui.scope_id().with("plot"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Waveform plot"));
        let is_on_bus = ui.ctx().pointer_latest_pos().is_some_and(|at| at.y < areas.divide);
        if let Some(traffic) = traffic {
            show_bus(
                ui,
                traffic,
                &scale,
                &areas,
                self.timebase.transfer_on_show(subject, picked.id()),
            );
            if is_on_bus {
                point_at_bus(cx, &response, traffic, &scale, picked);
            }
        }
        let pointer = ui.ctx().pointer_latest_pos().filter(|_| !is_on_bus);
        let row = pointer.and_then(|at| placed.iter().position(|heights| heights.contains(at.y)));
        let row = row.map(|index| &rows[index]);
        if let (Some(row), Some((_, source))) = (row, chip) {
            self.point_at_row(cx, &response, row, source, &scale);
        }

        let own = if let Some(Row::Lane(lane)) = row { Some(*lane) } else { None };
        let clicks = [response.clicked() && !is_on_bus, response.secondary_clicked()];
        // The cursors' lines spare the two rows of words.
        let lines_top = frame.top().midpoint(areas.divide);
        self.cursors.show(ui, &scale, &response, lines_top, clicks, |x| {
            let own = own.and_then(|lane| trace::edge_near(&lane.pieces, &scale, x));
            let pins = lanes.iter().filter_map(|lane| trace::edge_near(&lane.pieces, &scale, x));
            let transfer = traffic.and_then(|traffic| bus::transfer_at(traffic, &scale, x));
            let ends = transfer.into_iter().flat_map(|own| [own.during.start, own.during.end]);
            own.or_else(|| scale.nearest(pins.chain(ends.map(|at| scale.view.seconds_at(at))), x))
        });
        if response.dragged() && response.drag_delta().x != 0.0 {
            self.cursors.pin(&scale.view);
            self.timebase.adjust(&scale.view, 1.0, 0.0, -scale.seconds_in(response.drag_delta().x));
        }
    }

    /// Takes the wheel before the lanes' scroll area can.
    fn zoom(&mut self, ui: &Ui, scale: &Scale, frame: Rect) {
        let pointer = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(frame));
        let Some(pointer) = pointer else { return };
        let (scroll, pinch) = ui.input_mut(|input| {
            (std::mem::take(&mut input.smooth_scroll_delta), input.zoom_delta())
        });
        if scroll != Vec2::ZERO || pinch != 1.0 {
            let zoom = f64::from(pinch * (scroll.y / 100.0).exp());
            let (pivot_s, shift_s) = (scale.seconds_at(pointer.x), -scale.seconds_in(scroll.x));
            self.cursors.pin(&scale.view);
            self.timebase.adjust(&scale.view, zoom, pivot_s, shift_s);
        }
    }

    fn point_at_row(
        &mut self,
        cx: &mut PaneContext,
        plot: &Response,
        row: &Row,
        source: Source,
        scale: &Scale,
    ) {
        if plot.clicked() {
            self.choose(cx, row);
        }
        let (Row::Lane(lane), Some(pointer)) = (row, resting_pointer(plot)) else { return };
        let length_s = scale.view.length_s();
        let period_s = lane.waveform.period_s().unwrap_or_default();
        let margin_s = (2.0 * period_s).clamp(length_s, MOST_VIEWS_SEARCHED * length_s);
        let wider = scale.widened(margin_s);
        let spans = source.spans(&wider.view, lane.channel, wider.view.window());
        let pieces = trace::pieces(&spans, &wider, lane.quantity, lane.load);
        let pattern_start_s = (!scale.view.is_history).then_some(0.0);
        Tooltip::for_widget(plot).at_pointer().gap(2.0 * GAP).show(|ui| {
            ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
            ui.strong(lane.name());
            pulse::details(ui, &pieces, scale.seconds_at(pointer), pattern_start_s, lane.quantity);
        });
    }

    /// Selects a lane's LED, or unfolds a row.
    pub(super) fn choose(&mut self, cx: &mut PaneContext, row: &Row) {
        match row {
            Row::Lane(lane) => select(cx, lane.fixture, Some(lane.channel)),
            Row::Fixture(id, _) => select(cx, Some(*id), None),
            Row::Unused(_) => self.shows_unused = true,
        }
    }
}

/// Stays on the chip, though the fixture may begin on another.
fn select(cx: &mut PaneContext, fixture: Option<FixtureId>, channel: Option<Channel>) {
    let chip = cx.selection.chip;
    if let Some(fixture) = fixture.filter(|&id| cx.selection.fixture != Some(id)) {
        cx.selection.pick_fixture(cx.bench.board(), fixture);
    }
    (cx.selection.chip, cx.selection.channel) = (chip, channel);
}

/// Where across the plot the pointer is, unless it is dragging.
fn resting_pointer(plot: &Response) -> Option<f32> {
    plot.hover_pos().filter(|_| !plot.dragged()).map(|at| at.x)
}

fn show_bus(
    ui: &mut Ui,
    traffic: &Traffic,
    scale: &Scale,
    areas: &Areas,
    picked: Option<TransferId>,
) {
    let (theme, area) = (Theme::of(ui), areas.frame.with_max_y(areas.divide));
    if let Some(transfer) = picked.and_then(|id| traffic.get(traffic.place_of(id)?)) {
        let behind =
            Rect::from_x_y_ranges(bus::extent(&transfer, scale).expand(1.0), area.y_range());
        ui.painter_at(area).rect_filled(behind, 0, theme.selected.gamma_multiply(0.6));
        // The STOP is carried down to the pins, which it may change.
        let stop_x = bus::extent(&transfer, scale).max;
        ui.painter_at(areas.frame).vline(
            stop_x,
            areas.frame.y_range(),
            (1.0, theme.accent.gamma_multiply(0.6)),
        );
    }
    bus::paint(ui, traffic, scale, area);
    let names = area.with_min_x(areas.names_left).with_max_x(area.left());
    for (row, name) in bus::rows(names).into_iter().zip(bus::ROWS) {
        rows::write(ui, row, RichText::new(name));
    }
}

/// A click goes to a transfer, and in a capture to its moment.
fn point_at_bus(
    cx: &mut PaneContext,
    plot: &Response,
    traffic: &Traffic,
    scale: &Scale,
    picked: &mut PickedTransfer,
) {
    // The first click of the two has picked the transfer, and moved the view.
    if plot.double_clicked() && picked.id().is_some() {
        return cx.send(Intent::Reveal(View::Log));
    }
    let Some(transfer) = resting_pointer(plot).and_then(|x| bus::transfer_at(traffic, scale, x))
    else {
        return;
    };
    Tooltip::for_widget(plot).at_pointer().gap(2.0 * GAP).show(|ui| bus::details(ui, &transfer));
    if plot.clicked() {
        picked.pick(transfer.id);
        plot.ctx.request_repaint();
        if let TransferId::Captured(index) = transfer.id {
            cx.send(Action::Seek(index));
        }
    }
}
