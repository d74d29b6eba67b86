//! The bus log: each transfer in bytes and in the chips' words.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;

use ledbench_chips::Time;

use super::{Entry, Origin, TransferId};

/// The latest transfers.
#[derive(Debug, Clone)]
pub struct Log {
    entries: VecDeque<Entry>,
    capacity: usize,
    dropped: usize,
    /// How many entries there were before it was last cleared.
    cleared: usize,
    /// The serial number from which no entry is a capture's, and time never runs backwards.
    live_from: usize,
}

impl Log {
    /// Oldest first.
    pub fn entries(&self) -> &VecDeque<Entry> {
        &self.entries
    }

    /// How many older transfers are no longer here.
    pub fn dropped(&self) -> usize {
        self.dropped
    }

    /// The serial numbers of [`Log::entries`]. None is used twice, even after clearing.
    pub fn numbers(&self) -> Range<usize> {
        let first = self.cleared + self.dropped;
        first..first + self.entries.len()
    }

    pub(super) fn capacity(&self) -> usize {
        self.capacity
    }

    pub(super) fn new() -> Self {
        Self { entries: VecDeque::new(), capacity: 0, dropped: 0, cleared: 0, live_from: 0 }
    }

    pub(super) fn resize(&mut self, capacity: usize) {
        let excess = self.entries.len().saturating_sub(capacity);
        self.entries.drain(..excess);
        (self.capacity, self.dropped) = (capacity, self.dropped + excess);
    }

    /// The serial number of a transfer's entry, if it has one.
    #[doc(hidden)]
    pub fn number_of(&self, id: TransferId) -> Option<usize> {
        let number = match (id, self.entries.front()?.origin) {
            (TransferId::Logged(number), _) => number,
            // A capture's rows are the first in the log, and in order.
            (TransferId::Captured(index), Origin::Capture(first)) => {
                self.numbers().start + index.checked_sub(first)?
            }
            (TransferId::Captured(_), _) => return None,
        };
        self.numbers().contains(&number).then_some(number)
    }

    pub(super) fn entry(&self, id: TransferId) -> Option<&Entry> {
        self.entries.get(self.number_of(id)? - self.numbers().start)
    }

    /// The serial numbers of the latest entries from the live bus that are in order of time.
    pub(super) fn live(&self) -> Range<usize> {
        self.live_from.max(self.numbers().start)..self.numbers().end
    }

    /// Starts afresh with `rows`, which are the last of `total`.
    pub(super) fn restart(&mut self, rows: Vec<Entry>, total: usize) {
        (self.cleared, self.dropped) = (self.numbers().end, total - rows.len());
        self.entries.clear();
        rows.into_iter().for_each(|row| self.push(row));
    }

    pub(super) fn push(&mut self, entry: Entry) {
        if matches!(entry.origin, Origin::Capture(_)) {
            self.live_from = self.numbers().end + 1;
        } else if self.entries.back().is_some_and(|last| entry.at < last.at) {
            self.live_from = self.numbers().end;
        }
        if self.entries.len() >= self.capacity {
            self.entries.pop_front();
            self.dropped += 1;
        }
        self.entries.push_back(entry);
    }

    /// Writes `entries` as CSV.
    pub fn write_csv<'a>(
        entries: impl IntoIterator<Item = &'a Entry>,
        out: &mut dyn io::Write,
    ) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(["time_s", "transfer", "read", "status", "meaning"])?;
        for entry in entries {
            let time_s = format!("{:.6}", (entry.at - Time::ZERO).as_secs_f64());
            let (bytes, words) = (entry.transfer.to_string(), crate::files::csv_text(&entry.words));
            csv.write_record([&time_s, &bytes, &entry.read_text(), entry.status(), &words])?;
        }
        csv.flush()
    }
}
