//! A channel's lane, and how it is drawn.

use eframe::egui::{Color32, Rangef, Shape, Ui};
use ledbench_chips::{Channel, Load, Waveform};
use ledbench_core::board::FixtureId;

use super::scale::{Pen, Scale};
use super::trace::{Piece, Quantity};

/// The part of its row's height that a trace swings through.
const SWING: f32 = 0.68;

pub(super) struct Lane<'a> {
    pub(super) channel: Channel,
    pub(super) ink: Color32,
    pub(super) nickname: Option<&'a str>,
    pub(super) fixture: Option<FixtureId>,
    /// What the pin does with the present registers.
    pub(super) waveform: Waveform,
    pub(super) load: Load,
    pub(super) is_gpio: bool,
    pub(super) is_pulled_low: bool,
    /// Whether it is in no fixture, is no GPIO and has not been seen lit.
    pub(super) is_unused: bool,
    pub(super) quantity: Quantity,
    pub(super) pieces: Vec<Piece>,
}

impl Lane<'_> {
    pub(super) fn name(&self) -> String {
        match self.nickname {
            Some(nickname) => format!("{} {nickname}", self.channel),
            None => self.channel.to_string(),
        }
    }

    /// A line at its mean height, over a tint wherever the LED is lit.
    pub(super) fn trace(&self, ui: &Ui, scale: &Scale, row: Rangef) -> [Shape; 2] {
        let y_of = |height: f64| row.center() + (0.5 - height as f32) * SWING * row.span();
        let (mut tint, mut line) = (Pen::new(ui), Pen::new(ui));
        for piece in &self.pieces {
            let across = scale.x_range(&piece.seconds);
            let mut shade = |[from, to]: [f64; 2], opacity: f32| {
                tint.fill(
                    across,
                    Rangef::new(y_of(from), y_of(to)),
                    self.ink.gamma_multiply(opacity),
                );
            };
            match self.quantity {
                Quantity::Light if piece.lit_share > 0.0 => {
                    shade([0.0, 1.0], 0.6 * brightness(piece))
                }
                Quantity::Pin if piece.is_band() => {
                    shade(piece.heights, 0.14 + 0.3 * piece.lit_share as f32)
                }
                Quantity::Pin if piece.lit_share > 0.0 && !self.is_gpio => shade([0.0, 1.0], 0.15),
                Quantity::Light | Quantity::Pin => {}
            }
            match piece.is_floating {
                true => line.hold_dashed(across, y_of(piece.mean_height), self.ink),
                false => line.hold(across, y_of(piece.mean_height), self.ink),
            }
        }
        [tint.into(), line.into()]
    }

    /// A strip that is as bright as the LED.
    pub(super) fn strip(&self, ui: &Ui, scale: &Scale, strip: Rangef) -> Shape {
        let mut pen = Pen::new(ui);
        for piece in self.pieces.iter().filter(|piece| piece.lit_share > 0.0) {
            let colour = self.ink.gamma_multiply(0.8 * brightness(piece));
            pen.fill(scale.x_range(&piece.seconds), strip, colour);
        }
        pen.into()
    }
}

/// Roughly as the eye has it, so that a dim LED still shows.
fn brightness(piece: &Piece) -> f32 {
    piece.lit_share.sqrt() as f32
}
