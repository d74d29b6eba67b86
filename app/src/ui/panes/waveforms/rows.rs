//! The lanes in rows, with their names and figures in the margins. They are grouped under their
//! fixtures, and folded where there is no room for all.

use std::ops::Range;

use eframe::egui::{
    Align, Align2, Layout, Rangef, Rect, RichText, Role, ScrollArea, Sense, Ui, UiBuilder,
    WidgetInfo, vec2,
};
use ledbench_chips::{Channel, Time};
use ledbench_core::board::FixtureId;
use lucide_icons::Icon;

use super::lane::Lane;
use crate::ui::context::PaneContext;
use crate::ui::theme::{BODY, GAP, MONO, RADIUS, SMALL, SMALL_MONO, Theme};
use crate::ui::widgets::time_plot::Pen;
use crate::ui::widgets::{focus_ring, icon_button, line, weak};

pub(super) const NAMES_WIDTH: f32 = 108.0;
const GROUP_KEY: &str = "carrier × group = light";
const LEAST_ROW_HEIGHT: f32 = 14.0;
/// Lanes are folded rather than made lower than this.
const READABLE_HEIGHT: f32 = 22.0;
/// Folding fewer than this would gain little.
const MOST_NEVER_FOLDED: usize = 4;

#[derive(Debug, Default)]
pub(super) struct RowList {
    shows_unused: bool,
    /// The selected lane that it has already scrolled to.
    shown_channel: Option<Channel>,
}

impl RowList {
    pub(super) fn offer_to_fold(&mut self, ui: &mut Ui) {
        let mut button = || icon_button(ui, Icon::FoldVertical, "Fold the unused lanes");
        self.shows_unused = self.shows_unused && !button().clicked();
    }

    /// What is selected is never folded.
    pub(super) fn arrange<'a>(&self, all: &'a [Lane], cx: &PaneContext, room: f32) -> Vec<Row<'a>> {
        let fit = |count| count <= MOST_NEVER_FOLDED || count as f32 * READABLE_HEIGHT <= room;
        let is_selected = |lane: &Lane| cx.selection.channel == Some(lane.channel());
        let (mut unused, mut used): (Vec<_>, Vec<_>) =
            all.iter().partition(|lane| lane.is_unused() && !is_selected(lane));
        if self.shows_unused || fit(all.len()) || unused.len() < 2 || used.is_empty() {
            used.append(&mut unused);
        }
        used.sort_by_key(|lane| (lane.fixture().map_or(usize::MAX, |id| id.0), lane.channel()));

        let folds_fixtures = !fit(used.len());
        let mut rows = Vec::new();
        for group in used.chunk_by(|a, b| a.fixture() == b.fixture()) {
            let may_fold =
                folds_fixtures && group.len() > 1 && !group.iter().any(|lane| is_selected(lane));
            match group[0].fixture().filter(|&id| may_fold && cx.selection.fixture != Some(id)) {
                Some(id) => rows.push(Row::Fixture(id, group.to_vec())),
                None => rows.extend(group.iter().map(|lane| Row::Lane(lane))),
            }
        }
        if !unused.is_empty() {
            rows.push(Row::Unused(unused.len()));
        }
        rows
    }

    /// Fills the heights of `frame`, where the traces go, and scrolls if the rows do not fit.
    /// Returns where each is.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut PaneContext,
        rows: &[Row],
        frame: Rect,
        between_cursors: &Range<Time>,
    ) -> Vec<Rangef> {
        let (theme, board, selected) = (Theme::of(ui), cx.board(), cx.selection.channel);
        let height = (frame.height() / rows.len() as f32).max(LEAST_ROW_HEIGHT) - 0.01;
        let is_newly_selected = std::mem::replace(&mut self.shown_channel, selected) != selected;
        let body = Rect::from_x_y_ranges(ui.max_rect().x_range(), frame.y_range());
        let names = Rangef::new(frame.left() - NAMES_WIDTH, frame.left() - GAP / 2.0);
        if rows.iter().filter_map(Row::lane).any(Lane::has_group) {
            let corner = body.right_top() - vec2(GAP / 2.0, 0.0);
            ui.painter().text(corner, Align2::RIGHT_BOTTOM, GROUP_KEY, SMALL, theme.weak);
        }
        let mut fixture_above = None;
        let mut show_row = |ui: &mut Ui, row: &Row| {
            let response = ui.allocate_response(vec2(ui.available_width(), height), Sense::click());
            let rect = response.rect;
            let is_selected = row.lane().is_some_and(|lane| selected == Some(lane.channel()));
            let fixture = row.fixture().and_then(|id| board.fixture(id)).map_or("", |it| &it.name);
            let (name, spoken) = row.names(fixture);
            response.widget_info(|| WidgetInfo::selected(Role::Row, true, is_selected, &spoken));
            if is_selected {
                ui.painter().rect_filled(rect, RADIUS, theme.selected);
                if is_newly_selected {
                    response.scroll_to_me(None);
                }
            }
            if std::mem::replace(&mut fixture_above, row.fixture()) != row.fixture() {
                ui.painter().hline(rect.x_range(), rect.top(), (1.0, theme.line));
                let heading = RichText::new(fixture).color(theme.text);
                write(ui, Rangef::new(rect.left(), names.min), rect.y_range(), heading);
            }
            write(ui, names, rect.y_range(), name);
            row.write_figures(ui, rect.with_min_x(frame.right()));
            focus_ring(ui, &response);
            if response.clicked() {
                self.choose(cx, row);
            }
            if let Some(lane) = row.lane().filter(|_| !ui.rect_contains_pointer(frame)) {
                response.on_hover_ui_at_pointer(|ui| lane.details(ui, between_cursors.clone()));
            }
            rect.y_range()
        };
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(body));
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
        area.show(ui, |ui| rows.iter().map(|row| show_row(ui, row)).collect()).inner
    }

    /// Selects a lane's LED, or unfolds a row.
    pub(super) fn choose(&mut self, cx: &mut PaneContext, row: &Row) {
        if let Row::Unused(_) = row {
            self.shows_unused = true;
            return;
        }
        // It stays on the chip, though the fixture may begin on another.
        let chip = cx.selection.chip;
        if let Some(fixture) = row.fixture().filter(|&id| cx.selection.fixture != Some(id)) {
            cx.selection.pick_fixture(cx.bench.board(), fixture);
        }
        (cx.selection.chip, cx.selection.channel) = (chip, row.lane().map(Lane::channel));
    }
}

