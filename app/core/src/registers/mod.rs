//! Register values, apart from the chips that hold them.

mod edits;

use std::collections::BTreeMap;

pub(crate) use edits::{Edits, Key, Patch};
use ledbench_chips::internal::MOST_REGISTERS;
use ledbench_chips::{Bits, Chip, ChipId, Part, Reg, Register, RegisterFile, Socket};

/// A register, a field or a bit of one chip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    /// The chip.
    pub chip: ChipId,
    /// The register.
    pub reg: Reg,
    /// The part of it that is meant.
    pub bits: Bits,
}

/// Values for some of a board's registers, in bus order.
pub type Frame = BTreeMap<(ChipId, Reg), u8>;

/// One chip's registers, each known or not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Values([Option<u8>; MOST_REGISTERS]);

impl Default for Values {
    fn default() -> Self {
        Self([None; MOST_REGISTERS])
    }
}

impl Values {
    /// The values that `part` powers up with.
    pub fn at_power_up(part: &Part) -> Self {
        Self::from_fn(part, |register| (register.writable != 0).then_some(register.power_up))
    }

    /// What `value_of` gives for each register of `part`.
    pub(crate) fn from_fn(part: &Part, value_of: impl Fn(&Register) -> Option<u8>) -> Self {
        let mut values = Self::default();
        part.registers()
            .iter()
            .for_each(|register| values.set(register.address, value_of(register)));
        values
    }

    /// A register's value, if it is known.
    pub fn get(&self, reg: Reg) -> Option<u8> {
        self.0.get(reg.index()).copied().flatten()
    }

    /// Learns or forgets a register's value.
    pub fn set(&mut self, reg: Reg, value: Option<u8>) {
        if let Some(slot) = self.0.get_mut(reg.index()) {
            *slot = value;
        }
    }

    /// These values, with those of `fallback` where they are unknown.
    pub(crate) fn or(self, fallback: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index].or(fallback.0[index])))
    }

    /// Only the bits that a write to `part` can change.
    pub(crate) fn writable_bits(self, part: &Part) -> Self {
        Self::from_fn(part, |&Register { address, writable, .. }| {
            Some(self.get(address).filter(|_| writable != 0)? & writable)
        })
    }

    /// Takes over the values that `frame` has for `chip`.
    pub fn overlay(&mut self, chip: ChipId, frame: &Frame) {
        let own = frame.range((chip, Reg::new(u8::MIN))..=(chip, Reg::new(u8::MAX)));
        own.for_each(|(&(_, reg), &value)| self.set(reg, Some(value)));
    }

    /// The known values, as those of `chip`.
    pub fn frame(self, chip: ChipId) -> impl Iterator<Item = ((ChipId, Reg), u8)> {
        (0..).zip(self.0).filter_map(move |(reg, value)| Some(((chip, Reg::new(reg)), value?)))
    }

    /// Whether every register of `part` that can be written is known.
    pub fn is_complete(&self, part: &Part) -> bool {
        part.registers().iter().all(|r| r.writable == 0 || self.get(r.address).is_some())
    }

    /// All registers of `part`, with power-up values for the unknown ones.
    pub fn to_file(&self, part: &'static Part) -> RegisterFile {
        RegisterFile::from_fn(part, |reg| self.get(reg))
    }

    /// A model that has settled with these values, and with defaults for the unknown ones.
    pub fn to_chip(&self, socket: Socket) -> Chip {
        let registers = socket.part.registers().iter();
        Chip::holding(socket, registers.map(|r| self.get(r.address).unwrap_or(r.power_up)))
    }
}
