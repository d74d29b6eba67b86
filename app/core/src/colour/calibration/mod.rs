//! Telling ledbench what a fixture's LEDs really give: from a meter, from a table, or by eye.

mod columns;
mod import;
mod reading;
mod rows;

pub use import::{import, import_text};
pub use reading::parse_reading;

use super::diagram::turn;
use super::light::Uv;
use super::nominal::RGB;
use super::{Mixer, spectrum};
use crate::board::{Fixture, Xyy};

/// The luminances that a board file holds.
const LEAST_LUMINANCE: f64 = 1e-9;
const MOST_LUMINANCE: f64 = 1e12;
/// How far outside the spectral locus a cheap meter may put a pure colour, in u′v′.
const METER_ERROR: f64 = 0.03;
/// In xy. Typical red, green and blue LEDs span a hundred times as much.
const LEAST_GAMUT_AREA: f64 = 0.002;

/// Whether the measurements of `fixture` can be true. An error is a sentence that says why not.
pub fn check(fixture: &Fixture) -> Result<(), String> {
    for emitter in &fixture.emitters {
        if let Some(fault) = emitter.measured.and_then(fault_of) {
            let (colour, channel) = (emitter.colour.word(), emitter.channel);
            return Err(format!("The {colour} emitter on {channel} cannot be right: {fault}."));
        }
    }
    if fixture.emitters.iter().all(|emitter| emitter.measured.is_none()) {
        return Ok(());
    }
    let lights = Mixer::new(fixture).lights;
    let corners = RGB.map(|colour| {
        let index = fixture.emitters.iter().position(|emitter| emitter.colour == colour)?;
        Uv::of(lights[index]).map(Uv::xy)
    });
    match corners {
        [Some(r), Some(g), Some(b)] if turn(r, g, b).abs() / 2.0 < LEAST_GAMUT_AREA => {
            Err("Red, green and blue lie on one line, so they cannot mix a range of colours. \
                 Measure each with the others dark."
                .into())
        }
        _ => Ok(()),
    }
}

/// Why no light can be like this, if none can.
pub(crate) fn fault_of(Xyy { x, y, luminance }: Xyy) -> Option<String> {
    if ![x, y, luminance].into_iter().all(f64::is_finite) {
        Some("x, y and Y must be finite numbers".into())
    } else if x < 0.0 || y < 0.001 || x + y > 1.001 {
        Some(format!("x is {x} and y is {y}, but both must be above 0 and add up to 1 at most"))
    } else if !(LEAST_LUMINANCE..=MOST_LUMINANCE).contains(&luminance) {
        Some(format!("Y is {luminance}, but it must be above 0 and at most 1e12"))
    } else if spectrum::distance_outside([x, y]) > METER_ERROR {
        Some(format!("x {x}, y {y} is far outside the colours that exist"))
    } else {
        None
    }
}

/// `fixture` with each emitter's duty multiplied by its gain, for the same white.
///
/// An emitter that needs less duty is a brighter one, and that is how the gain is stored.
/// A gain is held between 0.01 and 100, and a missing one is 1.
pub fn trimmed(fixture: &Fixture, gains: &[f64]) -> Fixture {
    let mut trimmed = fixture.clone();
    let lights = Mixer::new(fixture).lights;
    for (index, (emitter, light)) in trimmed.emitters.iter_mut().zip(lights).enumerate() {
        let gain = gains.get(index).filter(|gain| !gain.is_nan());
        let gain = gain.map_or(1.0, |gain| gain.clamp(0.01, 100.0));
        let luminance = (light.y / gain).clamp(LEAST_LUMINANCE, MOST_LUMINANCE);
        let tidy = |uv: Uv| uv.xy().map(|part| (part * 1e6).round() / 1e6);
        let xy = emitter.measured.map(|own| [own.x, own.y]).or_else(|| Uv::of(light).map(tidy));
        emitter.measured = xy.map(|[x, y]| Xyy { x, y, luminance });
    }
    trimmed
}
