//! The lanes in rows: grouped under their fixtures, and folded where there is no room for all.

use eframe::egui::{Align, Layout, Rect, RichText, Ui, UiBuilder};
use ledbench_core::board::{Board, FixtureId};

use super::lanes::Lane;
use crate::ui::shared::Selection;
use crate::ui::theme::{BODY, GAP, MONO, SMALL, SMALL_MONO, Theme};
use crate::ui::widgets::{line, weak};

/// Lanes are folded rather than made lower than this.
const READABLE_HEIGHT: f32 = 22.0;
/// Folding fewer than this would gain little.
const MOST_NEVER_FOLDED: usize = 4;
pub(super) const FIXTURE_WIDTH: f32 = 56.0;

pub(super) enum Row<'a> {
    Lane(&'a Lane<'a>),
    /// The lanes of a fixture, in one.
    Fixture(FixtureId, Vec<&'a Lane<'a>>),
    /// This many unused lanes, which are left out.
    Unused(usize),
}

/// What is selected is never folded.
pub(super) fn arrange<'a>(
    lanes: &'a [Lane<'a>],
    selection: &Selection,
    height: f32,
    shows_unused: bool,
) -> Vec<Row<'a>> {
    let fit = |count: usize| count <= MOST_NEVER_FOLDED || count as f32 * READABLE_HEIGHT <= height;
    let is_selected = |lane: &Lane| selection.channel == Some(lane.channel);
    let (mut unused, mut used): (Vec<_>, Vec<_>) =
        lanes.iter().partition(|lane| lane.is_unused && !is_selected(lane));
    if shows_unused || fit(lanes.len()) || unused.len() < 2 || used.is_empty() {
        used.append(&mut unused);
    }
    used.sort_by_key(|lane| (lane.fixture.map_or(usize::MAX, |id| id.0), lane.channel));

    let folds_fixtures = !fit(used.len());
    let mut rows = Vec::new();
    for group in used.chunk_by(|a, b| a.fixture == b.fixture) {
        let may_fold =
            folds_fixtures && group.len() > 1 && !group.iter().any(|lane| is_selected(lane));
        match group[0].fixture.filter(|&id| may_fold && selection.fixture != Some(id)) {
            Some(id) => rows.push(Row::Fixture(id, group.to_vec())),
            None => rows.extend(group.iter().map(|lane| Row::Lane(lane))),
        }
    }
    if !unused.is_empty() {
        rows.push(Row::Unused(unused.len()));
    }
    rows
}

impl Row<'_> {
    pub(super) fn fixture(&self) -> Option<FixtureId> {
        match self {
            Self::Lane(lane) => lane.fixture,
            Self::Fixture(id, _) => Some(*id),
            Self::Unused(_) => None,
        }
    }

    pub(super) fn fixture_name<'b>(&self, board: &'b Board) -> Option<&'b str> {
        Some(&board.fixture(self.fixture()?)?.name)
    }

    /// What a screen reader calls it.
    pub(super) fn accessible_name(&self, board: &Board) -> String {
        match self {
            Self::Lane(lane) => format!("Lane {}", lane.channel),
            Self::Fixture(..) => {
                format!("Lanes of {}", self.fixture_name(board).unwrap_or_default())
            }
            Self::Unused(_) => "Unused lanes".into(),
        }
    }

    pub(super) fn write_name(&self, ui: &mut Ui, rect: Rect) {
        let name = match self {
            Self::Lane(lane) => RichText::new(lane.name()).color(lane.ink),
            Self::Fixture(_, lanes) => weak(format!("+ {} lanes", lanes.len())),
            Self::Unused(count) => weak(format!("+ {count} unused")),
        };
        write(ui, rect, name);
    }

    pub(super) fn write_figures(&self, ui: &mut Ui, rect: Rect) {
        let rect = rect.with_max_x(rect.right() - GAP / 2.0);
        let font = if rect.height() < 18.0 { SMALL_MONO } else { MONO };
        let mut put = |rect: Rect, texts: Vec<RichText>| {
            let place =
                UiBuilder::new().max_rect(rect).layout(Layout::right_to_left(Align::Center));
            let ui = &mut ui.new_child(place);
            for text in texts.into_iter().rev() {
                line(ui, text);
            }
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
                let share = |lane: &&Lane| {
                    let percent = 100.0 * lane.waveform.lit_share(lane.load);
                    RichText::new(format!("{percent:5.1}")).font(SMALL_MONO).color(lane.ink)
                };
                put(
                    rect,
                    lanes.iter().map(share).chain([weak("% lit").font(SMALL_MONO)]).collect(),
                );
            }
            Self::Unused(_) => {}
        }
    }
}

/// A fixture's name beside its first row, and a rule above it.
pub(super) fn write_heading(ui: &mut Ui, row: Rect, name: &str) {
    let theme = Theme::of(ui);
    ui.painter().hline(row.x_range(), row.top(), (1.0, theme.line));
    write(ui, row.with_max_x(row.left() + FIXTURE_WIDTH), RichText::new(name).color(theme.text));
}

/// One line in the left margin.
pub(super) fn write(ui: &mut Ui, rect: Rect, text: RichText) {
    let font = if rect.height() < 18.0 { SMALL } else { BODY };
    let rect = rect.with_min_x(rect.left() + GAP / 2.0);
    let place = UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center));
    line(&mut ui.new_child(place), text.font(font));
}
