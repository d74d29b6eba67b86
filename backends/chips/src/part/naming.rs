//! Finding parts, registers and fields by the names that people use.

use std::ops::RangeInclusive;

use super::{Field, Part, Register, Unmodelled};
use crate::{Address, MuxPart};

/// A part name or address that does not describe a real chip.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PartError {
    /// No part has this name.
    #[error("unknown part `{0}`: {hint}", hint = instead_of(.0))]
    Unknown(String),
    /// The part cannot have this address.
    #[error("a {part} cannot sit at {address}: {rule}")]
    #[allow(missing_docs)]
    Address { part: String, address: Address, rule: String },
    /// The part exists, but has no model.
    #[error("ledbench does not model the {0}: name it `other`, and raw transfers still reach it")]
    NotModelled(&'static str),
}

/// The nearest known names, or all of them if none is near.
fn instead_of(name: &str) -> String {
    const MOST_DISTANCE: usize = 2;
    let ids = || Part::all().iter().map(Part::id).chain(MuxPart::all().iter().map(MuxPart::id));
    // An order code begins with its part's name.
    let typed: String = name.trim().to_ascii_lowercase().chars().take(32).collect();
    let distance = |id: &str| {
        let start: String = typed.chars().take(id.len()).collect();
        strsim::osa_distance(id, &typed).min(strsim::osa_distance(id, &start))
    };
    let least = ids().map(distance).min().filter(|&least| least <= MOST_DISTANCE);
    let nearest: Vec<_> =
        ids().filter(|id| least.is_none_or(|least| distance(id) == least)).collect();
    match least {
        Some(_) => format!("did you mean {}?", nearest.join(" or ")),
        None => format!("use one of {}, or an order code such as PCA9633DP1", nearest.join(", ")),
    }
}

/// Which addresses are in `range`, as a phrase.
pub(crate) fn address_range(range: &RangeInclusive<u8>) -> String {
    match (*range.start(), *range.end()) {
        (0x00, 0x7F) => "any address will do".into(),
        (first, last) if first == last => format!("its address is fixed at 0x{first:02X}"),
        (first, last) => format!("its addresses are 0x{first:02X} to 0x{last:02X}"),
    }
}

/// Splits `PCA9533D/02,118` into `PCA9533D` and `/02`. What follows the comma names the reel.
fn split_version(name: &str) -> (&str, &str) {
    let name = name.split(',').next().unwrap_or(name).trim();
    name.split_at(name.find('/').unwrap_or(name.len()))
}

impl Part {
    /// The part with this id or order code, in any letter case.
    pub fn named(name: &str) -> Result<&'static Self, PartError> {
        let (code, version) = split_version(name);
        let is_named = |part: &&Self| {
            let mut codes = part.row.order_codes.iter().chain([&part.row.id]);
            codes.any(|own| own.eq_ignore_ascii_case(code))
                && (version.is_empty() || part.version_address(version).is_some())
        };
        Self::all().iter().find(is_named).ok_or_else(|| match Unmodelled::named(name) {
            Some(relative) => PartError::NotModelled(relative.name),
            None => PartError::Unknown(name.into()),
        })
    }

    /// Like [`Part::named`], and checks that a chip of that name can sit at `address`.
    pub fn named_at(name: &str, address: Address) -> Result<&'static Self, PartError> {
        let part = Self::named(name)?;
        let (_, version) = split_version(name);
        let rule = match part.version_address(version) {
            Some(fixed) if fixed != address.get() => {
                format!("the {version} version is fixed at 0x{fixed:02X}")
            }
            _ if !part.can_sit_at(address) => part.address_rule(),
            _ => return Ok(part),
        };
        Err(PartError::Address { part: part.to_string(), address, rule })
    }

    /// Its name with the version that `address` implies, such as `PCA9533/02`.
    pub fn name_at(&self, address: Address) -> String {
        let version = self.row.versions.iter().find(|&&(_, fixed)| fixed == address.get());
        format!("{}{}", self.name(), version.map_or("", |&(suffix, _)| suffix))
    }

    /// Which addresses it can have, as a phrase.
    pub(crate) fn address_rule(&self) -> String {
        let range = address_range(&self.row.addresses);
        let taken = self.reset_call().zip(self.all_call_address());
        match taken.filter(|(_, all_call)| self.row.addresses.contains(&all_call.get())) {
            Some(((reset, _), all_call)) => {
                format!("{range}, but not {reset} (software reset) or {all_call} (All Call)")
            }
            None => range,
        }
    }

    fn version_address(&self, version: &str) -> Option<u8> {
        self.row.versions.iter().find(|&&(suffix, _)| suffix == version).map(|&(_, fixed)| fixed)
    }

    /// The register with this name, in any letter case. LEDOUT0 and INPUT0 also name the only
    /// LEDOUT and INPUT of a small part.
    pub fn register_named(&self, name: &str) -> Option<&Register> {
        let find = |name: &str| self.registers.iter().find(|r| r.name.eq_ignore_ascii_case(name));
        let unnumbered = |stem: &&str| stem.ends_with(['T', 't']);
        find(name).or_else(|| find(name.strip_suffix('0').filter(unnumbered)?))
    }
}

impl Register {
    /// The field with this name, in any letter case. A channel's name, such as LED2, also finds
    /// that channel's field.
    pub fn field_named(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| {
            field.name.eq_ignore_ascii_case(name)
                || field.channel.is_some_and(|own| own.to_string().eq_ignore_ascii_case(name))
        })
    }
}
