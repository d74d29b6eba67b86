//! One LED set directly, with no fixture, and the signals that several LEDs share.

use std::ops::RangeInclusive;

use ledbench_chips::{Channel, ChipId, Generator, Role, Selector, Switch};

use super::drive::Drive;
use super::tune::{Lighting, Tuning};
use crate::board::BoardChip;
use crate::registers::Values;
use crate::units::{hertz, percent};
use crate::words::listed;

/// What one LED does. A duty is the share of time for which it is lit, whatever its wiring.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum LedSetting {
    /// Dark.
    Off,
    /// Lit all the time.
    On,
    /// Pulsed at this duty, as fast as the chip can.
    Dim(f64),
    /// Pulsed at this duty, and gated by the group signal.
    Grouped(f64),
    /// Blinking, by the group signal or a generator.
    Blink {
        /// The share of each period that is lit.
        duty: f64,
        /// The time from one flash to the next.
        period_s: f64,
    },
}

/// A source of pulses that several channels of a chip can select.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signal {
    /// The group dimmer or blinker of a part with a PWM for each channel.
    Group,
    /// A generator of a part that has two for all its channels.
    Generator(Generator),
}

/// What a [`Signal`] does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pulses {
    /// The share of time for which it is active.
    pub duty: f64,
    /// Its period if it blinks, or `None` if it dims.
    pub blink_period_s: Option<f64>,
}

impl Signal {
    fn selector(self) -> Selector {
        match self {
            Self::Group => Selector::Group,
            Self::Generator(generator) => Selector::Shared(generator),
        }
    }

    fn duty_role(self) -> Role {
        match self {
            Self::Group => Role::GroupDuty,
            Self::Generator(generator) => Role::GeneratorDuty(generator),
        }
    }

    fn rate_role(self) -> Role {
        match self {
            Self::Group => Role::GroupRate,
            Self::Generator(generator) => Role::Prescaler(generator),
        }
    }

    /// The codes of its rate register that blink. A generator dims at code 0.
    fn blink_codes(self) -> RangeInclusive<u8> {
        u8::from(self != Self::Group)..=u8::MAX
    }
}

impl std::fmt::Display for Signal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Group => f.write_str("group"),
            Self::Generator(generator) => generator.fmt(f),
        }
    }
}

/// One chip's registers, read as what its LEDs and signals are set to do.
#[doc(hidden)]
#[derive(Clone)]
pub struct Leds<'a>(Drive<'a>);

impl<'a> Leds<'a> {
    /// Unknown registers count as their power-up values.
    pub fn new(id: ChipId, chip: &'a BoardChip, values: Values) -> Self {
        Self(Drive::new(id, chip, values))
    }

    /// The group signal, or the two generators.
    pub fn signals(&self) -> Vec<Signal> {
        let group = self.0.has_own_pwms().then_some(Signal::Group);
        let generators = self.0.part().generators().iter().copied().map(Signal::Generator);
        group.into_iter().chain(generators).collect()
    }

    /// The signal that `channel` has selected.
    pub fn signal_of(&self, channel: Channel) -> Option<Signal> {
        match self.0.selector(channel) {
            Selector::Group => Some(Signal::Group),
            Selector::Shared(generator) => Some(Signal::Generator(generator)),
            _ => None,
        }
    }

    /// The channels that have selected `signal`.
    pub fn users(&self, signal: Signal) -> Vec<Channel> {
        self.0.part().channels().filter(|&own| self.signal_of(own) == Some(signal)).collect()
    }

    /// Whether the register in `role` belongs to `channel`, or to the signal that it has selected.
    pub fn is_behind(&self, role: Role, channel: Channel) -> bool {
        let (part, signal) = (self.0.part(), self.signal_of(channel));
        role == Role::Duty(channel)
            || signal.is_some_and(|own| [own.duty_role(), own.rate_role()].contains(&role))
            || part.find(role) == Some(part.selector_bits(channel).0)
    }

    /// What `signal` does.
    pub fn pulses(&self, signal: Signal) -> Pulses {
        let blinks = match signal {
            Signal::Group => self.0.group_blinks(),
            Signal::Generator(generator) => self.0.generator_blinks(generator),
        };
        Pulses {
            duty: self.0.registers().duty(signal.duty_role()).unwrap_or(0.0),
            blink_period_s: blinks.then(|| self.frequency_hz(signal).recip()),
        }
    }

    /// The rate of `signal`, whether it dims or blinks.
    pub fn frequency_hz(&self, signal: Signal) -> f64 {
        self.0.frequency_hz(signal.duty_role())
    }

