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
    /// The work, or else what is on show if that `is_wanted`.
    pub(in crate::ui) fn of(bench: &Bench, is_wanted: bool) -> Self {
        let hidden = bench.overlays().last().filter(|_| !is_wanted).map(|overlay| match overlay {
            Overlay::Scene => "from before the moving scene",
            Overlay::AllOff => "from before All off",
            Overlay::PowerCut => "from before the cut in power",
            Overlay::Moment => "from before you went back in the capture",
            Overlay::Effect => "from before the effect",
            Overlay::TestLight => "from before the test light",
        });
        let with = |count, noun, rest| {
            (count > 0).then(|| format!("It includes {}{rest}.", counted(count, noun)))
        };
        let sentences = [
            hidden.map(|when| format!("These are your values {when}.")),
            with(bench.staged().len(), "staged value", ""),
            with(bench.lost().len(), "value", " that the chips do not hold"),
        ];
        let caveat = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
        Self { state: if is_wanted { bench.state() } else { bench.work() }, caveat }
    }
}
