//! How a fixture's light is modulated, judged by IEEE 1789. It is a guide, not a certificate.

use std::time::Duration;

use ledbench_chips::{Load, Time, Waveform};

use super::drive::Drive;
use super::sandbox::Sandbox;
use super::tune::{Lighting, VISIBLE_BELOW_HZ, tune};
use super::{Mixer, Tone, Wish};
use crate::board::{Emitter, FixtureId};

/// A brightness at which the group dimmer is at work, on any part and any fixture.
const DIMMED: f64 = 0.02;

/// The slowest modulation of a fixture's light.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Flicker {
    /// Its frequency, or 0 for a steady light.
    pub frequency_hz: f64,
    /// (max − min) / (max + min) of the luminance, from 0 to 1, with faster modulation averaged.
    pub depth: f64,
    /// Where that lies on the standard's chart.
    pub risk: Risk,
}

/// A region of the IEEE 1789 chart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Risk {
    /// The light is not modulated.
    Steady,
    /// Within the limit for no observable effect.
    NoEffect,
    /// Within the limit for low risk.
    Low,
    /// Outside both limits.
    AboveLow,
    /// The light is set to blink, so the limits do not apply.
    Blinking,
}

impl Risk {
    /// A few words for a readout.
    pub fn words(self) -> &'static str {
        match self {
            Self::Steady => "steady",
            Self::NoEffect => "no observable effect",
            Self::Low => "low risk",
            Self::AboveLow => "above the low-risk limit",
            Self::Blinking => "blinking",
        }
    }

    fn of(frequency_hz: f64, depth: f64) -> Self {
        let (no_effect, low) =
            if frequency_hz < VISIBLE_BELOW_HZ { (0.01, 0.025) } else { (0.0333, 0.08) };
        let percent_per_hz = 100.0 * depth / frequency_hz;
        if frequency_hz > 3000.0 || percent_per_hz < no_effect {
            Self::NoEffect
        } else if frequency_hz > 1250.0 || percent_per_hz < low {
            Self::Low
        } else {
            Self::AboveLow
        }
    }
}

impl Flicker {
    /// The flicker of a fixture, or `None` while it is dark.
    pub fn now(lighting: &dyn Lighting, fixture: FixtureId) -> Option<Self> {
        let sandbox = &Sandbox::new(lighting, lighting.board());
        let fixture = sandbox.board().fixture(fixture)?;
        let lights = fixture.emitters.iter().zip(Mixer::new(fixture).lights);
        let sources: Vec<_> =
            lights.filter_map(|(emitter, light)| Source::lit(sandbox, emitter, light.y)).collect();
        let slowest = sources.iter().max_by(|a, b| a.period_s.total_cmp(&b.period_s))?;
        if slowest.period_s == 0.0 {
            return Some(Self { frequency_hz: 0.0, depth: 0.0, risk: Risk::Steady });
        }
        // Taking the emitters to be in step gives the greatest depth that they can have.
        let swings = sources.iter().map(|source| source.swing(slowest.period_s));
        let (least, most) = swings.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        let (frequency_hz, depth) = (slowest.period_s.recip(), (most - least) / (most + least));
        let risk = if slowest.blinks { Risk::Blinking } else { Risk::of(frequency_hz, depth) };
        Some(Self { frequency_hz, depth, risk })
    }

    /// The flicker that `group_dim` would bring, or `None` if no chip of the fixture has a dimmer.
    ///
    /// The dimmer rests at full brightness, so a bright or dark fixture is judged at 2 %.
    pub fn if_group_dimmed(lighting: &dyn Lighting, fixture: FixtureId) -> Option<Self> {
        let emitters = lighting.board().fixture(fixture)?.emitters.iter();
        let mut chips = emitters.filter_map(|emitter| lighting.board().chip(emitter.chip));
        chips.find(|chip| chip.part().dimmer_scale().is_some())?;

        let mut board = lighting.board().clone();
        board.fixtures.get_mut(fixture.0)?.group_dim = true;
        let wish = lighting.wish(fixture);
        let mixer = Mixer::new(board.fixture(fixture)?);
        let (chromaticity, level) = mixer.resolve(wish);
        let brightness = if level > 0.0 { level.min(DIMMED) } else { DIMMED };
        let dimmed = Wish { tone: Tone::Xy(chromaticity.xy()), brightness };

        let sandbox = Sandbox::new(lighting, &board);
        Self::now(&sandbox.with(tune(&sandbox, fixture, dimmed).ok()?.edits.into()), fixture)
    }

    /// Whether light that is meant to be steady pulses slowly and deeply enough to be seen.
    pub fn is_visible(&self) -> bool {
        self.risk == Risk::AboveLow && self.frequency_hz < VISIBLE_BELOW_HZ
    }
}

/// An emitter that gives light.
struct Source {
    waveform: Waveform,
    load: Load,
    luminance: f64,
    /// 0 if it is steady.
    period_s: f64,
    blinks: bool,
}

impl Source {
    fn lit(sandbox: &Sandbox<'_>, emitter: &Emitter, luminance: f64) -> Option<Self> {
        let chip = sandbox.board().chip(emitter.chip)?;
        let (values, load) = (sandbox.values(emitter.chip), chip.load_on(emitter.channel));
        let waveform = values.to_chip(chip.socket).waveform(emitter.channel);
        let drive = Drive::new(emitter.chip, chip, values);
        let blinks = drive.blinks(drive.selector(emitter.channel));
        let duty = waveform.lit_share(load);
        let period_s = waveform.period_s().filter(|_| duty < 1.0).unwrap_or(0.0);
        (duty > 0.0).then_some(Self { waveform, load, luminance, period_s, blinks })
    }

    /// Its least and most luminance over `period_s`, with much faster modulation averaged.
    fn swing(&self, period_s: f64) -> (f64, f64) {
        let period = Duration::from_secs_f64(period_s);
        let awake = Time::ZERO + Duration::from_secs(1);
        let strokes = self.waveform.strokes(awake..awake + period, period / 4);
        let levels = strokes.iter().map(|stroke| stroke.lit_share(self.load) * self.luminance);
        levels.fold((f64::MAX, 0.0), |(least, most), own| (own.min(least), own.max(most)))
    }
}

#[cfg(test)]
mod tests {
    use super::Risk;

    #[test]
    fn the_limits_are_those_of_ieee_1789() {
        for (frequency_hz, depth, risk) in [
            (80.0, 0.007, Risk::NoEffect),
            (80.0, 0.019, Risk::Low),
            (80.0, 0.021, Risk::AboveLow),
            (200.0, 0.066, Risk::NoEffect),
            (200.0, 0.159, Risk::Low),
            (200.0, 0.161, Risk::AboveLow),
            (1300.0, 1.0, Risk::Low),
            (3001.0, 1.0, Risk::NoEffect),
        ] {
            assert_eq!(Risk::of(frequency_hz, depth), risk, "{frequency_hz} Hz, {depth}");
        }
    }
}
