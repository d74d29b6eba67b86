//! A part in terms of light: what it can do, and the writes that do it.

use std::time::Duration;

use super::row::{Design, PerChannel};
use super::{Access, Bits, DutyScale, Field, Part, Register, Role, Selector, Stage};
use crate::model::OSCILLATOR_START;
use crate::{Address, Channel, Generator, Level, Reg};

/// A setting that is on or off.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Switch {
    /// The oscillator stands still.
    Sleep,
    /// Active outputs are high, and inactive ones low.
    Invert,
    /// Outputs drive high as well as low.
    TotemPole,
    /// The group blinks instead of dimming.
    Blink,
    /// Outputs change at each ACK instead of at STOP.
    ChangeOnAck,
    /// The chip answers its All Call address.
    AllCall,
    /// The chip answers Sub Call address 1, 2 or 3.
    SubCall(u8),
}

/// A new value for some bits of one register.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FieldWrite {
    /// The register.
    pub reg: Reg,
    /// The part of it that changes.
    pub bits: Bits,
    /// What those bits then hold.
    pub value: u8,
}

impl Part {
    pub(crate) fn per_channel(&self) -> Option<&PerChannel> {
        match &self.row.design {
            Design::PerChannel(own) => Some(own),
            Design::Shared(_) => None,
        }
    }

    /// Whether each channel has a PWM of its own, and a group signal can dim or blink it.
    pub fn has_own_pwms(&self) -> bool {
        self.per_channel().is_some()
    }

    /// The generators that its channels share.
    pub fn generators(&self) -> &'static [Generator] {
        if self.has_own_pwms() { &[] } else { &Generator::BOTH }
    }

    /// Whether its pins can be read, so that boards use them for more than LEDs.
    pub fn has_inputs(&self) -> bool {
        !self.has_own_pwms()
    }

    /// How long it takes to wake, if it can sleep.
    pub fn wake_time(&self) -> Option<Duration> {
        self.per_channel().map(|_| OSCILLATOR_START)
    }

    /// Where it listens for a software reset, and the bytes that it takes there.
    pub fn reset_call(&self) -> Option<(Address, &'static [u8])> {
        let address = Address::new(self.per_channel()?.reset_address).ok()?;
        Some((address, &crate::model::RESET_BYTES))
    }

    /// Whether it listens for a software reset at `address`.
    pub fn resets_at(&self, address: Address) -> bool {
        self.reset_call().is_some_and(|(own, _)| own == address)
    }

    /// Its All Call address at power-up.
    pub fn all_call_address(&self) -> Option<Address> {
        self.per_channel().map(|own| Address::from_shifted(own.group_addresses[3]))
    }

    /// Each group address that it can answer: the switch for it, and the register that holds it.
    pub fn group_calls(&self) -> impl Iterator<Item = (Switch, &Register)> {
        self.group_calls.iter().map(|&(switch, _, reg)| (switch, &self.registers[reg.index()]))
    }

    /// Where `switch` sits, unless the part lacks it or reserves it.
    pub fn switch(&self, switch: Switch) -> Option<(&Register, &Field)> {
        // They are all in the first two registers.
        self.registers.iter().take(2).find_map(|register| {
            let is_it =
                |own: &&Field| own.switch == Some(switch) && own.access == Access::ReadWrite;
            Some((register, register.fields.iter().find(is_it)?))
        })
    }

    /// The write that turns `switch` on or off, if the part has it.
    pub fn turning(&self, switch: Switch, is_on: bool) -> Option<FieldWrite> {
        let (register, field) = self.switch(switch)?;
        Some(FieldWrite { reg: register.address, bits: field.bits, value: is_on.into() })
    }

    /// The write that hands `channel` to `selector`, if the part has both.
    pub fn selecting(&self, channel: Channel, selector: Selector) -> Option<FieldWrite> {
        let (reg, bits) = self.selector_bits(channel);
        let value = (0..=bits.max()).find(|&code| self.selector(code) == selector)?;
        self.has_channel(channel).then_some(FieldWrite { reg, bits, value })
    }

    /// The write that fills the register in `role`, if the part has one.
    pub fn setting(&self, role: Role, value: u8) -> Option<FieldWrite> {
        self.find(role).map(|reg| FieldWrite { reg, bits: Bits::ALL, value })
    }

    /// The write that makes the pins low, high or floating while OE is high, if it can choose.
    pub fn disabling_to(&self, level: Level) -> Option<FieldWrite> {
        let value = match level {
            Level::Low => 0b00,
            Level::High => 0b01,
            Level::Floating => 0b10,
        };
        let (reg, bits) = (super::mode2::REG, super::mode2::OUTNE);
        (self.stage() == Stage::Configurable).then_some(FieldWrite { reg, bits, value })
    }

    /// The duties that a channel can have under `selector`. For [`Selector::Group`], those are
    /// its own while the group dims.
    pub fn channel_scale(&self, selector: Selector) -> DutyScale {
        match &self.row.design {
            Design::PerChannel(own) if selector == Selector::Group => own.timing.dimmed_pwm.scale,
            Design::PerChannel(own) => own.timing.pwm.scale,
            Design::Shared(own) => own.scale,
        }
    }

    /// The duties of its group dimmer, if it has one.
    pub fn dimmer_scale(&self) -> Option<DutyScale> {
        self.per_channel().map(|own| own.timing.dimmer.scale)
    }

    /// The writes that make `channel` active for about `share` of the time, and wake the chip.
    /// A part with shared generators uses `generator`, at its fastest.
    pub fn dimming(&self, channel: Channel, share: f64, generator: Generator) -> Vec<FieldWrite> {
        let selector =
            if self.has_own_pwms() { Selector::Pwm } else { Selector::Shared(generator) };
        let code = self.channel_scale(selector).code(share);
        let writes = [
            self.setting(Role::Prescaler(generator), 0),
            selector.duty_role(channel).and_then(|role| self.setting(role, code)),
            self.selecting(channel, selector),
            self.turning(Switch::Sleep, false),
        ];
        writes.into_iter().flatten().collect()
    }
}
