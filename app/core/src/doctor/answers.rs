//! What can be asked of a case.

use ledbench_chips::{Channel, ChipId};

use super::{Case, Finding, Lights, Patient, reasons, trial};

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
