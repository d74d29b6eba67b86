//! An address that answers, and what to tell the user about it.

use ledbench_chips::{Address, MuxPart, Part, Unmodelled};

use super::FoundMux;
use super::groups::Owner;
use super::scan::Reach;
use crate::guess::evidence;
use crate::text::worded;

worded! {
    /// What answers at an address.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Kind {
        /// A device whose own address it is.
        Device = "device",
        /// Every chip that has All Call enabled.
        AllCall = "all-call",
        /// Chips that have it as an enabled Sub Call address.
        SubCall = "sub-call",
        /// The software reset of some of the chips.
        Reset = "reset",
    }
}

/// An address that answers.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// Where.
    pub address: Address,
    /// What answers there.
    pub kind: Kind,
    /// The channels that lead to it, outermost first. Only a scan behind multiplexers gives any.
    pub behind: Vec<Hop>,
    /// The parts that it behaves like, likeliest first, if it was identified.
    pub candidates: Option<Vec<&'static Part>>,
    /// What was learnt of it, if it behaves like a multiplexer.
    pub mux: Option<FoundMux>,
    /// The relative without a model that it is.
    pub unmodelled: Option<&'static Unmodelled>,
    /// Why the adapter would not address it, as when a kernel driver holds it.
    pub refusal: Option<String>,
    pub(super) owner: Owner,
    /// Whether its kind is only the likeliest one.
    pub(super) is_guess: bool,
    /// Whether a group of chips and another device both answer here.
    pub(super) is_shared: bool,
    /// That of the scan that found it.
    reach: Reach,
}

/// One channel of a multiplexer that a scan found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, derive_more::Display)]
#[non_exhaustive]
#[display("channel {channel} of {mux}")]
pub struct Hop {
    /// The multiplexer's address.
    pub mux: Address,
    /// Its channel, from 0.
    pub channel: u8,
}

impl Device {
    pub(super) fn new(address: Address, kind: Kind, reach: Reach) -> Self {
        Self {
            address,
            kind,
            behind: Vec::new(),
            candidates: None,
            mux: None,
            unmodelled: None,
            refusal: None,
            owner: Owner::Found,
            is_guess: false,
            is_shared: false,
            reach,
        }
    }

    /// What it is, in a sentence. If it belongs to a chip that was not found, what to do next.
    pub fn description(&self) -> String {
        let role = match self.kind {
            Kind::AllCall => "the All Call address",
            Kind::Reset => "the software reset",
            Kind::SubCall | Kind::Device => "a Sub Call address",
        };
        let what = match (self.owner, self.kind) {
            (Owner::Found, _) => return self.identity(),
            (_, Kind::Device) => {
                format!("A device, not identified, or {role} of a chip not yet found.")
            }
            (_, Kind::SubCall) if self.is_guess => format!(
                "Several chips answer together: an address clash, or {role} of a chip not yet found."
            ),
            (Owner::Unsure, _) => format!(
                "Probably {role} of an unidentified device here, or else of a chip not yet found."
            ),
            (Owner::Missing, _) if self.is_guess => {
                format!("Probably {role} of a chip not yet found.")
            }
            (Owner::Missing, _) => format!("Not a device: {role} of a chip not yet found."),
        };
        let next_step = match (self.reach, self.owner) {
            (Reach::Ordinary, Owner::Missing) => {
                "The chip may be at a reserved address: scan all addresses (scan --all, or i2cdetect -a)."
            }
            (Reach::Ordinary, _) => {
                "To tell, identify the devices, or scan all addresses (scan --all)."
            }
            (Reach::All, Owner::Missing) => {
                "Check the chip's address pins: they may float, or give 0x00, 0x03 or one of its \
                 group addresses."
            }
            (Reach::All, _) => "To tell, identify the devices.",
        };
        format!("{what} {next_step}")
    }

    fn identity(&self) -> String {
        if let Some(refusal) = &self.refusal {
            return refusal.clone();
        } else if let Some(mux) = &self.mux {
            return self.mux_identity(mux);
        }
        let shared = if self.is_shared {
            " Something else answers here too, perhaps a multiplexer."
        } else {
            ""
        };
        match (self.kind, self.candidates.as_deref()) {
            (Kind::Reset, _) => "Not a device: the software reset of the LED drivers.".into(),
            (Kind::AllCall, _) => {
                format!("Not a device: All Call, which the LED drivers answer together.{shared}")
            }
            (Kind::SubCall, _) => {
                format!("Not a device: a Sub Call address of some of the chips.{shared}")
            }
            _ if let Some(relative) = self.unmodelled => {
                format!("A {}, which ledbench does not model.", relative.name)
            }
            (_, Some([])) if self.address.get() == 0x30 => {
                "None of these LED drivers. A Grove RGB LCD of version 5 has another chip here."
                    .into()
            }
            (_, Some([])) => "None of these LED drivers.".into(),
            (_, Some([part])) => format!("Behaves like a {}.", part.name()),
            (_, Some([part, others @ ..])) => format!(
                "Behaves like a {}. The bus cannot rule out a {}.{}",
                part.name(),
                evidence::names(others),
                evidence::contrasts(part, others)
            ),
            (_, None) => "A device, not identified.".into(),
        }
    }

    fn mux_identity(&self, mux: &FoundMux) -> String {
        let names: Vec<_> = mux.candidates.iter().map(|part| part.name()).collect();
        let selection = match mux.selection {
            MuxPart::CLOSED => "No channel is joined.".into(),
            other => format!("Its selection is 0x{other:02X}."),
        };
        let shared = if self.is_shared { " LED drivers answer here too, as a group." } else { "" };
        format!("Behaves like a multiplexer: {}. {selection}{shared}", names.join(", "))
    }
}

#[doc(hidden)]
impl Device {
    /// Whether it is a group address of a chip that the scan did not find.
    pub fn is_of_a_missing_chip(&self) -> bool {
        self.owner == Owner::Missing
    }

    /// The channels that it is behind, as a sentence and a space, or else nothing.
    pub fn place(&self) -> String {
        let hops: Vec<_> = self.behind.iter().rev().map(Hop::to_string).collect();
        if hops.is_empty() { String::new() } else { format!("Behind {}. ", hops.join(", behind ")) }
    }
}
