//! The plot: its layout, and what the pointer does to it.

use std::time::Duration;

use eframe::egui::{
    Align2, Rangef, Rect, Response, RichText, Role, ScrollArea, Sense, TextWrapMode, Tooltip, Ui,
    UiBuilder, Vec2, WidgetInfo, pos2, vec2,
};
use ledbench_chips::{Channel, ChipId, Level, Pin, Time};
use ledbench_core::bench::{Traffic, TransferId};
use ledbench_core::board::FixtureId;

use super::lanes::Lane;
use super::rows::{self, Row};
use super::scale::{COLUMN_POINTS, Pen, Scale};
use super::source::Source;
use super::timebase::{Preset, Subject};
use super::trace::Quantity;
use super::{WaveformsPane, axis, bus, pulse, trace};
use crate::ui::context::PaneContext;
use crate::ui::shared::{Destination, Intent, PickedTransfer, View};
use crate::ui::theme::{GAP, RADIUS, SMALL, Theme};
use crate::ui::tint;
use crate::ui::widgets::focus_ring;

const NAMES_WIDTH: f32 = 108.0;
const FIGURES_WIDTH: f32 = 184.0;
/// With room for the carrier's share, the group's and their product.
const WIDE_FIGURES_WIDTH: f32 = 216.0;
const HANDLES_HEIGHT: f32 = 12.0;
const AXIS_HEIGHT: f32 = 16.0;
const LEAST_ROW_HEIGHT: f32 = 14.0;
const ROLLING_FRAME: Duration = Duration::from_millis(33);
/// How many views' lengths to each side the edges of a pulse are looked for.
const MOST_VIEWS_SEARCHED: f64 = 50.0;

/// Where the parts of the plot are.
struct Areas {
    /// The rows, with both margins.
    body: Rect,
    /// The traces.
    frame: Rect,
    /// Where the names of the lanes begin, after those of the fixtures.
    names_left: f32,
    /// Where the bus lanes end and the pins' begin.
    divide: f32,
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
                self.timebase.transfer_on_show(subject, picked.id),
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

