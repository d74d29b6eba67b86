//! The colours on screen of LEDs and their light.

use eframe::egui::{Color32, Mesh, Pos2, Ui};
use ledbench_chips::{Channel, ChipId};
use ledbench_core::board::{Board, EmitterColour};
use ledbench_core::colour::{Mixer, srgb_from_linear};

use super::theme::Theme;

pub(super) fn from_srgb(srgb: [f64; 3]) -> Color32 {
    let [red, green, blue] = srgb.map(|part| (part * 255.0).round() as u8);
    Color32::from_rgb(red, green, blue)
}

pub(super) fn from_linear(linear: [f64; 3]) -> Color32 {
    from_srgb(srgb_from_linear(linear))
}

/// Light in linear RGB, of one LED that is lit for `share` of the time.
pub(super) fn light_of(colour: Option<EmitterColour>, share: f64) -> [f64; 3] {
    Mixer::single(colour.unwrap_or(EmitterColour::CoolWhite)).glow(&[share])
}

/// A colour for the traces, sliders and names of an LED, softened so that it reads as text.
pub(super) fn ink(ui: &Ui, colour: Option<EmitterColour>) -> Color32 {
    let Some(colour) = colour else { return Theme::of(ui).accent };
    let [red, green, blue] = match colour {
        EmitterColour::Red => [255, 95, 90],
        EmitterColour::Green => [77, 214, 121],
        EmitterColour::Blue => [98, 140, 255],
        EmitterColour::Amber => [255, 178, 62],
        EmitterColour::WarmWhite => [255, 217, 170],
        EmitterColour::White => [226, 226, 222],
        EmitterColour::CoolWhite => [205, 224, 255],
    };
    legible(ui, Color32::from_rgb(red, green, blue))
}

/// `colour`, darkened if the theme is light.
pub(super) fn legible(ui: &Ui, colour: Color32) -> Color32 {
    let darkening = if ui.visuals().dark_mode { 0.0 } else { 0.5 * colour.intensity() };
    colour.lerp_to_gamma(Color32::BLACK, darkening)
}

/// What the board calls a channel beside its number: its label, or else its colour.
pub(super) fn nickname(board: &Board, chip: ChipId, channel: Channel) -> Option<&str> {
    let label = board.chip(chip)?.label_of(channel);
    label.or_else(|| board.colour_of(chip, channel).map(EmitterColour::word))
}

/// Closed rings, each blended into the next. `vertex` is given the number of a ring and of a spoke.
pub(super) fn rings(
    count: usize,
    spokes: usize,
    vertex: impl Fn(usize, usize) -> (Pos2, Color32),
) -> Mesh {
    let mut mesh = Mesh::default();
    let index = |ring, spoke| (ring * spokes + spoke % spokes) as u32;
    for ring in 0..count {
        for spoke in 0..spokes {
            let (at, colour) = vertex(ring, spoke);
            mesh.colored_vertex(at, colour);
            if let Some(inner) = ring.checked_sub(1) {
                mesh.add_triangle(index(ring, spoke), index(ring, spoke + 1), index(inner, spoke));
                mesh.add_triangle(
                    index(ring, spoke + 1),
                    index(inner, spoke + 1),
                    index(inner, spoke),
                );
            }
        }
    }
    mesh
}
