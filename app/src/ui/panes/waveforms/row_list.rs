//! The pins' rows of the plot: what each shows, and painting them.

use eframe::egui::{
    Align2, Rangef, Rect, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, pos2, vec2,
};
use ledbench_chips::{ChipId, Level, Pin, Time};

use super::lanes::Lane;
use super::plot::Areas;
use super::rows::{self, Row};
use super::scale::{COLUMN_POINTS, Pen, Scale};
use super::source::Source;
use super::timebase::Preset;
use super::trace::Quantity;
use super::{WaveformsPane, trace};
use crate::ui::context::PaneContext;
use crate::ui::theme::{GAP, RADIUS, SMALL, Theme};
use crate::ui::tint;
use crate::ui::widgets::focus_ring;

const LEAST_ROW_HEIGHT: f32 = 14.0;

impl WaveformsPane {
    pub(super) fn lanes<'a>(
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
    pub(super) fn show_rows(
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
