//! Colours as tables of register values, for firmware that has no solver.
//!
//! The set-up and the other channels are taken from the lighting, with defaults for unknown
//! registers. The fixture's present colour and the group dimmer's level play no part. Nothing is sent.

mod format;
mod layout;
mod start;
mod write;

pub use format::TableFormat;

use self::layout::{Kind, Table};
use super::{Lighting, Tone, Wish, luminance_from_lightness};
use crate::board::FixtureId;

const MOST_STEPS: usize = 1024;

/// One row for each named colour. An error says why there can be no table.
pub fn palette(
    lighting: &dyn Lighting,
    fixture: FixtureId,
    colours: &[(String, Wish)],
    format: TableFormat,
) -> Result<String, String> {
    if colours.is_empty() {
        return Err("a palette needs at least one colour".into());
    }
    write::text(&Table::solve(lighting, fixture, Kind::Palette, colours)?, format)
}

/// `steps` rows from dark to the brightest `tone`, even in CIE L*.
pub fn dimming_curve(
    lighting: &dyn Lighting,
    fixture: FixtureId,
    tone: Tone,
    steps: usize,
    format: TableFormat,
) -> Result<String, String> {
    if !(2..=MOST_STEPS).contains(&steps) {
        return Err(format!("a dimming curve has 2 to {MOST_STEPS} steps, not {steps}"));
    }
    let row = |step| {
        let lightness = step as f64 / (steps - 1) as f64;
        let brightness = if step == 0 { 0.0 } else { luminance_from_lightness(lightness) };
        (format!("L* {:.1}", lightness * 100.0), Wish { tone, brightness })
    };
    let rows: Vec<_> = (0..steps).map(row).collect();
    write::text(&Table::solve(lighting, fixture, Kind::Dimming(tone), &rows)?, format)
}
