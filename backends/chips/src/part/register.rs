//! The vocabulary of the register tables.

use std::ops::Range;

use crate::{Channel, Generator, Reg, Switch};

/// A run of bits inside a register.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bits {
    lowest: u8,
    width: u8,
}

impl Bits {
    /// The whole register.
    pub const ALL: Self = Self::new(0, 8);

    pub(crate) const fn new(lowest: u8, width: u8) -> Self {
        Self { lowest, width }
    }

    /// Bit `number` alone, counted modulo eight.
    pub const fn single(number: u8) -> Self {
        Self::new(number % 8, 1)
    }

    /// The largest value that fits.
    pub const fn max(self) -> u8 {
        u8::MAX >> (8 - self.width)
    }

    /// The bits, in their place.
    pub const fn mask(self) -> u8 {
        self.max() << self.lowest
    }

    /// The value that these bits hold in `byte`.
    pub const fn get(self, byte: u8) -> u8 {
        (byte & self.mask()) >> self.lowest
    }

    /// Whether any of these bits is set in `byte`.
    pub const fn is_set(self, byte: u8) -> bool {
        byte & self.mask() != 0
    }

    /// `byte` with these bits holding `value`.
    pub const fn with(self, byte: u8, value: u8) -> u8 {
        byte & !self.mask() | (value & self.max()) << self.lowest
    }
}

/// What a register is for. Code finds registers by role, so it needs no part's addresses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Sleep and group addresses.
    Mode1,
    /// The output stage and the group mode.
    Mode2,
    /// One channel's duty.
    Duty(Channel),
    /// The duty of the group dimmer or blinker.
    GroupDuty,
    /// The period of the group blinker.
    GroupRate,
    /// The selectors of four channels, from this one up.
    Selectors(Channel),
    /// Sub Call address 1, 2 or 3.
    SubCall(u8),
    /// The All Call address.
    AllCall,
    /// The levels of up to eight pins, from this one up.
    Input(Channel),
    /// A shared generator's period.
    Prescaler(Generator),
    /// A shared generator's duty.
    GeneratorDuty(Generator),
    /// The gain on every output's current.
    CurrentGain,
    /// The error flags of up to eight channels, from this one up.
    Errors(Channel),
}

impl Role {
    /// Whether it holds a Sub Call or All Call address.
    pub const fn holds_address(self) -> bool {
        matches!(self, Self::SubCall(_) | Self::AllCall)
    }

    /// Whether it holds switches for the whole chip.
    pub const fn holds_modes(self) -> bool {
        matches!(self, Self::Mode1 | Self::Mode2)
    }
}

/// What drives a channel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Selector {
    /// Nothing.
    Off,
    /// Always active.
    On,
    /// The channel's own PWM.
    Pwm,
    /// The channel's own PWM, gated by the group.
    Group,
    /// A shared generator.
    Shared(Generator),
}

impl Selector {
    /// The register that holds the duty of `channel` under it, if it has one.
    pub const fn duty_role(self, channel: Channel) -> Option<Role> {
        match self {
            Self::Off | Self::On => None,
            Self::Pwm | Self::Group => Some(Role::Duty(channel)),
            Self::Shared(generator) => Some(Role::GeneratorDuty(generator)),
        }
    }
}

/// One named value of a field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// Its word in a script.
    pub word: &'static str,
    /// Its name in the window.
    pub label: &'static str,
}

pub(crate) const fn choice(word: &'static str, label: &'static str) -> Choice {
    Choice { word, label }
}

/// How a field's number is to be understood.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldKind {
    /// An index into named choices. With none, it is a plain number.
    Choice(&'static [Choice]),
    /// A share of time, on the [scale](crate::RegisterFile::scale) of its register.
    Duty,
    /// A period of (value + 1) steps of this many oscillator ticks.
    Period {
        /// The length of one step.
        step_ticks: u64,
    },
    /// A 7-bit bus address.
    Address,
}

/// What a write does to a field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// It is stored and takes effect.
    ReadWrite,
    /// It is ignored.
    ReadOnly,
    /// It is stored, but the sheet says to keep the power-up value.
    Reserved,
}

/// A named part of a register.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// The data sheet's name for it.
    pub name: String,
    /// Where it sits.
    pub bits: Bits,
    /// What its number means.
    pub kind: FieldKind,
    /// What a write does.
    pub access: Access,
    /// The one channel that it concerns, if any.
    pub channel: Option<Channel>,
    /// What it does, in a sentence or two.
    pub help: &'static str,
    pub(crate) switch: Option<Switch>,
}

