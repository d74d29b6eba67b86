//! Everything that the doctor judges.

use ledbench_backends::Capabilities;
use ledbench_chips::{Channel, ChipId, Layout};

use super::{Finding, Lights, Patient, reasons, trial};
use crate::board::Board;
use crate::examine::SelfTest;
use crate::mirror::Mirror;

/// Where what is known of the chips comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    Virtual,
    Real,
    Recorded,
}

/// A board, and what is known of it. Get one from [`Bench::case`](crate::bench::Bench::case).
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub(super) board: &'a Board,
    pub(super) mirror: &'a Mirror,
    /// The chips that the mirror holds, in order, if it is a copy of only some.
    copied: Option<&'a [ChipId]>,
    pub(super) source: Source,
    pub(super) adapter: &'a Capabilities,
    pub(super) self_test: Option<&'a SelfTest>,
}

impl<'a> Case<'a> {
    pub(crate) fn new(
        board: &'a Board,
        mirror: &'a Mirror,
        source: Source,
        adapter: &'a Capabilities,
        self_test: Option<&'a SelfTest>,
    ) -> Self {
        Self { board, mirror, copied: None, source, adapter, self_test }
    }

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

    /// The same case, with `copy` in place of the mirror. It holds `chips` and no others.
    pub(super) fn on_copy(self, copy: &'a Mirror, chips: &'a [ChipId]) -> Self {
        Self { mirror: copy, copied: Some(chips), ..self }
    }

    /// How the multiplexers hang together.
    pub(super) fn layout(&self) -> &'a Layout {
        self.mirror.bus.layout()
    }

    /// What the mirror calls a chip of the board, if it holds it.
    pub(super) fn id_in_mirror(&self, id: ChipId) -> Option<ChipId> {
        match self.copied {
            Some(chips) => chips.iter().position(|&own| own == id).map(ChipId),
            None => Some(id),
        }
    }
}
