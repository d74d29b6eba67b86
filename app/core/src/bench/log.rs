//! The bus log: each transfer in bytes and in the chips' words.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;

use ledbench_backends::{Emulator, Outcome, Status, Transfer, Trouble};
use ledbench_chips::Time;

use super::entry::{Entry, Origin};
use super::wording::Wording;
use super::{Bench, TransferId};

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

    /// Counts `count` transfers as dropped from an empty log, without their having been in it.
    pub(super) fn skip(&mut self, count: usize) {
        self.dropped += count;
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

    fn clear(&mut self) {
        (self.cleared, self.dropped) = (self.numbers().end, 0);
        self.entries.clear();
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

impl Bench {
    /// Starts a log of the last `capacity` transfers, or changes the size of the present one.
    pub fn keep_log(&mut self, capacity: usize) {
        let empty =
            || Log { entries: VecDeque::new(), capacity, dropped: 0, cleared: 0, live_from: 0 };
        let log = self.log.get_or_insert_with(empty);
        let excess = log.entries.len().saturating_sub(capacity);
        log.entries.drain(..excess);
        (log.capacity, log.dropped) = (capacity, log.dropped + excess);
    }

    /// The log, if one is kept.
    pub fn log(&self) -> Option<&Log> {
        self.log.as_ref()
    }

    pub(super) fn clear_log(&mut self) {
        self.results.revision += 1;
        if let Some(log) = &mut self.log {
            log.clear();
        }
    }

    pub(super) fn wording(&self) -> Wording<'_> {
        Wording { board: &self.board, mirror: &self.mirror, adapter: &self.adapter.capabilities }
    }

    pub(super) fn write_down(&mut self, entry: Entry) {
        let speed = self.speed();
        if let Some(log) = &mut self.log {
            log.push(Entry { speed, ..entry });
        }
    }

    /// Adds a row of a scan or a self-test that began `at`, and returns when the next one begins.
    pub(super) fn log_examined(
        &mut self,
        at: Time,
        transfer: &Transfer,
        outcome: &Outcome,
    ) -> Time {
        if self.log.is_none() {
            return at;
        }
        let entry =
            Entry::new(at, Origin::Examination, transfer, outcome, "Scan or self-test".into());
        let entry = Entry { speed: self.speed(), ..entry };
        let end = entry.end().min(self.now().max(self.emulator().map_or(at, Emulator::now)));
        self.write_down(entry);
        end
    }

    /// Adds a row for a transfer that `trouble` cut short, or kept from the bus.
    pub(super) fn log_failure(&mut self, transfer: &Transfer, origin: Origin, trouble: &Trouble) {
        let words = format!("{} failed. {trouble}", self.wording().without_registers(transfer));
        let outcome = Outcome { status: Status::Unconfirmed, read: Vec::new() };
        let entry = Entry::new(self.now(), origin, transfer, &outcome, words);
        self.write_down(Entry { trouble: Some(trouble.clone()), ..entry });
    }

    /// Adds a row about the adapter itself.
    pub(super) fn log_adapter(&mut self, words: String, trouble: Option<Trouble>) {
        let outcome = Outcome { status: Status::Acked, read: Vec::new() };
        let entry = Entry::new(self.now(), Origin::Adapter, &Transfer::default(), &outcome, words);
        self.write_down(Entry { trouble, ..entry });
    }
}
