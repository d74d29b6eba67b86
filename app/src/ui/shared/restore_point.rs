//! The state from before a passing light, such as an effect or an LED that is lit for a meter.

use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::State;

#[derive(Debug, Clone)]
pub(in crate::ui) struct RestorePoint {
    live: State,
    /// What to save meanwhile. It has the staged edits too.
    pub(in crate::ui) work: State,
}

impl RestorePoint {
    pub(in crate::ui) fn of(bench: &Bench) -> Self {
        Self { live: bench.live_state(), work: bench.edited_state() }
    }

    pub(in crate::ui) fn into_action(self) -> Action {
        Action::Restore(Box::new(self.live))
    }
}
