//! One chip on the live board: a large lamp for each fixture, a small one for each other LED.

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::util::IdTypeMap;
use eframe::egui::{
    Align, Id, Layout, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, UiBuilder, Vec2,
    WidgetInfo, pos2, vec2,
};
use ledbench_chips::{Channel, ChipId};
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardChip, Fixture, FixtureId};
use ledbench_core::colour::Mixer;
use ledbench_core::internal::percent;

use super::{glow, pins};
use crate::ui::context::PaneContext;
use crate::ui::theme::{GAP, RADIUS, ROW_HEIGHT, SMALL, Theme};
use crate::ui::tint;
use crate::ui::widgets::{bar, focus_ring, line, strong, weak};

const LAMP_PITCH: f32 = 36.0;
const LED_PITCH: f32 = 19.0;
/// The room that a name such as LED15 takes, for each of its letters.
const LETTER_WIDTH: f32 = 8.0;
const CAPTION_HEIGHT: f32 = 11.0;
const HEADER_WIDTH: f32 = 146.0;
const MOST_IN_ONE_ROW: usize = 4;

pub(super) struct Card<'a> {
    id: ChipId,
    chip: &'a BoardChip,
    fixtures: Vec<(FixtureId, &'a Fixture)>,
    /// The channels that are in no fixture.
    singles: Vec<Channel>,
}

impl<'a> Card<'a> {
    pub(super) fn all(board: &'a Board) -> Vec<Self> {
        let card = |(id, chip): (ChipId, &'a BoardChip)| Self {
            id,
            chip,
            fixtures: Vec::new(),
            singles: chip.part().channels().collect(),
        };
        let mut cards: Vec<_> = board.each_chip().map(card).collect();
        for (id, fixture) in board.each_fixture() {
            for (index, emitter) in fixture.emitters.iter().enumerate() {
                let Some(card) = cards.get_mut(emitter.chip.0) else { continue };
                card.singles.retain(|&channel| channel != emitter.channel);
                card.fixtures.extend((index == 0).then_some((id, fixture)));
            }
        }
        cards
    }

    fn columns(&self) -> usize {
        let count = self.singles.len();
        if count <= MOST_IN_ONE_ROW { count } else { count.div_ceil(2) }
    }

    fn lights_width(&self) -> f32 {
        self.fixtures.len() as f32 * LAMP_PITCH + self.columns() as f32 * LED_PITCH
    }

    pub(super) fn least_width(&self) -> f32 {
        (self.lights_width() + 2.0 * GAP).max(HEADER_WIDTH)
    }

    pub(super) fn show(&self, ui: &mut Ui, cx: &mut PaneContext, size: Vec2) {
        let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK);
        let is_selected = cx.selection.chip == Some(self.id);
        let remember = |data: &mut IdTypeMap| {
            data.get_temp_mut_or(Id::unique("card in view"), None).replace(self.id)
        };
        if is_selected && ui.data_mut(remember) != Some(self.id) {
            ui.scroll_to_rect(rect, None);
        }
        if !ui.is_rect_visible(rect) {
            return;
        }
        let theme = Theme::of(ui);
        let rim = match is_selected {
            true => Stroke::new(1.5, theme.accent),
            false => Stroke::new(1.0, if response.hovered() { theme.raised } else { theme.line }),
        };
        ui.painter().rect(rect, RADIUS + 1, theme.backdrop, rim, StrokeKind::Inside);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, self.chip));
        if response.clicked() {
            cx.selection.pick_chip(cx.bench.board(), self.id);
        }

        let inside = UiBuilder::new().id_salt(self.id).layout(Layout::top_down(Align::Min));
        let mut ui = ui.new_child(inside.max_rect(rect.shrink2(vec2(GAP, 2.0))));
        ui.shrink_clip_rect(rect.shrink(1.0));
        self.lights(&ui, cx, rect.with_min_y(rect.top() + ROW_HEIGHT / 2.0).shrink(GAP));
        ui.spacing_mut().item_spacing.x = 4.0;
        let title = |ui: &mut Ui| {
            line(ui, strong(&self.chip.name).small());
            if ui.available_width() > 3.0 * GAP {
                line(ui, weak(self.chip.part().name()).small());
            }
        };
        bar(&mut ui, title, |ui| pins::switches(ui, cx, self.id, self.chip));
    }

    fn lights(&self, ui: &Ui, cx: &mut PaneContext, area: Rect) {
        let scale = (area.width() / self.lights_width()).min(area.height() / 36.0);
        let mut left = area.center().x - self.lights_width() * scale / 2.0;
        for &(id, fixture) in &self.fixtures {
            let centre = pos2(left + LAMP_PITCH * scale / 2.0, area.center().y);
            let radius = (LAMP_PITCH * scale * 0.3).min(area.height() * 0.22);
            lamp(ui, cx, id, fixture, centre, radius);
            let selected = self.selected(cx).filter(|&channel| {
                cx.board().emitter_on(self.id, channel).is_some_and(|(owner, _)| owner == id)
            });
            if selected.is_some() {
                ring(ui, centre, radius);
            }
            let with_led = selected.map(|channel| format!("{} {channel}", fixture.name));
            let names: Vec<_> = with_led.into_iter().chain([fixture.name.clone()]).collect();
            let foot = pos2(centre.x, area.bottom());
            caption(ui, &names, foot, LAMP_PITCH * scale, cx.selection.fixture == Some(id));
            left += LAMP_PITCH * scale;
        }

        let (columns, pitch) = (self.columns().max(1), LED_PITCH * scale);
        let longest = self.singles.last().map_or(0, |last| last.to_string().len());
        let has_names = pitch >= longest as f32 * LETTER_WIDTH;
        let has_one_row = self.singles.len() <= columns;
        let radius = (pitch * 0.27).min(if has_one_row { 10.0 } else { area.height() * 0.1 });
        for (index, &channel) in self.singles.iter().enumerate() {
            let x = left + ((index % columns) as f32 + 0.5) * pitch;
            let (centre, foot) = if has_one_row {
                (area.center().y, area.bottom())
            } else {
                let foot =
                    if index < columns { area.center().y + 2.0 } else { area.bottom() + 2.0 };
                (foot - CAPTION_HEIGHT - 2.0 - radius, foot)
            };
            self.single(ui, cx, channel, pos2(x, centre), radius);
            let is_selected = self.selected(cx) == Some(channel)
                || cx.selection.chip == Some(self.id) && cx.selection.ticked.contains(&channel);
            if is_selected {
                ring(ui, pos2(x, centre), radius);
            }
            // A row is either all names or all numbers.
            let name = has_names.then(|| channel.to_string());
            let label = self.chip.label_of(channel).map(String::from);
            let names: Vec<_> =
                label.into_iter().chain(name).chain([channel.get().to_string()]).collect();
            caption(ui, &names, pos2(x, foot), pitch, is_selected);
        }
    }

    /// The selected LED, if it is on this chip.
    fn selected(&self, cx: &PaneContext) -> Option<Channel> {
        cx.selection.channel.filter(|_| cx.selection.chip == Some(self.id))
    }

    fn single(&self, ui: &Ui, cx: &mut PaneContext, channel: Channel, centre: Pos2, radius: f32) {
        let (board, id) = (cx.board(), self.id);
        let name = format!("{} {channel}", self.chip.name);
        let response = target(ui, ui.auto_id_with(("LED", channel)), &name, centre, radius * 1.5);
        let nickname = tint::nickname(board, id, channel).unwrap_or_default();
        if self.chip.is_gpio(channel) {
            return pins::input(ui, cx, id, channel, response, nickname);
        }

        let share = glow::seen_share(ui, cx.bench, id, channel);
        glow::paint(ui, centre, radius, tint::light_of(board.colour_of(id, channel), share));
        let explain = |ui: &mut Ui| {
            ui.strong(format!("{name} {nickname}"));
            ui.label(state(cx.bench, id, channel));
        };
        if response.on_hover_ui(explain).clicked() {
            let before = self.selected(cx).filter(|&own| !self.chip.is_gpio(own));
            cx.selection.pick_channel(board, id, channel);
            if ui.input(|input| input.modifiers.command) {
                if cx.selection.ticked.is_empty() {
                    cx.selection.ticked.extend(before.filter(|&own| own != channel));
                }
                cx.selection.toggle_tick(channel);
            }
        }
    }
}

