//! Choosing among the duties that the hardware can really give.

use super::space::{BLACK, Uv, Xyz, lightness, mix};

/// Past this many combinations, each emitter simply takes its nearest option.
const MOST_COMBINATIONS: usize = 1024;

/// A light to come close to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Target {
    pub(crate) chromaticity: Uv,
    lightness: f64,
    pub(crate) full_luminance: f64,
}

impl Target {
    /// `level` is a share of `full_luminance`.
    pub(crate) fn new(chromaticity: Uv, level: f64, full_luminance: f64) -> Self {
        let full_luminance = full_luminance.max(f64::MIN_POSITIVE);
        Self { chromaticity, lightness: lightness(level), full_luminance }
    }

    /// The squared CIELUV distance, with the fixture's brightest as white, if it is below `limit`.
    fn error_below(&self, light: Xyz, limit: f64) -> Option<f64> {
        // Darkness counts as a far-off hue, so that a wish for light always gets some.
        let hue = Uv::of(light).map_or(1.0, |uv| uv.distance_to(self.chromaticity));
        // Most mixes fail on hue alone, which spares them the cube root.
        let hue = Some((13.0 * self.lightness * hue).powi(2)).filter(|&hue| hue < limit)?;
        let level = lightness(light.y / self.full_luminance) - self.lightness;
        Some(hue + level.powi(2)).filter(|&error| error < limit)
    }

    /// The error of the best combination, and which of its `options` each emitter takes in it.
    pub(crate) fn closest(
        &self,
        lights: &[Xyz],
        ideal: &[f64],
        options: &[Vec<f64>],
    ) -> (f64, Vec<usize>) {
        let mut best = (f64::INFINITY, vec![0; options.len()]);
        each_mix(lights, ideal, options, |light, picks| {
            if let Some(error) = self.error_below(light, best.0 - 1e-12) {
                best.0 = error;
                best.1.copy_from_slice(picks);
            }
        });
        best
    }
}

/// Visits the light of each way to pick one option per emitter, the nearest to `ideal` first.
pub(crate) fn each_mix(
    lights: &[Xyz],
    ideal: &[f64],
    options: &[Vec<f64>],
    mut visit: impl FnMut(Xyz, &[usize]),
) {
    let nearest = |(own, wanted): (&Vec<f64>, &f64)| {
        let distance = |pick: &usize| (own[*pick] - wanted).abs();
        (0..own.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    };
    let mut picks: Vec<usize> = options.iter().zip(ideal).map(nearest).collect();
    visit(mix(lights, options.iter().zip(&picks).map(|(own, &pick)| own[pick])), &picks);

    let combinations = options.iter().fold(1_usize, |count, own| count.saturating_mul(own.len()));
    if combinations <= MOST_COMBINATIONS {
        descend(lights, options, BLACK, &mut picks, &mut visit);
    }
}

/// Adds each option of the last emitter to `sum`, and goes on with the emitters before it.
fn descend(
    lights: &[Xyz],
    options: &[Vec<f64>],
    sum: Xyz,
    picks: &mut [usize],
    visit: &mut impl FnMut(Xyz, &[usize]),
) {
    let Some((own, earlier)) = options.split_last() else { return visit(sum, picks) };
    for (pick, &duty) in own.iter().enumerate() {
        picks[earlier.len()] = pick;
        descend(lights, earlier, sum + lights[earlier.len()] * duty, picks, visit);
    }
}
