//! Following what crosses the bus, into the mirror and the log.

use ledbench_backends::internal::Overheard;
use ledbench_backends::{Capabilities, Outcome, Status, Transfer, Trouble};
use ledbench_chips::{ChipId, Reg, Time};

use super::job::Job;
use super::wording::Wording;
use super::{Entry, Log, Origin, Presence, Report};
use crate::examine::{Examined, Scan, SelfTest};
use crate::master::Event;
use crate::mirror::Mirror;

/// The last batch that wrote a register.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LastWrite {
    /// What it wrote, in order.
    pub registers: Vec<(ChipId, Reg, u8)>,
    /// Its length on the wire.
    pub wire_bytes: usize,
}

/// All that is known of the bus.
pub(super) struct Monitor {
    mirror: Mirror,
    log: Option<Log>,
    last_write: Option<LastWrite>,
    revision: u64,
    scan: Option<Scan>,
    self_test: Option<SelfTest>,
}

impl Monitor {
    pub(super) fn new(mirror: Mirror) -> Self {
        let (log, last_write, scan, self_test) = Default::default();
        Self { mirror, log, last_write, revision: 0, scan, self_test }
    }

    pub(super) fn mirror(&self) -> &Mirror {
        &self.mirror
    }

    /// The mirror, for a change that panes have to notice.
    pub(super) fn change(&mut self) -> &mut Mirror {
        self.revision += 1;
        &mut self.mirror
    }

    /// Like [`Monitor::change`], when the ids or the values in the last write no longer hold.
    pub(super) fn upset(&mut self) -> &mut Mirror {
        self.last_write = None;
        self.change()
    }

    pub(super) fn idle_until(&mut self, time: Time) {
        self.mirror.wire.idle_until(time);
    }

    pub(super) fn take_returned_chip(&mut self) -> Option<ChipId> {
        self.mirror.take_returned_chip()
    }

    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    pub(super) fn last_write(&self) -> Option<&LastWrite> {
        self.last_write.as_ref()
    }

    pub(super) fn scan(&self) -> Option<&Scan> {
        self.scan.as_ref()
    }

    pub(super) fn set_scan(&mut self, scan: Option<Scan>) {
        self.scan = scan;
    }

    pub(super) fn self_test(&self) -> Option<&SelfTest> {
        self.self_test.as_ref()
    }

    pub(super) fn forget_self_test(&mut self) {
        self.self_test = None;
    }

    pub(super) fn log(&self) -> Option<&Log> {
        self.log.as_ref()
    }

    pub(super) fn keep_log(&mut self, capacity: usize) {
        self.log.get_or_insert_with(Log::new).resize(capacity);
    }

    /// Starts the log afresh with `rows`, which are the last of `total`.
    pub(super) fn restart_log(&mut self, rows: Vec<Entry>, total: usize) {
        self.revision += 1;
        if let Some(log) = &mut self.log {
            log.restart(rows, total);
        }
    }

    /// Adds a row about the adapter itself.
    pub(super) fn log_adapter(&mut self, at: Time, words: String, trouble: Option<Trouble>) {
        let outcome = Outcome { status: Status::Acked, read: Vec::new() };
        let entry = Entry::new(at, Origin::Adapter, &Transfer::default(), &outcome, words);
        self.write_down(Entry { trouble, ..entry });
    }

    /// Follows the `events` of `job`, and reports what it read and its first NACK.
    pub(super) fn follow(&mut self, events: &[Event], job: &Job, adapter: &Capabilities) -> Report {
        let origin = if matches!(job, Job::Poll(_)) { Origin::Poll } else { Origin::Bench };
        let (mut report, mut wire_bytes) = (Report::default(), 0);
        self.mirror.accesses.clear();
        for event in events {
            match event {
                Event::Guest(overheard) => self.follow_guest(overheard, adapter),
                Event::Sent(transfer, outcome) => {
                    self.follow_own(transfer, outcome, origin, job, adapter);
                    wire_bytes += transfer.wire_bytes();
                    report.read.extend(&outcome.read);
                    report.unconfirmed |= outcome.status == Status::Unconfirmed;
                    if let (Status::Nacked(at), None) = (outcome.status, &report.problem) {
                        report.problem = Some(self.wording(adapter).nack(transfer, at));
                    }
                }
                Event::Failed(transfer, trouble) => {
                    self.follow_failure(transfer, origin, trouble, adapter);
                }
            }
        }
        self.note_traffic(wire_bytes);
        report
    }

    /// Follows another master on the emulator's bus.
    pub(super) fn overhear(&mut self, overheard: &[Overheard], adapter: &Capabilities) {
        if !overheard.is_empty() {
            self.mirror.accesses.clear();
            overheard.iter().for_each(|heard| self.follow_guest(heard, adapter));
            self.note_traffic(overheard.iter().map(|heard| heard.transfer.wire_bytes()).sum());
        }
    }