fn lamp(
    ui: &Ui,
    cx: &mut PaneContext,
    id: FixtureId,
    fixture: &Fixture,
    centre: Pos2,
    radius: f32,
) {
    let emitters = fixture.emitters.iter();
    let shares: Vec<_> =
        emitters.map(|e| glow::seen_share(ui, cx.bench, e.chip, e.channel)).collect();
    glow::paint(ui, centre, radius, Mixer::new(fixture).glow_for(&shares, cx.bench.wish(id).tone));

    let name = format!("{} light", fixture.name);
    let response = target(ui, ui.auto_id_with(("fixture", id)), &name, centre, radius * 1.4);
    let explain = |ui: &mut Ui| {
        ui.strong(format!("{} · {}", fixture.name, fixture.kind()));
        for emitter in fixture.emitters.iter().take(MOST_IN_ONE_ROW * 2) {
            ui.label(format!(
                "{} {}: {}",
                emitter.channel,
                emitter.colour.word(),
                state(cx.bench, emitter.chip, emitter.channel)
            ));
        }
    };
    if response.on_hover_ui(explain).clicked() {
        cx.selection.pick_fixture(cx.bench.board(), id);
    }
}

/// How lit a channel is, or why it is dark.
fn state(bench: &Bench, chip: ChipId, channel: Channel) -> String {
    let gain = bench.model(chip).map_or(1.0, |model| model.registers().current_factor());
    match bench.settled_lit_share(chip, channel) {
        0.0 => format!("Dark. {}", bench.case().why_dark(chip, channel).join(" ")),
        share if gain < 1.0 => {
            format!("{} lit at {} of the full current, simulated", percent(share), percent(gain))
        }
        share => format!("{} lit, simulated", percent(share)),
    }
}

/// The first of `names` that fits in `width`, under a light. The last is cut short if need be.
fn caption(ui: &Ui, names: &[String], foot: Pos2, width: f32, is_selected: bool) {
    let colour = if is_selected { Theme::DARK.strong } else { Theme::DARK.weak };
    let mut galleys = names.iter().map(|name| {
        let mut job = LayoutJob::simple_singleline(name.clone(), SMALL, colour);
        job.wrap = TextWrapping::truncate_at_width(width - 2.0);
        ui.painter().layout_job(job)
    });
    let last = galleys.next_back();
    if let Some(galley) = galleys.find(|galley| !galley.elided).or(last) {
        let size = galley.size();
        ui.painter().galley(foot - vec2(size.x / 2.0, size.y - 3.0), galley, colour);
    }
}

/// Marks the selected LED.
fn ring(ui: &Ui, centre: Pos2, radius: f32) {
    ui.painter().circle_stroke(centre, radius + 2.5, Stroke::new(1.5, Theme::DARK.accent));
}

fn target(ui: &Ui, id: Id, name: &str, centre: Pos2, reach: f32) -> Response {
    let rect = Rect::from_center_size(centre, Vec2::splat(2.0 * reach));
    let response = ui.interact(rect, id, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    focus_ring(ui, &response);
    response
}
