//! Choosing among the duties that the hardware can really give.

use super::light::{Uv, Xyz, lightness, mix};

/// Past this many combinations, each emitter simply takes its nearest option.
const MOST_COMBINATIONS: usize = 1024;

/// A light to come close to.
#[derive(Debug, Clone, Copy)]
pub(super) struct Target {
    chromaticity: Uv,
    lightness: f64,
    full_luminance: f64,
}

impl Target {
    /// `level` is a share of `full_luminance`.
    pub(super) fn new(chromaticity: Uv, level: f64, full_luminance: f64) -> Self {
        let full_luminance = full_luminance.max(f64::MIN_POSITIVE);
        Self { chromaticity, lightness: lightness(level), full_luminance }
    }

    /// The squared CIELUV distance, with the fixture's brightest as white.
    fn error(&self, light: Xyz) -> f64 {
        // Darkness counts as a far-off hue, so that a wish for light always gets some.
        let hue = Uv::of(light).map_or(1.0, |uv| uv.distance_to(self.chromaticity));
        let level = lightness(light.y / self.full_luminance) - self.lightness;
        level.powi(2) + (13.0 * self.lightness * hue).powi(2)
    }

    /// The error of the best combination, and which of its `options` each emitter takes in it.
    pub(super) fn closest(
        &self,
        lights: &[Xyz],
        ideal: &[f64],
        options: &[Vec<f64>],
    ) -> (f64, Vec<usize>) {
        let error_of = |picks: &[usize]| {
            self.error(mix(lights, options.iter().zip(picks).map(|(own, &pick)| own[pick])))
        };
        let nearest = |(own, wanted): (&Vec<f64>, &f64)| {
            let distance = |pick: &usize| (own[*pick] - wanted).abs();
            (0..own.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
        };
        let mut picks: Vec<usize> = options.iter().zip(ideal).map(nearest).collect();
        let mut best = (error_of(&picks), picks.clone());

        let combinations =
            options.iter().fold(1_usize, |count, own| count.saturating_mul(own.len()));
        for mut number in (0..combinations).take_while(|_| combinations <= MOST_COMBINATIONS) {
            for (pick, own) in picks.iter_mut().zip(options) {
                (number, *pick) = (number / own.len(), number % own.len());
            }
            let error = error_of(&picks);
            if error < best.0 - 1e-12 {
                best = (error, picks.clone());
            }
        }
        best
    }
}
