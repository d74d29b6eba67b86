//! What a CIE 1931 chromaticity diagram shows.

use palette::LinSrgb;
use palette::convert::FromColorUnclamped;

use super::space::{Uv, Xyz, linear_from_srgb, mix, srgb_from_linear};
use super::{Mixer, Tone, Wish, locus};

/// The x and y of a black body, from 1000 K to 20000 K.
pub fn planckian_xy(kelvin: f64) -> [f64; 2] {
    locus::chromaticity(kelvin).xy()
}

/// The correlated colour temperature in kelvin and the Duv, if `xy` is near enough to white.
pub fn temperature_of(xy: [f64; 2]) -> Option<(f64, f64)> {
    locus::temperature(Uv::from_xy(xy))
}

/// Encoded sRGB at full value, clipped to what a screen shows.
pub fn srgb_from_xy([x, y]: [f64; 2]) -> [f64; 3] {
    let linear: [f64; 3] = LinSrgb::from_color_unclamped(Xyz::new(x, y, 1.0 - x - y)).into();
    let largest = linear.into_iter().fold(f64::MIN_POSITIVE, f64::max);
    srgb_from_linear(linear.map(|part| part.max(0.0) / largest))
}

impl Mixer {
    /// The x and y of the corners of what the emitters can mix, anticlockwise.
    pub fn gamut(&self) -> Vec<[f64; 2]> {
        let mut points: Vec<_> = self.corners().into_iter().map(Uv::xy).collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        points.dedup();
        if points.len() < 3 {
            return points;
        }
        [half_hull(points.iter()), half_hull(points.iter().rev())].concat()
    }

    /// The x and y that `tone` means on this fixture, whether it can reach them or not.
    pub fn chromaticity(&self, tone: Tone) -> [f64; 2] {
        self.resolve(Wish { tone, brightness: 1.0 }).0.xy()
    }
}

#[doc(hidden)]
impl Mixer {
    /// Whether `tone` is a hex code that stands for this fixture's own red, green and blue.
    pub fn is_own_code(&self, tone: Tone) -> bool {
        matches!(tone, Tone::Srgb(_)) && !self.is_measured()
    }

    /// The colour of `tone` on screen, as encoded sRGB at full value. No calibration changes it.
    pub fn on_screen(&self, tone: Tone) -> [f64; 3] {
        match tone {
            Tone::Srgb(_) => self.as_picked(Wish { tone, brightness: 1.0 }).0,
            _ => srgb_from_xy(self.chromaticity(tone)),
        }
    }

    /// Like [`Mixer::glow`], but in the terms of `tone`: duties that grant it have its colour.
    pub fn glow_for(&self, duties: &[f64], tone: Tone) -> [f64; 3] {
        if self.is_own_code(tone) {
            return self.glow(duties);
        }
        let level = duties.iter().copied().fold(0.0, f64::max);
        let light = Uv::of(mix(&self.lights, duties.iter().copied()));
        light
            .map_or([0.0; 3], |uv| linear_from_srgb(srgb_from_xy(uv.xy())).map(|part| part * level))
    }
}

/// One side of the convex hull of sorted `points`, without its last corner.
fn half_hull<'a>(points: impl Iterator<Item = &'a [f64; 2]>) -> Vec<[f64; 2]> {
    let mut chain: Vec<[f64; 2]> = Vec::new();
    for &next in points {
        while matches!(chain[..], [.., a, b] if turn(a, b, next) <= 0.0) {
            chain.pop();
        }
        chain.push(next);
    }
    chain.pop();
    chain
}

/// Twice the area of a triangle, above 0 if its corners run anticlockwise.
pub(crate) fn turn(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}
