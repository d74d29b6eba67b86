//! What one LED does, apart from any fixture, and the signals that several LEDs share.

use std::ops::RangeInclusive;

use ledbench_chips::{Channel, ChipId, Generator, Role, Selector, Switch};

use super::drive::Drive;
use crate::board::BoardChip;
use crate::registers::Values;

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
    pub(super) fn selector(self) -> Selector {
        match self {
            Self::Group => Selector::Group,
            Self::Generator(generator) => Selector::Shared(generator),
        }
    }

    pub(super) fn duty_role(self) -> Role {
        match self {
            Self::Group => Role::GroupDuty,
            Self::Generator(generator) => Role::GeneratorDuty(generator),
        }
    }

    pub(super) fn rate_role(self) -> Role {
        match self {
            Self::Group => Role::GroupRate,
            Self::Generator(generator) => Role::Prescaler(generator),
        }
    }

    /// The codes of its rate register that blink. A generator dims at code 0.
    pub(super) fn blink_codes(self) -> RangeInclusive<u8> {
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
#[derive(Clone)]
pub struct Leds<'a>(pub(super) Drive<'a>);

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
        self.0.users(signal.selector())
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
        let blinks = self.0.blinks(signal.selector());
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
    pub(super) fn blink_step_s(&self, signal: Signal) -> f64 {
        let mut fastest = self.0.clone();
        fastest.turn(Switch::Blink, true);
        fastest.set(signal.rate_role(), 0);
        fastest.frequency_hz(signal.duty_role()).recip()
    }
}
