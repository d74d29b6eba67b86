//! The transfer that the bus log and the waveforms both show.

use ledbench_core::internal::TransferId;

/// A pane keeps a copy, and goes to the transfer when its copy is out of date.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::ui) struct PickedTransfer {
    id: Option<TransferId>,
    /// Makes a second pick of one transfer differ from the first.
    picks: u64,
}

impl PickedTransfer {
    pub(in crate::ui) fn pick(&mut self, id: TransferId) {
        *self = Self { id: Some(id), picks: self.picks + 1 };
    }

    pub(in crate::ui) fn clear(&mut self) {
        self.id = None;
    }

    pub(in crate::ui) fn id(self) -> Option<TransferId> {
        self.id
    }

    /// Catches up with `latest`, and returns whether that is news.
    pub(in crate::ui) fn follow(&mut self, latest: Self) -> bool {
        std::mem::replace(self, latest) != latest
    }
}
