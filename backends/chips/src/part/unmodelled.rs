//! Relatives that ledbench can name, but does not model.

use crate::Reg;

/// A part that has no model here.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unmodelled {
    /// Its name on the data sheet.
    pub name: &'static str,
    /// A register, and the values from there on at power-up, if no modelled part has them there.
    #[doc(hidden)]
    pub sign: Option<(Reg, [u8; 4])>,
}

/// The three Sub Call addresses and the All Call address of NXP's drivers.
const NXP_GROUPS: [u8; 4] = [0xE2, 0xE4, 0xE8, 0xE0];

impl Unmodelled {
    /// Every one.
    pub const ALL: &[Self] = &[
        Self { name: "PCA9685", sign: Some((Reg::new(0x02), NXP_GROUPS)) },
        Self { name: "PCA9626", sign: Some((Reg::new(0x23), NXP_GROUPS)) },
        Self { name: "TLC59108F", sign: None },
        Self { name: "TLC59116F", sign: None },
    ];

    /// The one whose name `code` begins with, in any letter case.
    pub fn named(code: &str) -> Option<&'static Self> {
        Self::ALL.iter().find(|own| code.trim().to_ascii_uppercase().starts_with(own.name))
    }
}
