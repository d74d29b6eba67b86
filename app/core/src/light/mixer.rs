//! A fixture as a set of lights: what duties a wish needs, and what light duties give.

use palette::LinSrgb;
use palette::convert::FromColorUnclamped;

use super::nominal::{RGB, nominal};
use super::search::Target;
use super::space::{Uv, Xyz, linear_from_srgb, mix, srgb_from_linear, weight, xyz_from_xyy};
use super::{Tone, Wish, brightest_mix, locus};
use crate::light::fixture::{EmitterColour, Fixture, Xyy};

const D65_XY: [f64; 2] = [0.3127, 0.3290];
/// Half a noticeable step.
const GAMUT_TOLERANCE: f64 = 0.0005;

/// The lights of one fixture. Duties are in the order of its emitters.
///
/// Until it is measured, its red, green and blue stand for those of sRGB, so that `#ff0000` is
/// the red emitter alone. Once it is, hex codes mean sRGB itself.
#[derive(Debug, Clone)]
pub struct Mixer {
    colours: Vec<EmitterColour>,
    pub(crate) lights: Vec<Xyz>,
    is_measured: bool,
}

/// What a fixture gives, against what was wished. It is a prediction, not a measurement.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Achieved {
    /// The light. Darkness takes the chromaticity of the wish.
    pub light: Xyy,
    /// Its correlated colour temperature in kelvin and its Duv, if it is near enough to white.
    pub temperature: Option<(f64, f64)>,
    /// Its distance from the wish in u′v′.
    pub delta_uv: f64,
    /// Whether the emitters can mix the wished chromaticity at all.
    pub in_gamut: bool,
}

/// The ideal answer to a wish.
pub(crate) struct Ideal {
    pub(crate) duties: Vec<f64>,
    pub(crate) target: Target,
    /// The duties of the most light at this chromaticity.
    pub(crate) brightest: Vec<f64>,
    /// The wished share of that light.
    pub(crate) level: f64,
}

impl Mixer {
    /// The lights of `fixture`, measured where they were and nominal where not.
    pub fn new(fixture: &Fixture) -> Self {
        let measured = || fixture.emitters.iter().filter_map(|e| Some((e.measured?, e.colour)));
        let is_measured = measured().next().is_some();
        // Nominal lights are brought into the unit of their measured neighbours.
        let (own, typical) = measured().fold((0.0, 0.0), |(own, typical), (light, colour)| {
            (own + light.luminance, typical + nominal(colour).y)
        });
        let unit = if is_measured { own / typical } else { 1.0 };
        let emitters = fixture.emitters.iter();
        Self {
            colours: emitters.clone().map(|emitter| emitter.colour).collect(),
            lights: emitters
                .map(|e| e.measured.map_or(nominal(e.colour) * unit, xyz_from_xyy))
                .collect(),
            is_measured,
        }
    }

    /// A single nominal LED.
    pub fn single(colour: EmitterColour) -> Self {
        Self { colours: vec![colour], lights: vec![nominal(colour)], is_measured: false }
    }

    /// Whether any emitter was measured.
    pub fn is_measured(&self) -> bool {
        self.is_measured
    }

    /// How `duties` compare with `wish`.
    pub fn achieved(&self, duties: &[f64], wish: Wish) -> Achieved {
        let light = mix(&self.lights, duties.iter().copied());
        let (wanted, level) = self.resolve(wish);
        let reached = Uv::of(light);
        let [x, y] = reached.unwrap_or(wanted).xy();
        Achieved {
            light: Xyy { x, y, luminance: light.y },
            temperature: reached.and_then(locus::temperature),
            delta_uv: reached.map_or(0.0, |reached| reached.distance_to(wanted)),
            in_gamut: level == 0.0 || self.reachable(wanted).distance_to(wanted) <= GAMUT_TOLERANCE,
        }
    }

    /// The wish that `duties` grant exactly.
    pub fn wish_for(&self, duties: &[f64]) -> Wish {
        let light = mix(&self.lights, duties.iter().copied());
        let Some(chromaticity) = Uv::of(light) else {
            return Wish { tone: Tone::Srgb([1.0; 3]), brightness: 0.0 };
        };
        let most = mix(&self.lights, self.brightest(chromaticity, &vec![1.0; duties.len()])).y;
        Wish { tone: Tone::Xy(chromaticity.xy()), brightness: light.y / most.max(light.y) }
    }

    /// The wish that comes nearest to `light`, whose luminance is in this fixture's unit.
    pub fn wish_giving(&self, light: Xyy) -> Wish {
        let (chromaticity, tops) = (Uv::from_xy([light.x, light.y]), vec![1.0; self.lights.len()]);
        let most = mix(&self.lights, self.brightest(self.reachable(chromaticity), &tops)).y;
        let brightness = light.luminance / most.max(light.luminance).max(f64::MIN_POSITIVE);
        Wish { tone: Tone::Xy([light.x, light.y]), brightness }
    }

    /// `wish` with its tone as sRGB at full value, and all its dimness in the brightness.
    pub fn as_picked(&self, wish: Wish) -> ([f64; 3], f64) {
        let (chromaticity, level) = self.resolve(wish);
        (srgb_from_linear(self.screen_colour(chromaticity)), level)
    }

    /// The colour on screen of `duties`, in linear RGB, with 1 for an emitter fully on.
    pub fn glow(&self, duties: &[f64]) -> [f64; 3] {
        let level = duties.iter().copied().fold(0.0, f64::max);
        let light = mix(&self.lights, duties.iter().copied());
        Uv::of(light).map_or([0.0; 3], |uv| self.screen_colour(uv).map(|part| part * level))
    }

