//! One register on one line.

use std::time::Duration;

use eframe::egui::{
    Align, Align2, Layout, Rect, Response, RichText, Role as WidgetRole, Sense, StrokeKind, Ui,
    WidgetInfo, vec2,
};
use ledbench_chips::{
    Bits, ChipId, Field, FieldKind, Generator, Register, RegisterFile, Role, Switch, Time,
};
use ledbench_core::action::{Action, Place};
use ledbench_core::board::BoardChip;
use ledbench_core::colour::Signal;
use ledbench_core::internal::{Leds, hertz, listed};
use ledbench_core::registers::Values;
use lucide_icons::Icon;

use super::mark::Mark;
use super::quantity;
use crate::ui::context::PaneContext;
use crate::ui::theme::{self, BODY, CONTROL_HEIGHT, GAP, MONO, RADIUS, ROW_HEIGHT, SMALL, Theme};
use crate::ui::tint;
use crate::ui::widgets::{Entry, Slider, focus_ring, line, mono, row_in, text_cell, weak};

pub(super) const NAME_INDENT: f32 = 42.0;
pub(super) const NAME_WIDTH: f32 = 122.0;
const FLASH: Duration = Duration::from_millis(900);

pub(super) struct Row<'a> {
    pub(super) id: ChipId,
    pub(super) chip: &'a BoardChip,
    pub(super) register: &'a Register,
    pub(super) values: Values,
    /// The same, with power-up values for the unknown ones.
    pub(super) file: &'a RegisterFile,
    pub(super) leds: &'a Leds<'a>,
    pub(super) baseline: Option<u8>,
    /// Changes before this do not flash.
    pub(super) watched_since: Time,
}