    /// Logs an examination that ended at `end`. The mirror is spared its traffic, which is odd on
    /// purpose and leaves no trace.
    pub(super) fn follow_examination(
        &mut self,
        events: &[Event],
        examined: Option<Examined>,
        end: Time,
        adapter: &Capabilities,
    ) {
        let mut at = self.mirror.wire.now();
        self.mirror.accesses.clear();
        for event in events {
            match event {
                Event::Guest(overheard) => {
                    self.mirror.lose_track();
                    self.follow_guest(overheard, adapter);
                    at = at.max(self.mirror.wire.now());
                }
                Event::Sent(transfer, outcome) if self.log.is_some() => {
                    let words = "Scan or self-test".into();
                    let entry = Entry::new(at, Origin::Examination, transfer, outcome, words);
                    let entry = Entry { speed: self.mirror.wire.speed(), ..entry };
                    at = entry.end().min(end);
                    self.write_down(entry);
                }
                Event::Sent(..) | Event::Failed(..) => {}
            }
        }
        self.mirror.lose_track();
        self.mirror.wire.idle_until(end);
        self.note_traffic(0);
        match examined {
            Some(Examined::Scan(scan)) => self.scan = Some(scan),
            Some(Examined::Identities(identities)) => self.mirror.record.set_identities(identities),
            Some(Examined::SelfTest(test)) => self.self_test = Some(test),
            None => {}
        }
    }

    fn follow_own(
        &mut self,
        transfer: &Transfer,
        outcome: &Outcome,
        origin: Origin,
        job: &Job,
        adapter: &Capabilities,
    ) {
        // No chip of the right part refuses any of a plain read but its address.
        if let (Job::Read(_) | Job::Poll(_), Status::Nacked(None)) = (job, outcome.status)
            && let Some(message) = transfer.messages.first()
        {
            self.mirror.set_presence(message.address(), Presence::Absent);
        }
        // An edit says nothing about the bits that it only carries along.
        let owed = matches!(job, Job::Write(..) | Job::Set(..)).then(|| self.mirror.expectations());
        self.observe(transfer, outcome, origin, adapter);
        owed.into_iter().for_each(|owed| self.mirror.expect_again(owed));
    }

    fn follow_guest(&mut self, overheard: &Overheard, adapter: &Capabilities) {
        self.mirror.wire.idle_until(overheard.at);
        self.observe(&overheard.transfer, &overheard.outcome, Origin::Guest, adapter);
    }

    fn observe(&mut self, sent: &Transfer, outcome: &Outcome, by: Origin, adapter: &Capabilities) {
        let (at, first_access) = (self.mirror.wire.now(), self.mirror.accesses.len());
        self.mirror.observe_live(sent, outcome, by != Origin::Guest && adapter.stops_at_nack);
        if self.log.is_some() {
            let accesses = &self.mirror.accesses[first_access..];
            let words = self.wording(adapter).of(sent, outcome, accesses);
            let entry = Entry::new(at, by, sent, outcome, words);
            self.write_down(entry.with_registers(&self.mirror, accesses));
        }
    }

    fn follow_failure(
        &mut self,
        sent: &Transfer,
        by: Origin,
        why: &Trouble,
        adapter: &Capabilities,
    ) {
        let words = format!("{} failed. {why}", self.wording(adapter).without_registers(sent));
        let outcome = Outcome { status: Status::Unconfirmed, read: Vec::new() };
        let entry = Entry::new(self.mirror.wire.now(), by, sent, &outcome, words);
        self.write_down(Entry { trouble: Some(why.clone()), ..entry });
        if !matches!(why, Trouble::Unsupported(_)) {
            self.mirror.doubt(&sent.messages);
        }
    }

    fn note_traffic(&mut self, wire_bytes: usize) {
        self.revision += 1;
        let mut writes = self.mirror.writes().peekable();
        if writes.peek().is_some() {
            let last = self.last_write.get_or_insert_default();
            last.registers.clear();
            last.registers.extend(writes);
            last.wire_bytes = wire_bytes;
        }
    }

    fn wording<'a>(&'a self, adapter: &'a Capabilities) -> Wording<'a> {
        Wording { board: self.mirror.board(), mirror: &self.mirror, adapter }
    }

    fn write_down(&mut self, entry: Entry) {
        if let Some(log) = &mut self.log {
            log.push(Entry { speed: self.mirror.wire.speed(), ..entry });
        }
    }
}

#[cfg(test)]
mod tests {
    use ledbench_backends::Speed;
    use ledbench_chips::Address;

    use super::*;
    use crate::board::Board;

    #[test]
    fn a_write_that_trouble_cut_short_leaves_its_register_unknown() {
        let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap().into();
        let mut monitor = Monitor::new(Mirror::new(&board, Speed::STANDARD, Time::ZERO));
        let write = |duty| Transfer::write(Address::new(0x62).unwrap(), [0x02, duty]);
        let taken = Event::Sent(write(1), Outcome { status: Status::Acked, read: Vec::new() });
        let events = [taken, Event::Failed(write(2), Trouble::Bus("held low".into()))];
        let known = events.map(|event| {
            monitor.follow(&[event], &Job::Recover, &Capabilities::new("test"));
            monitor.mirror().values(ChipId(0)).get(Reg::new(0x02))
        });
        assert_eq!(known, [Some(1), None]);
    }
}