pub(super) enum Row<'a> {
    Lane(&'a Lane<'a>),
    /// The lanes of a fixture, in one.
    Fixture(FixtureId, Vec<&'a Lane<'a>>),
    /// This many unused lanes, which are left out.
    Unused(usize),
}

impl Row<'_> {
    fn fixture(&self) -> Option<FixtureId> {
        match self {
            Self::Lane(lane) => lane.fixture(),
            Self::Fixture(id, _) => Some(*id),
            Self::Unused(_) => None,
        }
    }

    pub(super) fn lane(&self) -> Option<&Lane<'_>> {
        if let Self::Lane(lane) = self { Some(lane) } else { None }
    }

    /// What it is called in the margin, and by a screen reader.
    fn names(&self, fixture: &str) -> (RichText, String) {
        match self {
            Self::Lane(lane) => (lane.title(), format!("Lane {}", lane.channel())),
            Self::Fixture(_, lanes) => {
                (weak(format!("+ {} lanes", lanes.len())), format!("Lanes of {fixture}"))
            }
            Self::Unused(count) => (weak(format!("+ {count} unused")), "Unused lanes".into()),
        }
    }

    pub(super) fn draw(&self, pen: &mut Pen, heights: Rangef) {
        match self {
            Self::Lane(lane) => lane.draw_trace(pen, heights),
            Self::Fixture(_, lanes) => {
                for (index, lane) in lanes.iter().enumerate() {
                    lane.draw_strip(pen, slice(heights.shrink(2.0), index, lanes.len()));
                }
            }
            Self::Unused(_) => {}
        }
    }

    fn write_figures(&self, ui: &mut Ui, rect: Rect) {
        let rect = rect.with_max_x(rect.right() - GAP / 2.0);
        let font = if rect.height() < 18.0 { SMALL_MONO } else { MONO };
        let mut put = |rect: Rect, texts: Vec<RichText>| {
            let place = UiBuilder::new().max_rect(rect);
            let ui = &mut ui.new_child(place.layout(Layout::right_to_left(Align::Center)));
            texts.into_iter().rev().for_each(|text| _ = line(ui, text));
        };
        match self {
            Self::Lane(lane) if lane.has_group() => {
                let [sum, rates] = lane.figures().map(|text| RichText::new(text).font(SMALL_MONO));
                if rect.height() < 24.0 {
                    return put(rect, vec![sum]);
                }
                let middle = rect.center().y;
                put(rect.with_min_y(middle - 12.0).with_max_y(middle), vec![sum]);
                put(rect.with_min_y(middle).with_max_y(middle + 12.0), vec![rates.weak()]);
            }
            Self::Lane(lane) => {
                let [state, remark] = lane.figures();
                let remark = weak(format!("{remark:>10}")).font(font.clone());
                put(rect, vec![RichText::new(state).font(font), remark]);
            }
            Self::Fixture(_, lanes) => {
                let shares = lanes.iter().map(|lane| lane.short_figure());
                put(rect, shares.chain([weak("% lit").font(SMALL_MONO)]).collect());
            }
            Self::Unused(_) => {}
        }
    }
}

/// One of `count` equal parts of `heights`.
pub(super) fn slice(heights: Rangef, index: usize, count: usize) -> Rangef {
    let y_of = |index: usize| heights.min + heights.span() * index as f32 / count as f32;
    Rangef::new(y_of(index), y_of(index + 1))
}

/// One line in the left margin.
pub(super) fn write(ui: &mut Ui, x: Rangef, y: Rangef, text: RichText) {
    let font = if y.span() < 18.0 { SMALL } else { BODY };
    let place = UiBuilder::new().max_rect(Rect::from_x_y_ranges(x.min + GAP / 2.0..=x.max, y));
    line(&mut ui.new_child(place.layout(Layout::left_to_right(Align::Center))), text.font(font));
}
