//! From register values to waveforms.

use super::Registers;
use crate::part::per_channel::{BLINK_STEP_TICKS, DIM_PERIOD_TICKS};
use crate::time::Clock;
use crate::waveform::Pulse;
use crate::{Channel, Level, Part, Role, Selector, Socket, Stage, Time, Waveform, mode2};

/// Everything that the pins depend on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Outputs {
    /// The registers as the output stage has them, which may be a STOP behind.
    pub(super) latched: Registers,
    /// When the oscillator runs from; `None` while asleep.
    pub(crate) oscillator: Option<Time>,
    /// One bit for each channel that was fully on when the oscillator stopped.
    pub(super) held_on: u16,
    /// Whether OE is high.
    pub(super) disabled: bool,
    pub(super) powered: bool,
}

impl Outputs {
    /// The formula that holds for `channel` at `time`.
    pub(crate) fn waveform(&self, socket: &Socket, channel: Channel, time: Time) -> Waveform {
        let part = socket.part;
        if !self.powered || !part.has_channel(channel) {
            return Waveform::steady(Level::Floating);
        }
        if self.disabled {
            return Waveform::steady(self.disabled_level(part));
        }
        let (active, rest) = self.levels(part);
        let Some(started) = self.oscillator.filter(|&started| started <= time) else {
            let is_held = self.held_on >> channel.get() & 1 == 1;
            return Waveform::steady(if is_held { active } else { rest });
        };

        let value = |role| part.find(role).map_or(0, |reg| self.latched.get(reg));
        let own_pwm = || Pulse::duty(value(Role::Duty(channel)), 1);
        let (carrier, gate) = match self.selector(part, channel) {
            Selector::Off => return Waveform::steady(rest),
            Selector::On => return Waveform::steady(active),
            Selector::Pwm => (own_pwm(), None),
            Selector::Group => {
                let period = if mode2::DMBLNK.is_set(self.latched.get(mode2::REG)) {
                    (u64::from(value(Role::GroupRate)) + 1) * BLINK_STEP_TICKS
                } else {
                    DIM_PERIOD_TICKS
                };
                (own_pwm(), Some(Pulse::duty(value(Role::GroupDuty), period / 256)))
            }
            Selector::Shared(generator) => {
                let ticks_per_step = u64::from(value(Role::Prescaler(generator))) + 1;
                (Pulse::duty(value(Role::GeneratorDuty(generator)), ticks_per_step), None)
            }
        };
        let clock = Clock::new(part.oscillator_hz(), socket.clock_scale, started);
        Waveform::modulated(clock, carrier, gate, active, rest)
    }

    pub(super) fn selector(&self, part: &Part, channel: Channel) -> Selector {
        let (reg, bits) = part.selector_bits(channel);
        part.selector(bits.get(self.latched.get(reg)))
    }

    /// The pin's level while its channel is active, and while it is not.
    fn levels(&self, part: &Part) -> (Level, Level) {
        let inverted = part.stage() == Stage::Configurable
            && mode2::INVRT.is_set(self.latched.get(mode2::REG));
        let released = self.released_level(part);
        if inverted { (released, Level::Low) } else { (Level::Low, released) }
    }

    fn released_level(&self, part: &Part) -> Level {
        match part.stage() {
            Stage::Configurable if mode2::OUTDRV.is_set(self.latched.get(mode2::REG)) => {
                Level::High
            }
            _ => Level::Floating,
        }
    }

    fn disabled_level(&self, part: &Part) -> Level {
        match (part.stage(), mode2::OUTNE.get(self.latched.get(mode2::REG))) {
            (Stage::Configurable, 0b00) => Level::Low,
            (Stage::Configurable, 0b01) => self.released_level(part),
            _ => Level::Floating,
        }
    }
}