    fn lanes<'a>(
        &mut self,
        ui: &Ui,
        cx: &PaneContext<'a>,
        id: ChipId,
        source: Source,
        scale: &Scale,
    ) -> Vec<Lane<'a>> {
        let (board, model, stretches) = (cx.board(), source.model, source.stretches(scale));
        let Some(chip) = board.chip(id) else { return Vec::new() };
        let lane = |channel| {
            let (load, is_gpio) = (chip.load_on(channel), chip.is_gpio(channel));
            let quantity = if is_gpio { Quantity::Pin } else { self.quantity() };
            let spans = source.spans_over(&scale.view, channel, &stretches);
            let pieces = trace::pieces(&spans, scale, quantity, load);
            // Over one transfer, the figures are those of the picture, and not of the present.
            let at_end = || model.timeline().probed_spans(channel, scale.view.window()).pop();
            let shown = (self.timebase.preset() == Preset::Transfer).then(at_end).flatten();
            let waveform = shown.map_or_else(|| model.probed(channel), |span| span.waveform);
            if waveform.lit_share(load) > 0.0 || pieces.iter().any(|piece| piece.lit_share > 0.0) {
                self.seen_lit.insert((id, channel));
            }
            let (colour, was_lit) =
                (board.colour_of(id, channel), self.seen_lit.contains(&(id, channel)));
            let fixture = board.emitter_on(id, channel).map(|(fixture, _)| fixture);
            Lane {
                channel,
                ink: if colour.is_none() && !was_lit {
                    Theme::of(ui).weak
                } else {
                    tint::ink(ui, colour)
                },
                nickname: tint::nickname(board, id, channel),
                fixture,
                waveform,
                load,
                is_gpio,
                is_pulled_low: model.pin(Pin::Gpio(channel)) == Level::Low,
                is_unused: fixture.is_none() && !is_gpio && !was_lit,
                quantity,
                pieces,
            }
        };
        chip.part().channels().map(lane).collect()
    }

    /// Scrolls if the rows do not fit. Returns where each is.
    fn show_rows(
        &mut self,
        ui: &mut Ui,
        cx: &mut PaneContext,
        rows: &[Row],
        source: Source,
        scale: &Scale,
        areas: &Areas,
    ) -> Vec<Rangef> {
        let (theme, frame, body) =
            (Theme::of(ui), areas.frame, areas.body.with_min_y(areas.divide));
        let height = (body.height() / rows.len() as f32).max(LEAST_ROW_HEIGHT);
        let is_newly_selected = std::mem::replace(&mut self.shown_channel, cx.selection.channel)
            != cx.selection.channel;
        let mut placed = Vec::new();
        let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
        area.show(&mut ui.new_child(UiBuilder::new().max_rect(body)), |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (index, row) in rows.iter().enumerate() {
                let size = vec2(ui.available_width(), height - 0.01);
                let (rect, response) = ui.allocate_exact_size(size, Sense::click());
                placed.push(rect.y_range());
                let is_selected =
                    matches!(row, Row::Lane(lane) if cx.selection.channel == Some(lane.channel));
                response.widget_info(|| {
                    WidgetInfo::selected(
                        Role::Row,
                        true,
                        is_selected,
                        row.accessible_name(cx.board()),
                    )
                });
                if is_selected {
                    ui.painter().rect_filled(rect, RADIUS, theme.selected);
                    if is_newly_selected {
                        response.scroll_to_me(None);
                    }
                }
                if rows[..index].last().map(Row::fixture).unwrap_or_default() != row.fixture() {
                    rows::write_heading(ui, rect, row.fixture_name(cx.board()).unwrap_or_default());
                }
                row.write_name(
                    ui,
                    rect.with_min_x(areas.names_left).with_max_x(frame.left() - GAP / 2.0),
                );
                row.write_figures(ui, rect.with_min_x(frame.right()));
                paint_row(ui, row, scale, rect.y_range(), frame);
                focus_ring(ui, &response);
                if response.clicked() {
                    self.choose(cx, row);
                }
                if let (Row::Lane(lane), false) = (row, ui.rect_contains_pointer(frame)) {
                    response.on_hover_ui_at_pointer(|ui| {
                        let between = self.cursors.window(&scale.view);
                        lane.details(ui, &source.spans(&scale.view, lane.channel, between));
                    });
                }
            }
        });
        if rows.iter().any(|row| matches!(row, Row::Lane(lane) if lane.has_group())) {
            let corner = pos2(body.right() - GAP / 2.0, body.top());
            ui.painter().text(
                corner,
                Align2::RIGHT_BOTTOM,
                "carrier × group = light",
                SMALL,
                theme.weak,
            );
        }
        mark_history(ui, source, scale, frame.with_min_y(areas.divide));
        placed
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
    fn choose(&mut self, cx: &mut PaneContext, row: &Row) {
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

fn paint_row(ui: &Ui, row: &Row, scale: &Scale, heights: Rangef, frame: Rect) {
    let painter = ui.painter_at(frame);
    match row {
        Row::Lane(lane) => painter.extend(lane.trace(ui, scale, heights)),
        Row::Fixture(_, lanes) => {
            let inner = heights.shrink(2.0);
            let y_of = |index: usize| inner.min + inner.span() * index as f32 / lanes.len() as f32;
            for (index, lane) in lanes.iter().enumerate() {
                painter.add(lane.strip(ui, scale, Rangef::new(y_of(index), y_of(index + 1))));
            }
        }
        Row::Unused(_) => {}
    }
}

/// A tick for each change of the outputs, and a word on the stretches that the model does not know.
fn mark_history(ui: &Ui, source: Source, scale: &Scale, area: Rect) {
    let (theme, view, painter) = (Theme::of(ui), &scale.view, ui.painter_at(area));
    if !view.is_history {
        return;
    }
    let x_of = |time| scale.x_of(view.seconds_at(time));
    let (mut pen, changes) = (Pen::new(ui), source.changes_in(view));
    let mut rest = &changes[..];
    while let Some(&first) = rest.first() {
        pen.fill(
            Rangef::point(x_of(first)),
            Rangef::new(area.top(), area.top() + 3.0),
            theme.accent,
        );
        let next = scale.time_at(x_of(first) + COLUMN_POINTS);
        rest = &rest[rest.partition_point(|&at| at < next).max(1)..];
    }
    painter.add(pen);

    let forgotten = Rangef::new(x_of(Time::ZERO), x_of(source.model.timeline().start()));
    let unheard = Rangef::new(x_of(source.known_until), area.right());
    for (across, text) in
        [(forgotten, "Before the changes that are kept"), (unheard, "After the transfer on show")]
    {
        let galley = painter.layout_no_wrap(text.into(), SMALL, theme.weak);
        if across.span() > galley.size().x + GAP {
            painter.galley(
                pos2(across.center(), area.center().y) - galley.size() / 2.0,
                galley,
                theme.weak,
            );
        }
    }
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
    if plot.double_clicked() && picked.id.is_some() {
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
            cx.send(Intent::AskToLeave(Destination::Moment(index)));
        }
    }
}
