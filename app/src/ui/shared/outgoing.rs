//! The work as it leaves the window: in an export, a table or a link.

use ledbench_core::bench::Bench;
use ledbench_core::board::State;
use ledbench_core::internal::{Overlay, counted};

/// The work's registers and colours, and how they differ from what the LEDs show.
#[derive(Debug)]
pub(in crate::ui) struct Outgoing {
    pub(in crate::ui) state: State,
    /// A sentence for each difference, or nothing.
    pub(in crate::ui) caveat: String,
}

impl Outgoing {
    pub(in crate::ui) fn of(bench: &Bench) -> Self {
        let hidden = bench.overlay().map(|overlay| match overlay {
            Overlay::Scene => "the moving scene",
            Overlay::AllOff => "All off",
            Overlay::PowerCut => "the cut in power",
            Overlay::Moment => "the earlier moment",
            Overlay::Effect => "the effect",
            Overlay::TestLight => "the test light",
        });
        let with = |count, noun, rest| {
            (count > 0).then(|| format!("It includes {}{rest}.", counted(count, noun)))
        };
        let sentences = [
            hidden.map(|overlay| format!("This is your work, without {overlay}.")),
            with(bench.staged().len(), "staged value", ""),
            with(bench.lost().len(), "value", " that the chips do not hold"),
        ];
        let caveat = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
        Self { state: bench.work(), caveat }
    }
}