    /// The rate of the pulses that the eye would meet first, if `channel` has any.
    pub fn rate_hz(&self, channel: Channel) -> Option<f64> {
        let own = || self.0.selector(channel).duty_role(channel);
        let role = self.signal_of(channel).map(Signal::duty_role).or_else(own)?;
        Some(self.0.frequency_hz(role))
    }

    /// The shortest and the longest blink period of this chip.
    pub fn blink_periods_s(&self) -> RangeInclusive<f64> {
        let signal = self.signals().first().copied().unwrap_or(Signal::Group);
        let step_s = self.blink_step_s(signal);
        let period_s = |code: &u8| (f64::from(*code) + 1.0) * step_s;
        period_s(signal.blink_codes().start())..=period_s(signal.blink_codes().end())
    }

    /// How lit `channel` is, apart from any group signal.
    pub fn level(&self, channel: Channel) -> f64 {
        let is_on = self.0.selector(channel) == Selector::On;
        let active = self.0.registers().selected_duty(channel).unwrap_or(f64::from(is_on));
        self.0.lit_for(channel, active)
    }

    /// What the LED on `channel` does while its chip is awake and enabled.
    pub fn setting(&self, channel: Channel) -> LedSetting {
        let level = self.level(channel);
        match (self.0.selector(channel), self.signal_of(channel).map(|own| self.pulses(own))) {
            _ if !self.0.can_light(channel) => LedSetting::Off,
            (_, Some(Pulses { duty, blink_period_s: Some(period_s) })) => {
                LedSetting::Blink { duty: self.0.lit_for(channel, duty), period_s }
            }
            (Selector::Off | Selector::On, _) if level > 0.0 => LedSetting::On,
            (Selector::Off | Selector::On, _) => LedSetting::Off,
            (Selector::Group, _) => LedSetting::Grouped(level),
            _ => LedSetting::Dim(level),
        }
    }

    /// A blink period is a whole number of these.
    fn blink_step_s(&self, signal: Signal) -> f64 {
        let mut fastest = self.0.clone();
        fastest.turn(Switch::Blink, true);
        fastest.set(signal.rate_role(), 0);
        fastest.frequency_hz(signal.duty_role()).recip()
    }

    fn set_pulses(&mut self, signal: Signal, pulses: Pulses) {
        self.0.turn(Switch::Blink, pulses.blink_period_s.is_some());
        if let Some(period_s) = pulses.blink_period_s {
            let nearest = (period_s / self.blink_step_s(signal) - 1.0).round() as u8;
            self.0.set(signal.rate_role(), nearest.max(*signal.blink_codes().start()));
        } else if signal != Signal::Group {
            self.0.set(signal.rate_role(), 0);
        }
        // The rate comes first, since on some parts it decides how fine the duty is.
        self.0.set_duty(signal.duty_role(), pulses.duty);
    }

    /// What `signal` would do if it were asked for `pulses`.
    fn rounded(&self, signal: Signal, pulses: Pulses) -> Pulses {
        let mut trial = self.clone();
        trial.set_pulses(signal, pulses);
        trial.pulses(signal)
    }

    fn others_on(&self, signal: Signal, channel: Channel) -> Vec<Channel> {
        self.users(signal).into_iter().filter(|&other| other != channel).collect()
    }

    /// Returns a note if the LED or its neighbours do something that was not asked for.
    fn set(&mut self, channel: Channel, setting: LedSetting) -> Result<Option<String>, String> {
        let (has_own_pwms, is_inverted) = (self.0.has_own_pwms(), self.0.is_inverted(channel));
        let (duty, blink_period_s) = match setting {
            LedSetting::Off => (0.0, None),
            LedSetting::On => (1.0, None),
            LedSetting::Dim(duty) | LedSetting::Grouped(duty) => (duty, None),
            LedSetting::Blink { duty, period_s } => (duty, Some(period_s)),
        };
        if duty > 0.0 {
            self.0.check_can_light(channel)?;
        }
        let pulses = Pulses { duty: self.0.lit_for(channel, duty), blink_period_s };
        let name = &self.0.chip.name;
        match setting {
            LedSetting::Grouped(_) if !has_own_pwms => {
                return Err(format!("{name} has no group signal."));
            }
            LedSetting::Grouped(_) if is_inverted => {
                return Err(format!(
                    "The group cannot dim {name} {channel}: it is lit while its output is inactive."
                ));
            }
            LedSetting::Grouped(_) => self.0.modulate_in_group(channel, duty),
            LedSetting::Blink { .. } if has_own_pwms => {
                return Ok(self.blink_in_group(channel, pulses));
            }
            LedSetting::Blink { .. } => return self.take_generator(channel, pulses),
            _ if pulses.duty <= 0.0 => self.0.select(channel, Selector::Off),
            _ if pulses.duty >= 1.0 => self.0.select(channel, Selector::On),
            _ if has_own_pwms => self.0.modulate(channel, duty),
            _ => return self.take_generator(channel, pulses),
        }
        Ok(None)
    }

