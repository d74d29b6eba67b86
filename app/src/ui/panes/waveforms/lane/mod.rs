//! A channel's lane, and how it is drawn.

mod figures;
mod pieces;

use std::collections::BTreeSet;
use std::ops::Range;

use eframe::egui::{Color32, Rangef, RichText, Ui};
use ledbench_chips::{Channel, ChipId, Load, Time, Waveform};
use ledbench_core::board::FixtureId;

use super::source::Source;
use crate::ui::context::PaneContext;
use crate::ui::theme::Theme;
use crate::ui::tint;
use crate::ui::widgets::time_plot::Pen;

/// The part of its row's height that a trace swings through.
const SWING: f32 = 0.68;

/// What the height of a trace shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    Pin,
    Light,
}

/// A stretch at one height, or a band in which the pin moves too fast to be drawn.
struct Piece {
    during: Range<Time>,
    /// The lowest and the highest that it goes, from 0 to 1. They are equal in an exact piece.
    heights: [f64; 2],
    mean_height: f64,
    lit_share: f64,
}

pub(super) struct Lane<'a> {
    source: &'a Source<'a>,
    channel: Channel,
    name: String,
    ink: Color32,
    fixture: Option<FixtureId>,
    /// The one that its figures describe.
    waveform: Waveform,
    load: Load,
    is_gpio: bool,
    /// Whether it is in no fixture, and has not been seen lit.
    is_idle: bool,
    quantity: Quantity,
}

impl<'a> Lane<'a> {
    /// The lanes of the selected chip. Adds those that are lit in view to `seen_lit`.
    pub(super) fn all(
        ui: &Ui,
        cx: &PaneContext,
        source: Option<&'a Source<'a>>,
        quantity: Quantity,
        seen_lit: &mut BTreeSet<(ChipId, Channel)>,
    ) -> Vec<Self> {
        let (Some((id, chip)), Some(source)) = (cx.chip(), source) else { return Vec::new() };
        let lane = |channel: Channel| {
            let (board, load, is_gpio) = (cx.board(), chip.load_on(channel), chip.is_gpio(channel));
            let (waveform, colour) = (source.waveform(channel), board.colour_of(id, channel));
            let fixture = board.emitter_on(id, channel).map(|(fixture, _)| fixture);
            let is_idle = fixture.is_none()
                && !seen_lit.contains(&(id, channel))
                && waveform.lit_share(load) == 0.0
                && !source.shows_lit(channel, load);
            if !is_idle && fixture.is_none() {
                seen_lit.insert((id, channel));
            }
            let is_grey = is_idle && colour.is_none();
            let ink = if is_grey { Theme::of(ui).weak } else { tint::ink(ui, colour) };
            let nickname = tint::nickname(board, id, channel).map(|name| format!(" {name}"));
            let name = format!("{channel}{}", nickname.unwrap_or_default());
            let quantity = if is_gpio { Quantity::Pin } else { quantity };
            Self { source, channel, name, ink, fixture, waveform, load, is_gpio, is_idle, quantity }
        };
        chip.part().channels().map(lane).collect()
    }

    pub(super) fn channel(&self) -> Channel {
        self.channel
    }

    pub(super) fn fixture(&self) -> Option<FixtureId> {
        self.fixture
    }

    pub(super) fn is_unused(&self) -> bool {
        self.is_idle && !self.is_gpio
    }

    pub(super) fn title(&self) -> RichText {
        RichText::new(&self.name).color(self.ink)
    }

    /// A line at its mean height, over a tint wherever the LED is lit.
    pub(super) fn draw_trace(&self, pen: &mut Pen, row: Rangef) {
        let y_of = |height: f64| row.center() + (0.5 - height as f32) * SWING * row.span();
        for piece in self.pieces(pen.scale) {
            let (across, lit) = (pen.scale.x_range(&piece.during), piece.lit_share as f32);
            let ([from, to], opacity) = match self.quantity {
                Quantity::Light => ([0.0, 1.0], 0.6 * brightness(&piece)),
                Quantity::Pin if piece.is_band() => (piece.heights, 0.14 + 0.3 * lit),
                Quantity::Pin => ([0.0, 1.0], if lit > 0.0 && !self.is_gpio { 0.15 } else { 0.0 }),
            };
            if opacity > 0.0 {
                let tint = self.ink.gamma_multiply(opacity);
                pen.fill(across, Rangef::new(y_of(from), y_of(to)), tint);
            }
            pen.level(across, y_of(piece.mean_height), self.ink, piece.is_floating());
        }
    }

    /// A strip that is as bright as the LED.
    pub(super) fn draw_strip(&self, pen: &mut Pen, strip: Rangef) {
        for piece in self.pieces(pen.scale).iter().filter(|piece| piece.lit_share > 0.0) {
            let colour = self.ink.gamma_multiply(0.8 * brightness(piece));
            pen.fill(pen.scale.x_range(&piece.during), strip, colour);
        }
    }
}

/// Roughly as the eye has it, so that a dim LED still shows.
fn brightness(piece: &Piece) -> f32 {
    piece.lit_share.sqrt() as f32
}
