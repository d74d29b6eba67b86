//! Whether a fixture's measured lights can be true.

use super::diagram::turn;
use super::nominal::RGB;
use super::space::Uv;
use super::{Mixer, spectrum};
use crate::light::fixture::{Fixture, Xyy};

/// The luminances that a board file holds.
pub(crate) const LEAST_LUMINANCE: f64 = 1e-9;
pub(crate) const MOST_LUMINANCE: f64 = 1e12;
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
