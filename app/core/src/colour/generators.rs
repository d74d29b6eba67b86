//! Sharing a chip's two generators among all of its fixtures.

use ledbench_chips::{Channel, DutyScale, Generator, Role, Selector};

use super::drive::Drive;
use crate::light::mixer::{Ideal, Mixer};

/// What taking a generator that was set to blink costs, in squared CIELUV units: little enough
/// that any visible error outweighs it.
const TAKEOVER_COST: f64 = 1.0;

/// In the same units.
const FAR_OFF: f64 = 40.0 * 40.0;

/// One fixture's claim on the chip.
pub(super) struct Demand {
    pub(super) mixer: Mixer,
    pub(super) ideal: Ideal,
    /// For each emitter, its channel if it is on this chip.
    pub(super) channels: Vec<Option<Channel>>,
    /// For each emitter, its duty. Those on this chip are the result; the others are given.
    pub(super) duties: Vec<f64>,
}

/// The duty code of each generator, or `None` for one that may not be used.
type Codes = [Option<u8>; 2];

/// Whether somebody chose to make `generator` blink. On some parts it powers up that way.
fn was_set_to_blink(drive: &Drive<'_>, generator: Generator) -> bool {
    let prescaler = Role::Prescaler(generator);
    drive.blinks(Selector::Shared(generator))
        && drive.power_up(prescaler) != Some(drive.get(prescaler))
}

fn scale_of(drive: &Drive<'_>) -> DutyScale {
    drive.part().channel_scale(Selector::Shared(Generator::Zero))
}

impl Demand {
    /// Whether the duties give a light that nobody would take for the wished one.
    pub(super) fn is_far_off(&self) -> bool {
        let options: Vec<_> = self.duties.iter().map(|&duty| vec![duty]).collect();
        self.ideal.target.closest(&self.mixer.lights, &self.duties, &options).0 > FAR_OFF
    }

    /// The least error with these `codes`, and the selector and duty of each emitter for it.
    fn fit(&self, drive: &Drive<'_>, codes: Codes) -> (f64, Vec<(Selector, f64)>) {
        let shared = Generator::BOTH.into_iter().zip(codes);
        let shared = shared
            .filter_map(|(g, code)| Some((Selector::Shared(g), scale_of(drive).share(code?))));
        let menu: Vec<_> =
            [(Selector::Off, 0.0), (Selector::On, 1.0)].into_iter().chain(shared).collect();

        let choices = |((channel, &given), &wanted): ((&Option<Channel>, &f64), &f64)| {
            let Some(channel) = *channel else { return vec![(Selector::Off, given)] };
            let all = menu.iter().map(|&(selector, low)| (selector, drive.lit_for(channel, low)));
            // An emitter that should be fully on or off is, rather than flicker for a hair's gain.
            all.clone()
                .take(2)
                .find(|&(_, duty)| duty == wanted)
                .map_or_else(|| all.collect(), |exact| vec![exact])
        };
        let choices: Vec<Vec<_>> =
            self.channels.iter().zip(&self.duties).zip(&self.ideal.duties).map(choices).collect();
        let options: Vec<_> =
            choices.iter().map(|own| own.iter().map(|&(_, duty)| duty).collect()).collect();
        let (error, picks) =
            self.ideal.target.closest(&self.mixer.lights, &self.ideal.duties, &options);
        (error, picks.into_iter().zip(choices).map(|(pick, own)| own[pick]).collect())
    }
}

/// Sets the generators and selectors for the least error over all `demands`.
///
/// A generator that another channel selects is left as it is. Returns those that were set to
/// blink and no longer do.
pub(super) fn share(drive: &mut Drive<'_>, demands: &mut [Demand]) -> Vec<Generator> {
    let is_ours = |channel| demands.iter().any(|demand| demand.channels.contains(&Some(channel)));
    let is_free = Generator::BOTH
        .map(|generator| drive.users(Selector::Shared(generator)).into_iter().all(is_ours));
    let codes = best_codes(drive, demands, is_free);

    let mut taken = Vec::new();
    for demand in demands {
        let (_, fitted) = demand.fit(drive, codes);
        demand.duties = fitted.iter().map(|&(_, duty)| duty).collect();
        for (channel, (selector, _)) in demand.channels.iter().zip(fitted) {
            let Some(channel) = *channel else { continue };
            if let Selector::Shared(generator) = selector {
                taken.extend(was_set_to_blink(drive, generator).then_some(generator));
                drive.use_generator(channel, generator, codes[generator.index()].unwrap_or(0));
            } else {
                drive.select(channel, selector);
            }
        }
    }
    taken
}

fn best_codes(drive: &Drive<'_>, demands: &[Demand], is_free: [bool; 2]) -> Codes {
    let present: Codes = Generator::BOTH.map(|generator| {
        (!drive.blinks(Selector::Shared(generator)))
            .then(|| drive.get(Role::GeneratorDuty(generator)))
    });
    let is_claimed = Generator::BOTH.map(|generator| was_set_to_blink(drive, generator));
    let cost = |codes: Codes| {
        let takeovers = (0..2).filter(|&n| is_claimed[n] && codes[n].is_some()).count();
        demands.iter().map(|demand| demand.fit(drive, codes).0).sum::<f64>()
            + takeovers as f64 * TAKEOVER_COST
    };
    let mut best = (cost(present), present);
    let consider = |codes: Codes, best: &mut (f64, Codes)| {
        let is_allowed = (0..2).all(|n| is_free[n] || codes[n] == present[n]);
        let error = if is_allowed { cost(codes) } else { f64::INFINITY };
        let is_better = error < best.0 - 1e-9;
        if is_better {
            *best = (error, codes);
        }
        is_better
    };

    // Start from the best pair of wanted duties, then walk downhill in ever finer steps.
    let seeds = wanted_codes(drive, demands);
    for (index, &seed) in seeds.iter().enumerate() {
        consider([Some(seed), present[1]], &mut best);
        consider([present[0], Some(seed)], &mut best);
        for &lower in &seeds[..index] {
            consider([Some(seed), Some(lower)], &mut best);
        }
    }
    for step in [32, 8, 2, 1] {
        let moves = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]];
        let moved = |codes: Codes, by: [i8; 2]| {
            [0, 1].map(|n| codes[n].map(|code| code.saturating_add_signed(by[n] * step)))
        };
        while moves.into_iter().any(|by| consider(moved(best.1, by), &mut best)) {}
    }
    best.1
}

fn wanted_codes(drive: &Drive<'_>, demands: &[Demand]) -> Vec<u8> {
    let emitters =
        demands.iter().flat_map(|demand| demand.channels.iter().zip(&demand.ideal.duties));
    let lows = emitters.filter_map(|(channel, &duty)| Some(drive.lit_for((*channel)?, duty)));
    let between = lows.filter(|&low| low > 0.0 && low < 1.0);
    let scale = scale_of(drive);
    let pulsing = between.map(|low| low.clamp(scale.step(), 1.0 - scale.step()));
    let mut codes: Vec<u8> = pulsing.map(|low| scale.code(low)).collect();
    codes.sort_unstable();
    codes.dedup();
    codes
}