impl Row<'_> {
    pub(super) fn value(&self) -> Option<u8> {
        self.values.get(self.register.address).map(|value| value | self.register.fixed)
    }

    pub(super) fn edit(&self, bits: Bits, value: u8) -> Action {
        Action::Edit { place: Place { chip: self.id, reg: self.register.address, bits }, value }
    }

    /// Whether the register drives the selected LED.
    pub(super) fn is_highlighted(&self, cx: &PaneContext) -> bool {
        cx.selection.channel.is_some_and(|channel| self.leds.is_behind(self.register.role, channel))
    }

    /// Selects the first LED that the register drives, unless it drives the selected one.
    pub(super) fn select_its_led(&self, cx: &mut PaneContext) {
        let mut channels = self.chip.part().channels();
        let first = channels.find(|&channel| self.leds.is_behind(self.register.role, channel));
        if let Some(channel) = first.filter(|_| !self.is_highlighted(cx)) {
            cx.selection.pick_channel(cx.board(), self.id, channel);
        }
    }

    fn highlight(&self, ui: &Ui, cx: &PaneContext, rect: Rect) {
        let Some(channel) = cx.selection.channel.filter(|_| self.is_highlighted(cx)) else {
            return;
        };
        let (rect, accent) = (rect.shrink2(vec2(0.0, 0.5)), Theme::of(ui).accent);
        ui.painter().rect_stroke(rect, RADIUS, (1.0, accent), StrokeKind::Inside);
        let name = format!("{} drives {channel}", self.register.name);
        let outline = ui.interact(rect, ui.make_persistent_id("highlight"), Sense::hover());
        outline.widget_info(|| WidgetInfo::labeled(WidgetRole::Label, true, &name));
    }

    /// Returns the response of the name, which folds and unfolds the fields.
    pub(super) fn show(&self, ui: &mut Ui, cx: &mut PaneContext, is_unfolded: bool) -> Response {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
        self.flash(ui, cx, rect);
        self.highlight(ui, cx, rect);
        let ui = &mut row_in(ui, rect);

        let mark = Mark::of(cx.bench, self);
        let name = self.name(ui, is_unfolded);
        if !ui.is_rect_visible(rect.expand(ROW_HEIGHT)) {
            return name;
        }
        self.hex(ui, cx, mark);
        self.bits(ui, cx, if rect.width() > 600.0 { 20.0 } else { 16.0 });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add_space(GAP / 2.0);
            let has_room = ui.available_width() > 230.0;
            if let Some(mark) = mark {
                mark.show(ui, has_room);
            }
            let layout = Layout::left_to_right(Align::Center);
            ui.with_layout(layout, |ui| self.meaning(ui, cx, has_room, rect.right()));
        });
        name
    }

    fn flash(&self, ui: &Ui, cx: &PaneContext, rect: Rect) {
        let changed_at = cx.bench.seen(self.id).and_then(|s| s.changed_at(self.register.address));
        let age = changed_at.filter(|&at| at > self.watched_since).map(|at| cx.bench.now() - at);
        if let Some(left) = age.and_then(|age| FLASH.checked_sub(age)) {
            let fill = Theme::of(ui).selected.gamma_multiply(left.div_duration_f32(FLASH).sqrt());
            ui.painter().rect_filled(rect.shrink2(vec2(0.0, 0.5)), RADIUS, fill);
            ui.ctx().request_repaint_after(Duration::from_millis(40));
        }
    }

    fn name(&self, ui: &mut Ui, is_unfolded: bool) -> Response {
        let (rect, response) = ui.allocate_exact_size(vec2(NAME_WIDTH, ROW_HEIGHT), Sense::click());
        let Register { name, address, help, .. } = self.register;
        response.widget_info(|| WidgetInfo::selected(WidgetRole::Button, true, is_unfolded, name));
        let theme = Theme::of(ui);
        let put = |x: f32, text: &dyn ToString, font, colour| {
            let at = rect.left_center() + vec2(x, 0.0);
            ui.painter().text(at, Align2::LEFT_CENTER, text.to_string(), font, colour);
        };
        let arrow = char::from(if is_unfolded { Icon::ChevronDown } else { Icon::ChevronRight });
        let arrow_colour = if response.hovered() { theme.strong } else { theme.weak };
        put(1.0, &arrow, theme::icon_font(11.0), arrow_colour);
        put(18.0, &format!("{:02X}", address.get()), MONO, theme.weak);
        put(NAME_INDENT, name, BODY, theme.strong);
        focus_ring(ui, &response);
        response.on_hover_text(*help)
    }

    fn hex(&self, ui: &mut Ui, cx: &mut PaneContext, mark: Option<Mark>) {
        let shown = self.value().map_or("??".into(), |value| format!("0x{value:02X}"));
        let name = format!("{} hex", self.register.name);
        let entry = Entry::new(&name, shown, 44.0).colour(mark.map(|mark| mark.colour(ui)));
        let is_writable = self.register.writable != 0;
        let typed = ui.add_enabled_ui(is_writable, |ui| entry.show(ui, quantity::parse_hex));
        if let Some(value) = typed.inner {
            cx.send(self.edit(Bits::ALL, value));
        }
    }

    fn bits(&self, ui: &mut Ui, cx: &mut PaneContext, pitch: f32) {
        const NIBBLE_GAP: f32 = 4.0;
        let theme = Theme::of(ui);
        let (id, whole) = ui.allocate_space(vec2(8.0 * pitch + NIBBLE_GAP, CONTROL_HEIGHT - 2.0));
        for number in (0..8).rev() {
            let bit = Bits::single(number);
            let left = f32::from(7 - number) * pitch + if number < 4 { NIBBLE_GAP } else { 0.0 };
            let size = vec2(pitch - 2.0, whole.height());
            let rect = Rect::from_min_size(whole.min + vec2(left, 0.0), size);
            let is_set = self.value().map(|value| bit.is_set(value));
            let is_writable = bit.is_set(self.register.writable);

            let sense = if is_writable { Sense::click() } else { Sense::hover() };
            let response = ui.interact(rect, id.with(number), sense);
            response.widget_info(|| {
                let name = format!("{} bit {number}", self.register.name);
                WidgetInfo::selected(WidgetRole::CheckBox, is_writable, is_set == Some(true), name)
            });
            let (fill, ink, digit) = match is_set {
                Some(true) => (theme.bit_set, theme.strong, "1"),
                _ if is_writable && response.hovered() => (theme.raised, theme.strong, "0"),
                _ => (theme.control, theme.weak, "0"),
            };
            let opacity = if is_writable { 1.0 } else { 0.45 };
            let digit = if is_set.is_some() { digit } else { "?" };
            let painter = ui.painter();
            painter.rect_filled(rect, 3, fill.gamma_multiply(opacity));
            let ink = ink.gamma_multiply(opacity);
            painter.text(rect.center(), Align2::CENTER_CENTER, digit, SMALL, ink);
            if bit.is_set(self.differences()) {
                painter.hline(rect.x_range().shrink(2.0), rect.bottom(), (2.0, theme.warning));
            }
            focus_ring(ui, &response);
            let response = response.on_hover_ui(|ui| self.bit_help(ui, number));
            cx.on_click(response, self.edit(bit, u8::from(is_set != Some(true))));
        }
    }

    /// The bits that are not as in the baseline.
    pub(super) fn differences(&self) -> u8 {
        let compared = if self.register.writable == 0 { u8::MAX } else { self.register.writable };
        self.value().zip(self.baseline).map_or(0, |(now, then)| (now ^ then) & compared)
    }

    fn bit_help(&self, ui: &mut Ui, number: u8) {
        let holds_bit = |field: &&Field| Bits::single(number).is_set(field.bits.mask());
        let field = self.register.fields.iter().find(holds_bit);
        ui.strong(format!("Bit {number} · {}", field.map_or("unused", |field| &field.name)));
        ui.label(field.map_or("It always reads 0.", |field| field.help));
    }

    /// A slider for a duty or a period, and words for the rest.
    fn meaning(&self, ui: &mut Ui, cx: &mut PaneContext, has_room: bool, row_right: f32) {
        let (value, socket) = (self.value(), &self.chip.socket);
        let words = value
            .map(|value| self.register.meaning_among(self.file, value, socket))
            .unwrap_or_default();
        let has_slider =
            |field: &&Field| matches!(field.kind, FieldKind::Duty | FieldKind::Period { .. });
        let Some(field) = self.register.fields.first().filter(has_slider) else {
            line(ui, words);
            return;
        };

        // Every row's slider ends at the same place, whether or not it has a mark.
        let (value_width, tail_width) = (62.0, if has_room { 84.0 } else { 20.0 });
        let width = row_right - ui.cursor().left() - value_width - tail_width - GAP;
        if width >= 40.0 {
            let colour = field.channel.and_then(|channel| cx.board().colour_of(self.id, channel));
            let (name, ink) = (format!("{} slider", self.register.name), tint::ink(ui, colour));
            let is_reversed =
                field.kind == FieldKind::Duty && self.file.scale(self.register.role).is_reversed();
            if let Some(value) = Slider::byte(ui, &name, value, is_reversed, ink, width.min(420.0))
            {
                cx.send(self.edit(field.bits, value));
            }
        }
        ui.spacing_mut().item_spacing.x = GAP;
        text_cell(ui, value_width, Align::Max, mono(words));
        if let Some(remark) = self.remark(cx, field).filter(|_| ui.available_width() > 40.0) {
            line(ui, remark);
        }
    }

    /// Whose duty or period it is, or what the group signal is doing.
    fn remark(&self, cx: &PaneContext, field: &Field) -> Option<RichText> {
        let blinks = self.chip.part().switch(Switch::Blink).and_then(|(register, blink)| {
            self.values.get(register.address).map(|value| blink.bits.is_set(value))
        });
        Some(weak(match self.register.role {
            Role::GroupDuty if blinks? => "blink".into(),
            Role::GroupDuty => hertz(self.chip.socket.dim_period_s().recip()),
            Role::GroupRate if !blinks? => "if blinking".into(),
            Role::Prescaler(generator) | Role::GeneratorDuty(generator) => self.users(generator),
            _ => tint::nickname(cx.board(), self.id, field.channel?)?.to_owned(),
        }))
    }

    /// The channels that select `generator`, and so change together.
    fn users(&self, generator: Generator) -> String {
        let users = self.leds.users(Signal::Generator(generator));
        let is_known =
            |&channel: &_| self.values.get(self.chip.part().selector_bits(channel).0).is_some();
        let users: Vec<_> = users.into_iter().filter(is_known).collect();
        if users.is_empty() { "unused".into() } else { listed(&users) }
    }
}
