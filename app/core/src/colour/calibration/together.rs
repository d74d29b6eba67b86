//! Checking a calibration: light adds, so a reading of all emitters must be the sum of theirs.

use std::fmt;

use super::columns::light_of_xyz;
use crate::board::{EmitterColour, Fixture, Xyy};
use crate::light::space::{BLACK, Uv, xyz_from_xyy};

/// A meter that is held by hand repeats a reading about this well.
const MOST_DELTA_UV: f64 = 0.005;
const MOST_LUMINANCE_ERROR: f64 = 0.05;

/// A reading of several emitters, all fully on.
#[derive(Debug, Clone, PartialEq)]
pub struct Together {
    pub(super) light: Xyy,
    /// The colours that were lit, if not all were.
    pub(super) colours: Option<Vec<EmitterColour>>,
    /// Whether Y can be compared with that of the emitters.
    pub(super) has_luminance: bool,
}

/// How far a reading lies from what the emitters' own readings add up to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Deviation {
    /// The reading.
    pub measured: Xyy,
    /// The sum.
    pub predicted: Xyy,
    /// The distance between the two in u′v′.
    pub delta_uv: f64,
    /// The share by which the reading is brighter, if it has a luminance to compare.
    pub luminance_error: Option<f64>,
}

impl Together {
    /// A reading of all emitters, in the unit of their own readings.
    pub fn of_all(light: Xyy) -> Self {
        Self { light, colours: None, has_luminance: true }
    }

    /// What was read.
    pub fn light(&self) -> Xyy {
        self.light
    }

    /// `None` until each of the emitters that were lit has a reading.
    pub fn deviation(&self, fixture: &Fixture) -> Option<Deviation> {
        let is_lit = |colour| self.colours.as_ref().is_none_or(|own| own.contains(&colour));
        let mut lit = fixture.emitters.iter().filter(|emitter| is_lit(emitter.colour));
        let sum =
            lit.try_fold(BLACK, |sum, emitter| Some(sum + xyz_from_xyy(emitter.measured?)))?;
        Some(Deviation {
            measured: self.light,
            predicted: light_of_xyz([sum.x, sum.y, sum.z]),
            delta_uv: Uv::of(sum)?.distance_to(Uv::from_xy([self.light.x, self.light.y])),
            luminance_error: self.has_luminance.then(|| self.light.luminance / sum.y - 1.0),
        })
    }
}

impl Deviation {
    /// Whether it is no more than a meter's own scatter.
    pub fn is_small(&self) -> bool {
        self.delta_uv <= MOST_DELTA_UV
            && self.luminance_error.is_none_or(|error| error.abs() <= MOST_LUMINANCE_ERROR)
    }
}

/// One or two sentences.
impl fmt::Display for Deviation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Lit together, the LEDs are off their sum by {:.4} in u′v′", self.delta_uv)?;
        if let Some(error) = self.luminance_error {
            // Adding zero turns -0 into 0.
            write!(f, " and {:+.1} % in Y", (error * 1000.0).round() / 10.0 + 0.0)?;
        }
        f.write_str(if self.is_small() {
            ". The calibration holds."
        } else {
            ". That is too much: look for stray light, a meter that moved, or a supply that sags."
        })
    }
}
