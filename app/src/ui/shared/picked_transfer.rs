//! The transfer that the bus log and the waveforms both show.

use ledbench_core::bench::TransferId;

/// A pane keeps a copy, and goes to the transfer when its copy is out of date.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::ui) struct PickedTransfer {
    pub(in crate::ui) id: Option<TransferId>,
    /// Makes a second pick of one transfer differ from the first.
    picks: u64,
}

impl PickedTransfer {
    pub(in crate::ui) fn pick(&mut self, id: TransferId) {
        *self = Self { id: Some(id), picks: self.picks + 1 };
    }

    /// Catches up with `latest`, and returns its transfer if that is news.
    pub(in crate::ui) fn follow(&mut self, latest: Self) -> Option<TransferId> {
        let is_news = std::mem::replace(self, latest) != latest;
        latest.id.filter(|_| is_news)
    }
}
