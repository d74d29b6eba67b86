//! Choosing the codes of channels that have a PWM of their own.
//!
//! Each rung of the ladder is the exact mix at one brightness, and offers the codes on either side
//! of its duties. Neither the offers nor their colour errors depend on the wished brightness, and
//! the cost of missing that is convex. So a brighter wish never picks a dimmer offer.

use std::cell::OnceCell;

use ledbench_chips::DutyScale;

use crate::light::mixer::{Ideal, Mixer};
use crate::light::search::each_mix;
use crate::light::space::{Uv, lightness_from_luminance, luminance_from_lightness, mix};

/// Even in L*, this many are about a code apart behind the narrowest gates, and closer elsewhere.
const RUNGS: usize = 4096;
/// A blend of two exact mixes is exact too, so only the ends of this many spans are solved for.
const SPANS: usize = 16;
/// An error in u′v′ that can just be seen.
const HUE_STEP: f64 = 0.001;
/// A relative error in luminance that costs about as much. Beyond it, the cost rises steeply.
const LEVEL_STEP: f64 = 0.03;
/// Below this many codes no brightness can be met closely, so hue counts for more.
const FEW_CODES: f64 = 2.5;

/// The duties that an emitter can take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Grain {
    /// This one only, which a shared generator with that scale gives.
    Given(DutyScale, f64),
    /// Those of its own PWM.
    Plain(DutyScale),
    /// Those of its own PWM, times the share that the group dimmer lets through.
    Gated(DutyScale, f64),
}

impl Grain {
    /// The difference between two neighbouring duties.
    fn step(self) -> f64 {
        match self {
            Self::Given(scale, _) | Self::Plain(scale) => scale.step(),
            Self::Gated(scale, gate) => scale.step() * gate,
        }
    }

    /// The duties on either side of `duty`, in rising order.
    fn around(self, duty: f64) -> Vec<f64> {
        let most = match self {
            Self::Given(_, given) => return vec![given],
            Self::Plain(scale) => scale.most(),
            Self::Gated(scale, gate) => scale.most() * gate,
        };
        let steps = duty / self.step();
        let mut counts = vec![(steps + 1e-6).floor(), (steps - 1e-6).ceil()];
        counts.dedup();
        counts.into_iter().map(|count| (count * self.step()).clamp(0.0, most)).collect()
    }
}

/// What each emitter is to do.
pub(super) struct Choice {
    /// The exact mix that the grains were chosen for.
    pub(super) exact: Vec<f64>,
    pub(super) grains: Vec<Grain>,
    pub(super) duties: Vec<f64>,
}

/// The mixes of one chromaticity, from dark to brightest.
pub(super) struct Ladder<'a, G> {
    mixer: &'a Mixer,
    ideal: &'a Ideal,
    tops: &'a [f64],
    grains_for: G,
    span_ends: [OnceCell<Vec<f64>>; SPANS + 1],
}

impl<'a, G: Fn(&[f64]) -> Vec<Grain>> Ladder<'a, G> {
    pub(super) fn new(mixer: &'a Mixer, ideal: &'a Ideal, tops: &'a [f64], grains_for: G) -> Self {
        Self { mixer, ideal, tops, grains_for, span_ends: Default::default() }
    }

    /// Each emitter at its nearest code, except that a wish for light always gets some.
    pub(super) fn rounded(&self) -> Choice {
        let exact = self.ideal.duties.clone();
        let grains = (self.grains_for)(&exact);
        let peak = exact.iter().copied().fold(0.0, f64::max);
        let visible = |(&duty, grain): (&f64, &Grain)| {
            if duty > peak / 2.0 { duty.max(grain.step()) } else { duty }
        };
        Choice { duties: exact.iter().zip(&grains).map(visible).collect(), exact, grains }
    }

    /// The offer with the least error in colour and brightness together.
    pub(super) fn best(&self) -> Choice {
        let mut best = (f64::INFINITY, self.rounded());
        if self.ideal.level > 0.0 {
            let start = (lightness_from_luminance(self.ideal.level) * RUNGS as f64) as usize;
            self.climb((1..=start.min(RUNGS)).rev(), -1.0, &mut best);
            self.climb(start + 1..=RUNGS, 1.0, &mut best);
        }
        best.1
    }

    /// Tries `rungs`, which lead in `direction`, until their brightness alone rules them out.
    fn climb(&self, rungs: impl Iterator<Item = usize>, direction: f64, best: &mut (f64, Choice)) {
        let (lights, target) = (&self.mixer.lights, &self.ideal.target);
        let finest = (self.grains_for)(&self.exact_at(1));
        let floor = FEW_CODES * finest.into_iter().map(Grain::step).fold(0.0, f64::max);
        let miss = |luminance: f64| {
            let ratio = (luminance / target.full_luminance + floor) / (self.ideal.level + floor);
            ratio.ln() / LEVEL_STEP
        };
        let cost_of = |miss: f64| miss.powi(2) + miss.powi(4);

        let mut tried = Vec::new();
        for rung in rungs {
            let exact = self.exact_at(rung);
            let grains = (self.grains_for)(&exact);
            let options: Vec<_> = grains.iter().zip(&exact).map(|(g, &d)| g.around(d)).collect();
            if options == tried {
                continue;
            }
            let hindmost = |own: &Vec<f64>| own[if direction > 0.0 { 0 } else { own.len() - 1 }];
            let least_miss = direction * miss(mix(lights, options.iter().map(hindmost)).y);
            // Halving leaves room for a later rung whose coarser codes reach further back.
            if least_miss > 0.0 && cost_of(least_miss / 2.0) > best.0 {
                return;
            }
            each_mix(lights, &exact, &options, |light, picks| {
                let Some(reached) = Uv::of(light) else { return };
                let hue = reached.distance_to(target.chromaticity) / HUE_STEP;
                let cost = hue.powi(2) + cost_of(miss(light.y));
                if cost < best.0 {
                    let duties = options.iter().zip(picks).map(|(own, &pick)| own[pick]).collect();
                    *best = (cost, Choice { exact: exact.clone(), grains: grains.clone(), duties });
                }
            });
            tried = options;
        }
    }

    fn exact_at(&self, rung: usize) -> Vec<f64> {
        let position = luminance_from_lightness(rung as f64 / RUNGS as f64) * SPANS as f64;
        let span = (position as usize).min(SPANS - 1);
        let [low, high] = [span, span + 1].map(|end| {
            let level = end as f64 / SPANS as f64;
            self.span_ends[end]
                .get_or_init(|| self.mixer.dimmed(&self.ideal.brightest, level, self.tops))
        });
        let along = position - span as f64;
        low.iter().zip(high).map(|(low, high)| low + (high - low) * along).collect()
    }
}
