//! Why an LED is dark, wrong or hot, and what mends it.

mod bus;
mod case;
mod clashes;
mod darkness;
mod lights;
mod limits;
mod patient;
mod piles;
mod reasons;
mod set_up;
mod side_effects;
mod stage;
mod step;
mod traffic;
mod trial;
mod words;

pub use case::Case;
pub(crate) use case::Source;
use ledbench_chips::{Address, Channel, ChipId};
pub use lights::{Lights, reservation};
use patient::Patient;

pub use crate::code::{Code, Severity};
#[allow(deprecated)]
pub use crate::released::{findings, why_dark};

/// One cause.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub code: Code,
    /// How much it matters.
    pub severity: Severity,
    /// The chip that it is about.
    pub chip: ChipId,
    /// That chip's address.
    pub address: Address,
    /// The channels that it touches; none if it is about the chip as a whole.
    pub channels: Vec<Channel>,
    /// The cause, and what the fix does to other LEDs or to an address register.
    pub message: String,
    /// Script lines that mended it on a copy of the model, and raised no new fault there; none
    /// if there are no such lines.
    pub fix: Vec<String>,
}

impl Finding {
    /// Whether it is more than a note.
    pub fn is_fault(&self) -> bool {
        self.severity != Severity::Note
    }
}

impl Case<'_> {
    /// What is lit and what is dark, for each chip of the board.
    pub fn lights(&self) -> Vec<Lights> {
        Patient::each(self).map(|patient| Lights::of(&patient)).collect()
    }

    /// Every finding, gravest first. Nothing is sent.
    pub fn findings(&self) -> Vec<Finding> {
        let all: Vec<_> = Patient::each(self).flat_map(Patient::diagnose).collect();
        let mut findings: Vec<_> =
            all.iter().map(|one| trial::prescribe(self, one, &all)).collect();
        findings.sort_by_key(|finding| finding.severity);
        findings
    }

    /// Every reason why a channel's LED is dark; none if it is lit.
    pub fn why_dark(&self, chip: ChipId, channel: Channel) -> Vec<String> {
        match Patient::new(self, chip) {
            Some(patient) if !patient.is_lit(channel) => reasons::for_led(&patient, channel),
            _ => Vec::new(),
        }
    }
}
