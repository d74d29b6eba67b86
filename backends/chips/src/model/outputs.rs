//! From register values to waveforms.

use crate::part::mode2;
use crate::time::Clock;
use crate::{Channel, Level, Part, RegisterFile, Role, Selector, Socket, Stage, Time, Waveform};

/// Everything that the pins depend on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Outputs {
    /// The registers as the output stage has them, which may be a STOP behind.
    pub(super) latched: RegisterFile,
    /// When the oscillator runs from; `None` while asleep.
    pub(crate) oscillator: Option<Time>,
    /// One bit for each channel that was fully on when the oscillator stopped.
    pub(super) held_on: u64,
    /// Whether OE is high.
    pub(super) disabled: bool,
    pub(super) powered: bool,
    /// One bit for each LED pin that something outside pulls low.
    pub(super) pulled_low: u64,
}

impl Outputs {
    /// What a probe on `channel` would see: [`Outputs::waveform`], unless the pin is pulled low.
    pub(crate) fn probed(&self, socket: &Socket, channel: Channel, time: Time) -> Waveform {
        match self.pulled_low >> (channel.get() % 64) & 1 {
            0 => self.waveform(socket, channel, time),
            _ => Waveform::steady(Level::Low),
        }
    }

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

        let selector = self.latched.selector(channel);
        let Some(duty) = selector.duty_role(channel) else {
            return Waveform::steady(if selector == Selector::On { active } else { rest });
        };
        let gate = (selector == Selector::Group).then(|| self.latched.pulse(Role::GroupDuty));
        let clock = Clock::new(part.oscillator_hz(), socket.clock_scale, started);
        // On a reversed scale the code counts the inactive time, which comes first.
        let is_reversed = part.channel_scale(selector).is_reversed();
        let (first, second) = if is_reversed { (rest, active) } else { (active, rest) };
        Waveform::modulated(clock, self.latched.pulse(duty), gate, first, second)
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