impl Field {
    pub(crate) fn new(name: &str, bits: Bits, kind: FieldKind, help: &'static str) -> Self {
        Self {
            name: name.into(),
            bits,
            kind,
            access: Access::ReadWrite,
            channel: None,
            help,
            switch: None,
        }
    }

    /// The choices of a field that has named values; otherwise none.
    pub fn choices(&self) -> &'static [Choice] {
        match self.kind {
            FieldKind::Choice(choices) => choices,
            _ => &[],
        }
    }

    /// The choice that this field holds in `byte`.
    pub fn choice_in(&self, byte: u8) -> Option<&'static Choice> {
        self.choices().get(usize::from(self.bits.get(byte)))
    }
}

/// One row of a part's register table.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// Where it sits.
    pub address: Reg,
    /// The data sheet's name for it.
    pub name: String,
    /// What it is for.
    pub role: Role,
    /// Its writable bits at power-up.
    pub power_up: u8,
    /// The bits that a write changes.
    pub writable: u8,
    /// The read-only bits that always read 1.
    pub fixed: u8,
    /// The bits in no field of which the sheet does not say what they read.
    pub(crate) unspecified: u8,
    /// Its fields. Bits in none of them read 0.
    pub fields: Vec<Field>,
    /// What it does, in a sentence or two.
    pub help: &'static str,
}

/// Builds a register table in address order.
#[derive(Default)]
pub(crate) struct Table(pub(crate) Vec<Register>);

impl Table {
    pub(crate) fn push(
        &mut self,
        name: &str,
        role: Role,
        power_up: u8,
        help: &'static str,
        fields: Vec<Field>,
    ) {
        let stored = fields.iter().filter(|field| field.access != Access::ReadOnly);
        let writable = stored.fold(0, |mask, field| mask | field.bits.mask());
        let address = Reg::new(self.0.len() as u8);
        self.0.push(Register {
            address,
            name: name.into(),
            role,
            power_up: power_up & writable,
            writable,
            fixed: 0,
            unspecified: 0,
            fields,
            help,
        });
    }

    /// Adds a register that is one number.
    pub(crate) fn push_number(
        &mut self,
        name: &str,
        role: Role,
        power_up: u8,
        help: &'static str,
        (field_name, kind): (&str, FieldKind),
    ) {
        let bits = if kind == FieldKind::Address { Bits::new(1, 7) } else { Bits::ALL };
        let channel = if let Role::Duty(channel) = role { Some(channel) } else { None };
        let field = Field { channel, ..Field::new(field_name, bits, kind, help) };
        self.push(name, role, power_up, help, vec![field]);
    }

    /// Adds a register with the selectors of up to four `channels`. Each powers up as `off`.
    pub(crate) fn push_selectors(
        &mut self,
        name: &str,
        (channels, off): (Range<u8>, u8),
        help: &'static str,
        (field_prefix, choices): (&str, &'static [Choice]),
    ) {
        let field = |channel: u8| {
            let (name, bits) = (format!("{field_prefix}{channel}"), Bits::new(channel % 4 * 2, 2));
            let field = Field::new(&name, bits, FieldKind::Choice(choices), help);
            Field { channel: Some(Channel::new(channel)), ..field }
        };
        let role = Role::Selectors(Channel::new(channels.start));
        self.push(name, role, off * 0x55, help, channels.map(field).collect());
        self.amend_last(|register| register.unspecified = !register.writable);
    }

    pub(crate) fn amend_last(&mut self, amend: impl FnOnce(&mut Register)) {
        if let Some(last) = self.0.last_mut() {
            amend(last);
        }
    }
}

/// Help that is worked out from a part's row. There is one table for each part, and it is never freed.
pub(crate) fn lasting(text: String) -> &'static str {
    text.leak()
}

/// A read-only bit for each of `channels`.
pub(crate) fn channel_flags(
    channels: Range<u8>,
    choices: &'static [Choice],
    help: &'static str,
) -> Vec<Field> {
    let flag = |number| {
        let (channel, kind) = (Channel::new(number), FieldKind::Choice(choices));
        let field = Field::new(&channel.to_string(), Bits::single(number), kind, help);
        Field { access: Access::ReadOnly, channel: Some(channel), ..field }
    };
    channels.map(flag).collect()
}

/// The channels of each register, if one holds `per_register`, and its name: `stem` alone if it
/// is the only one.
pub(crate) fn banks(channels: u8, per_register: u8, stem: &str) -> Vec<(String, Range<u8>)> {
    let bank = |n: u8| {
        let name = if channels <= per_register { stem.to_owned() } else { format!("{stem}{n}") };
        (name, per_register * n..channels.min(per_register * (n + 1)))
    };
    (0..channels.div_ceil(per_register)).map(bank).collect()
}
