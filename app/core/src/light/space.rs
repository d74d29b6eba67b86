//! Light as CIE XYZ, and the distances between lights.

use palette::convert::FromColorUnclamped;
use palette::white_point::D65;
use palette::{LinSrgb, Srgb};

use crate::light::fixture::Xyy;

/// Light adds in this space.
pub(crate) type Xyz = palette::Xyz<D65, f64>;

pub(crate) const BLACK: Xyz = Xyz::new(0.0, 0.0, 0.0);

/// Decodes sRGB, each from 0 to 1.
pub fn linear_from_srgb(srgb: [f64; 3]) -> [f64; 3] {
    Srgb::from(srgb).into_linear::<f64>().into()
}

/// Encodes linear light, each from 0 to 1.
pub fn srgb_from_linear(linear: [f64; 3]) -> [f64; 3] {
    Srgb::<f64>::from_linear(LinSrgb::from(linear)).into()
}

/// CIE L* over 100, which moves evenly to the eye, of a share of the most light.
pub fn lightness_from_luminance(share: f64) -> f64 {
    palette::Lab::from_color_unclamped(Xyz::new(0.0, share, 0.0)).l / 100.0
}

/// The inverse of [`lightness_from_luminance`].
pub fn luminance_from_lightness(lightness: f64) -> f64 {
    Xyz::from_color_unclamped(palette::Lab::new(lightness * 100.0, 0.0, 0.0)).y.clamp(0.0, 1.0)
}

pub(crate) fn xyz_from_xyy(Xyy { x, y, luminance }: Xyy) -> Xyz {
    Xyz::from_color_unclamped(palette::Yxy::new(x, y, luminance))
}

/// The sum of `lights`, each at its duty.
pub(crate) fn mix(lights: &[Xyz], duties: impl IntoIterator<Item = f64>) -> Xyz {
    lights.iter().zip(duties).fold(BLACK, |sum, (&light, duty)| sum + light * duty)
}

/// How much a light counts for when chromaticities are mixed in u′v′.
pub(crate) fn weight(light: Xyz) -> f64 {
    light.x + 15.0 * light.y + 3.0 * light.z
}

/// A chromaticity in CIE 1976 u′v′, where 0.001 is about one noticeable step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Uv {
    pub(crate) u: f64,
    pub(crate) v: f64,
}

impl Uv {
    pub(crate) fn from_xy([x, y]: [f64; 2]) -> Self {
        let scale = 12.0 * y - 2.0 * x + 3.0;
        Self { u: 4.0 * x / scale, v: 9.0 * y / scale }
    }

    /// Black has none.
    pub(crate) fn of(light: Xyz) -> Option<Self> {
        let weight = weight(light);
        (weight > 0.0).then(|| Self { u: 4.0 * light.x / weight, v: 9.0 * light.y / weight })
    }

    pub(crate) fn xy(self) -> [f64; 2] {
        let scale = 6.0 * self.u - 16.0 * self.v + 12.0;
        [9.0 * self.u / scale, 4.0 * self.v / scale]
    }

    pub(crate) fn with_luminance(self, luminance: f64) -> Xyz {
        let [x, y] = self.xy();
        xyz_from_xyy(Xyy { x, y, luminance })
    }

    pub(crate) fn distance_to(self, other: Self) -> f64 {
        ((self.u - other.u).powi(2) + (self.v - other.v).powi(2)).sqrt()
    }

    /// The nearest chromaticity that some mix of `corners` has.
    pub(crate) fn nearest_within(self, corners: &[Self]) -> Self {
        let pairs = || corners.iter().flat_map(|&a| corners.iter().map(move |&b| (a, b)));
        if pairs().any(|(a, b)| corners.iter().any(|&c| self.is_inside([a, b, c]))) {
            return self;
        }
        let on_edges = pairs().map(|(a, b)| self.nearest_between(a, b));
        on_edges
            .min_by(|p, q| self.distance_to(*p).total_cmp(&self.distance_to(*q)))
            .unwrap_or(self)
    }

    fn is_inside(self, [a, b, c]: [Self; 3]) -> bool {
        let is_left_of =
            |p: Self, q: Self| (q.u - p.u) * (self.v - p.v) - (q.v - p.v) * (self.u - p.u) > 1e-12;
        is_left_of(a, b) && is_left_of(b, c) && is_left_of(c, a)
    }

    pub(crate) fn nearest_between(self, a: Self, b: Self) -> Self {
        let (du, dv) = (b.u - a.u, b.v - a.v);
        let along = ((self.u - a.u) * du + (self.v - a.v) * dv) / (du * du + dv * dv).max(1e-30);
        let along = along.clamp(0.0, 1.0);
        Self { u: a.u + along * du, v: a.v + along * dv }
    }
}

/// CIE lightness from 0 to 100, for a share of the brightest light.
pub(crate) fn lightness(share: f64) -> f64 {
    if share > 216.0 / 24389.0 { 116.0 * share.cbrt() - 16.0 } else { share * 24389.0 / 27.0 }
}