    /// The exact duties for `wish`, each at most its entry in `tops`.
    pub(crate) fn ideal(&self, wish: Wish, tops: &[f64]) -> Ideal {
        let (wanted, level) = self.resolve(wish);
        let chromaticity = self.reachable(wanted);
        let brightest = self.brightest(chromaticity, tops);
        let most = mix(&self.lights, brightest.iter().copied());
        let duties = self.dimmed(&brightest, level, tops);
        Ideal { duties, target: Target::new(chromaticity, level, most.y), brightest, level }
    }

    /// Of the mixes that give `level` of the light of `brightest`, that with most white and amber.
    pub(crate) fn dimmed(&self, brightest: &[f64], level: f64, tops: &[f64]) -> Vec<f64> {
        let goal = mix(&self.lights, brightest.iter().copied()) * level;
        let preferred = |colour, light: Xyz| if RGB.contains(&colour) { 0.0 } else { light.y };
        self.solve(tops, Into::into, goal.into(), preferred)
            .unwrap_or_else(|| brightest.iter().map(|duty| duty * level).collect())
    }

    /// Whether the three numbers of `tone` simply name the duties.
    pub(crate) fn takes_literally(&self, tone: Tone) -> bool {
        let is_plain_rgb = self.colours.iter().all(|colour| RGB.contains(colour));
        matches!(tone, Tone::Srgb(_)) && is_plain_rgb && !self.is_measured
    }

    /// The chromaticity of `wish`, and its share of the most light there.
    pub(crate) fn resolve(&self, wish: Wish) -> (Uv, f64) {
        let unit = |value: f64| if value > 0.0 { value.min(1.0) } else { 0.0 };
        let white = Uv::from_xy(D65_XY);
        let (chromaticity, level) = match wish.tone {
            Tone::Temperature(kelvin) => (locus::chromaticity(kelvin), 1.0),
            Tone::Tinted { kelvin, duv } => (locus::tinted(kelvin, duv), 1.0),
            Tone::Xy(xy) => (Uv::from_xy(xy), 1.0),
            Tone::Srgb(srgb) => {
                let linear = linear_from_srgb(srgb.map(unit));
                let light = mix(&self.primaries(), linear);
                (Uv::of(light).unwrap_or(white), linear.into_iter().fold(0.0, f64::max))
            }
        };
        let is_real = chromaticity.u.is_finite() && chromaticity.v.is_finite();
        (if is_real { chromaticity } else { white }, level * unit(wish.brightness))
    }

    /// The lights that the three numbers of a hex code stand for.
    fn primaries(&self) -> [Xyz; 3] {
        if self.is_measured {
            let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
            axes.map(|axis| Xyz::from_color_unclamped(LinSrgb::<f64>::from(axis)))
        } else {
            RGB.map(nominal)
        }
    }

    /// Linear RGB with its largest part 1.
    fn screen_colour(&self, chromaticity: Uv) -> [f64; 3] {
        let light = chromaticity.with_luminance(1.0).into();
        let parts =
            brightest_mix::amounts(&self.primaries().map(Into::into), light).unwrap_or_default();
        let largest = parts.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        std::array::from_fn(|axis| parts.get(axis).map_or(0.0, |part| part.max(0.0) / largest))
    }

    /// Emitters of one colour move together, so each colour is one light.
    fn lights_by_colour(&self, tops: &[f64]) -> Vec<(EmitterColour, Xyz)> {
        let present = EmitterColour::ALL.into_iter().filter(|colour| self.colours.contains(colour));
        let only = |colour| {
            self.colours.iter().zip(tops).map(move |(&own, &top)| f64::from(own == colour) * top)
        };
        present.map(|colour| (colour, mix(&self.lights, only(colour)))).collect()
    }

    /// The chromaticity of each colour of emitter.
    pub(crate) fn corners(&self) -> Vec<Uv> {
        let lights = self.lights_by_colour(&vec![1.0; self.lights.len()]);
        lights.into_iter().filter_map(|(_, light)| Uv::of(light)).collect()
    }

    fn reachable(&self, wanted: Uv) -> Uv {
        wanted.nearest_within(&self.corners())
    }

    fn brightest(&self, at: Uv, tops: &[f64]) -> Vec<f64> {
        let pull = |light: Xyz| {
            [4.0 * light.x - at.u * weight(light), 9.0 * light.y - at.v * weight(light), 0.0]
        };
        let duties = self.solve(tops, pull, [0.0; 3], |_, light| light.y);
        duties.unwrap_or_else(|| vec![0.0; tops.len()])
    }

    fn solve(
        &self,
        tops: &[f64],
        column: impl Fn(Xyz) -> brightest_mix::Vector,
        goal: brightest_mix::Vector,
        worth: impl Fn(EmitterColour, Xyz) -> f64,
    ) -> Option<Vec<f64>> {
        let groups = self.lights_by_colour(tops);
        let unit = groups.iter().map(|&(_, light)| light.y).fold(f64::MIN_POSITIVE, f64::max);
        let columns: Vec<_> = groups.iter().map(|&(_, light)| column(light / unit)).collect();
        let worths: Vec<_> = groups.iter().map(|&(colour, light)| worth(colour, light)).collect();
        let duties = brightest_mix::best(&columns, goal.map(|part| part / unit), &worths)?;
        let duty_of = |colour| Some(duties[groups.iter().position(|&(own, _)| own == colour)?]);
        self.colours.iter().zip(tops).map(|(&colour, top)| Some(duty_of(colour)? * top)).collect()
    }
}
