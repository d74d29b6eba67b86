//! The lights that stand in for LEDs that nobody has measured.

use super::space::{Xyz, xyz_from_xyy};
use crate::light::fixture::{EmitterColour, Xyy};

/// A typical LED. Red, green and blue add up to D65 with a luminance of 1.
pub(crate) fn nominal(colour: EmitterColour) -> Xyz {
    let (x, y, luminance) = match colour {
        EmitterColour::Red => (0.691, 0.309, 0.280_606_58),
        EmitterColour::Green => (0.182, 0.723, 0.620_035_93),
        EmitterColour::Blue => (0.131, 0.078, 0.099_357_5),
        EmitterColour::Amber => (0.586, 0.413, 0.280_606_58),
        EmitterColour::WarmWhite => (0.460, 0.411, 1.0),
        EmitterColour::White => (0.380, 0.377, 1.0),
        EmitterColour::CoolWhite => (0.314, 0.324, 1.0),
    };
    xyz_from_xyy(Xyy { x, y, luminance })
}

pub(crate) const RGB: [EmitterColour; 3] =
    [EmitterColour::Red, EmitterColour::Green, EmitterColour::Blue];