    /// An LED that blinks already keeps its brightness. Any other flashes at its brightest.
    fn blink_in_group(&mut self, channel: Channel, pulses: Pulses) -> Option<String> {
        let before = self.pulses(Signal::Group);
        let is_blinking = before.blink_period_s.is_some()
            && self.0.selector(channel) == Selector::Group
            && self.0.get(Role::Duty(channel)) > 0;
        self.set_pulses(Signal::Group, pulses);
        if !is_blinking {
            self.0.modulate_in_group(channel, 1.0);
        }
        let others = self.others_on(Signal::Group, channel);
        let has_moved_others = !others.is_empty() && self.pulses(Signal::Group) != before;
        let (name, others) = (&self.0.chip.name, listed(&others));
        has_moved_others
            .then(|| format!("{name} has one group signal, so this also sets {others}."))
    }

    /// Joins a generator that gives `pulses`, or takes a spare one, or joins the nearer one.
    /// A generator that another channel uses is never changed.
    fn take_generator(
        &mut self,
        channel: Channel,
        pulses: Pulses,
    ) -> Result<Option<String>, String> {
        let mut signals = self.signals();
        signals.sort_by_key(|&signal| self.signal_of(channel) != Some(signal));
        let (spare, taken): (Vec<_>, Vec<_>) =
            signals.into_iter().partition(|&signal| self.others_on(signal, channel).is_empty());
        let fits = |&signal: &Signal| self.pulses(signal) == self.rounded(signal, pulses);
        if let Some(signal) = taken.iter().copied().find(fits) {
            self.0.select(channel, signal.selector());
            return Ok(None);
        }
        if let Some(&signal) = spare.first() {
            self.set_pulses(signal, pulses);
            self.0.select(channel, signal.selector());
            return Ok(None);
        }

        let distance = |signal: Signal| {
            let given = self.pulses(signal);
            let apart = match (given.blink_period_s, pulses.blink_period_s) {
                (Some(given_s), Some(wanted_s)) => (given_s / wanted_s).ln().abs(),
                (None, None) => 0.0,
                _ => return None,
            };
            Some((signal, apart + (given.duty - pulses.duty).abs()))
        };
        let nearest = taken.into_iter().filter_map(distance).min_by(|a, b| a.1.total_cmp(&b.1));
        let busy = format!("Other channels use both of {}'s generators", self.0.chip.name);
        let Some((signal, _)) = nearest else {
            let verb = if pulses.blink_period_s.is_some() { "blinks" } else { "dims" };
            return Err(format!("{busy}, and neither {verb}. Free one, or change its setting."));
        };
        self.0.select(channel, signal.selector());
        let (duty, rate) = (percent(self.level(channel)), hertz(self.frequency_hz(signal)));
        Ok(Some(format!("{busy}, so {channel} shares {signal}: {duty} at {rate}.")))
    }
}

/// The chip, woken and with its output stage set for its wiring.
fn prepared(lighting: &impl Lighting, id: ChipId) -> Result<Leds<'_>, String> {
    let chip = lighting.board().chip(id).ok_or("that chip is no longer on the board")?;
    let mut leds = Leds::new(id, chip, lighting.values(id));
    leds.0.wake();
    leds.0.suit_wiring();
    Ok(leds)
}

/// An error says why the LED cannot do that.
pub(crate) fn tune_led(
    lighting: &impl Lighting,
    id: ChipId,
    channel: Channel,
    setting: LedSetting,
) -> Result<Tuning, String> {
    let mut leds = prepared(lighting, id)?;
    let chip = leds.0.chip;
    if !chip.part().has_channel(channel) || chip.is_gpio(channel) {
        return Err(format!("{} has no LED on {channel}.", chip.name));
    }
    let notes = Vec::from_iter(leds.set(channel, setting)?);
    Ok(Tuning { edits: leds.0.edits, wishes: Vec::new(), notes })
}

/// An error says that the chip has no such signal.
pub(crate) fn tune_signal(
    lighting: &impl Lighting,
    id: ChipId,
    signal: Signal,
    pulses: Pulses,
) -> Result<Tuning, String> {
    let mut leds = prepared(lighting, id)?;
    if !leds.signals().contains(&signal) {
        return Err(format!("{} has no {signal}.", leds.0.chip.name));
    }
    leds.set_pulses(signal, pulses);
    Ok(Tuning { edits: leds.0.edits, ..Tuning::default() })
}
