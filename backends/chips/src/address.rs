//! Seven-bit bus addresses.

/// A 7-bit I²C address, right-aligned and without the read bit.
#[derive(
    Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, derive_more::Debug, derive_more::Display,
)]
#[debug("{self}")]
#[display("0x{_0:02X}")]
pub struct Address(u8);

/// A number that is not a 7-bit address.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("0x{0:02X} is not a 7-bit address: that is the 8-bit form of 0x{seven:02X}", seven = .0 >> 1)]
pub struct AddressError(u8);

impl Address {
    /// Checks that `value` fits seven bits.
    pub const fn new(value: u8) -> Result<Self, AddressError> {
        if value <= 0x7F { Ok(Self(value)) } else { Err(AddressError(value)) }
    }

    /// The address in bits 7:1 of `byte`, as it stands on the wire and in address registers.
    pub const fn from_shifted(byte: u8) -> Self {
        Self(byte >> 1)
    }

    /// The address as a number from 0x00 to 0x7F.
    pub const fn get(self) -> u8 {
        self.0
    }

    /// Every address, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..=0x7F).map(Self)
    }

    /// What it becomes in firmware that confuses the 7-bit and 8-bit forms, one way or the other.
    pub fn shifted_forms(self) -> [Self; 2] {
        [Self(self.0 >> 1), Self(self.0 << 1 & 0x7F)]
    }
}
