//! The margins of the plot: each lane's name on the left, and its measurements on the right.

use std::ops::Range;

use eframe::egui::{
    Align, Color32, Layout, Rect, RichText, ScrollArea, Sense, Ui, UiBuilder, vec2,
};
use ledbench_chips::{Channel, Level, Load, Span, Time, Waveform};
use ledbench_core::units::{hertz, percent, seconds};

use super::trace::Piece;
use crate::ui::context::PaneContext;
use crate::ui::theme::{BODY, GAP, MONO, RADIUS, SMALL, SMALL_MONO, Theme};
use crate::ui::widgets::{line, weak};

const LEAST_HEIGHT: f32 = 13.0;

pub(super) struct Lane<'a> {
    pub(super) channel: Channel,
    pub(super) ink: Color32,
    pub(super) nickname: Option<&'a str>,
    /// What the pin does with the present registers.
    pub(super) waveform: Waveform,
    pub(super) load: Load,
    pub(super) pieces: Vec<Piece>,
    pub(super) between_cursors: Vec<Span>,
}

/// Scrolls if the lanes do not fit. Returns the rows that are in view.
pub(super) fn show_margins(
    ui: &mut Ui,
    cx: &mut PaneContext,
    lanes: &[Lane],
    body: Rect,
    plot: Rect,
) -> Range<f64> {
    let height = (body.height() / lanes.len() as f32).max(LEAST_HEIGHT);
    let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
    let scrolled = area.show(&mut ui.new_child(UiBuilder::new().max_rect(body)), |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for lane in lanes {
            let size = vec2(ui.available_width(), height - 0.01);
            let (row, response) = ui.allocate_exact_size(size, Sense::hover());
            if cx.selection.channel == Some(lane.channel) {
                ui.painter().rect_filled(row, RADIUS, Theme::of(ui).selected);
            }
            lane.name(ui, row.with_max_x(plot.left() - GAP / 2.0));
            lane.figures(ui, row.with_min_x(plot.right()));
            if !ui.rect_contains_pointer(plot) {
                response.on_hover_ui_at_pointer(|ui| lane.details(ui));
            }
        }
    });
    let first = scrolled.state.clamped_offset().y / height;
    f64::from(first)..f64::from(first + body.height() / height)
}

impl Lane<'_> {
    fn name(&self, ui: &mut Ui, rect: Rect) {
        let font = if rect.height() < 18.0 { SMALL } else { BODY };
        let text = format!("{} {}", self.channel, self.nickname.unwrap_or_default());
        let place = UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center));
        line(&mut ui.new_child(place), RichText::new(text).font(font).color(self.ink));
    }

    fn figures(&self, ui: &mut Ui, rect: Rect) {
        let font = if rect.height() < 18.0 { SMALL_MONO } else { MONO };
        let rate = match (self.waveform.period_s(), self.waveform.level_at(Time::ZERO)) {
            (Some(period_s), _) => hertz(period_s.recip()),
            (None, Level::Low) => "low".into(),
            (None, Level::High) => "high".into(),
            (None, Level::Floating) => "floating".into(),
        };
        let lit = format!("{} lit", percent(self.waveform.lit_share(self.load)));
        let place = UiBuilder::new().max_rect(rect).layout(Layout::right_to_left(Align::Center));
        let ui = &mut ui.new_child(place);
        ui.label(weak(format!("{rate:>10}")).font(font.clone()));
        ui.label(RichText::new(lit).font(font));
    }

    fn details(&self, ui: &mut Ui) {
        ui.strong(self.channel.to_string());
        let [low, high, floating] =
            [Level::Low, Level::High, Level::Floating].map(|l| percent(self.waveform.share(l)));
        ui.label(format!("Low {low}, high {high}, floating {floating}"));
        if let Some((period_s, carrier_s)) =
            self.waveform.period_s().zip(self.waveform.carrier_period_s())
        {
            ui.label(format!("Period {}", seconds(period_s)));
            if carrier_s < period_s {
                ui.label(format!("Carrier {} · {}", seconds(carrier_s), hertz(carrier_s.recip())));
            }
        }
        let length_s = |span: &Span| (span.during.end - span.during.start).as_secs_f64();
        let lit_s = |span: &Span| {
            length_s(span) * span.waveform.lit_share_in(span.during.clone(), self.load)
        };
        let total_s: f64 = self.between_cursors.iter().map(length_s).sum();
        if total_s > 0.0 {
            let lit_s: f64 = self.between_cursors.iter().map(lit_s).sum();
            ui.label(format!(
                "From A to B: lit for {}, {}",
                seconds(lit_s),
                percent(lit_s / total_s)
            ));
        }
    }
}
