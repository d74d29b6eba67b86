//! What only programs that were written for an earlier release need. Nothing here is used inside.

use ledbench_chips::{Channel, ChipId};

use crate::bench::Bench;
use crate::board::FixtureId;
use crate::colour::Flicker;
use crate::doctor::Finding;

/// Every finding, gravest first.
#[deprecated(note = "use `bench.case().findings()`")]
pub fn findings(bench: &Bench) -> Vec<Finding> {
    bench.case().findings()
}

/// Every reason why a channel's LED is dark; none if it is lit.
#[deprecated(note = "use `bench.case().why_dark()`")]
pub fn why_dark(bench: &Bench, chip: ChipId, channel: Channel) -> Vec<String> {
    bench.case().why_dark(chip, channel)
}

impl Flicker {
    /// The flicker of a fixture, or `None` while it is dark.
    #[deprecated(note = "use `Flicker::now`")]
    pub fn of(bench: &Bench, fixture: FixtureId) -> Option<Self> {
        Self::now(bench, fixture)
    }

    /// The flicker that `group_dim` would bring.
    #[deprecated(note = "use `Flicker::if_group_dimmed`")]
    pub fn with_group_dimmer(bench: &Bench, fixture: FixtureId) -> Option<Self> {
        Self::if_group_dimmed(bench, fixture)
    }
}
