//! Learning from the result of each job.

use std::sync::Arc;

use ledbench_backends::{Emulator, Outcome, Overheard, Status, Transfer, Trouble};
use ledbench_chips::{Bits, ChipId, Reg};

use super::entry::Entry;
use super::link::Reply;
use super::plan::Grouping;
use super::schedule::{Job, Reading};
use super::{Bench, Origin, Presence, Problem, Report};
use crate::action::Place;
use crate::examine::{Examined, Progress, Scan, SelfTest};
use crate::master::{Blocked, Event};

/// The last batch that wrote a register.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LastWrite {
    /// What it wrote, in order.
    pub registers: Vec<(ChipId, Reg, u8)>,
    /// Its length on the wire.
    pub wire_bytes: usize,
}

/// What has come of the jobs, beside what the mirror has learnt.
#[derive(Debug, Default)]
pub(super) struct Results {
    pub(super) report: Report,
    pub(super) last_write: Option<LastWrite>,
    pub(super) revision: u64,
    pub(super) progress: Arc<Progress>,
    pub(super) scan: Option<Scan>,
    pub(super) self_test: Option<SelfTest>,
}

impl Results {
    pub(super) fn fail(&mut self, why: impl ToString) {
        self.report.add_problem(Problem::Failed(why.to_string()));
    }
}

impl Bench {
    pub(super) fn finish(&mut self, mut reply: Reply) {
        let Some(job) = self.schedule.under_way.take() else { return };
        let was_lost = self.adapter.is_lost();
        self.adapter.take_in(&mut reply);
        let nack = match job {
            Job::Examine(..) => self.take_in_examination(&mut reply),
            _ => self.learn_from(&reply, &job),
        };
        if let Some(trouble) =
            self.adapter.fault.clone().filter(|_| self.adapter.is_lost() && !was_lost)
        {
            self.log_adapter(format!("The adapter is lost. {trouble}"), Some(trouble));
        }
        // A multiplexer that did not answer has its NACK to tell of it.
        let clash = reply.shortfall.blocked.filter(|blocked| matches!(blocked, Blocked::Clash(_)));
        let clash = clash.map(|clash| {
            let cause = clash.explain(&self.board);
            Problem::Failed(format!("{cause} So that was not sent."))
        });
        let problem = nack.or(clash).filter(|_| !matches!(job, Job::Poll(_)));
        let read = reply.events.iter().flat_map(|event| match event {
            Event::Sent(_, outcome) => outcome.read.iter().copied(),
            Event::Failed(..) | Event::Guest(_) => [].iter().copied(),
        });
        match job {
            Job::Write(edits, Grouping::Together, _)
                if reply.shortfall.was_refused && reply.trouble.is_none() =>
            {
                // The NACK may have cut off other chips' messages. Each gets its own chance.
                let again = Job::Write(edits, Grouping::Apart, Reading::NotTried);
                return self.schedule.push_first([again].into_iter());
            }
            Job::Write(edits, ..) if problem.is_some() || reply.trouble.is_some() => {
                self.wants.unsent.append(&edits);
            }
            Job::Transfer(..) => {
                self.results.report.read.extend(read);
                for (chip, reg, _) in self.mirror.writes() {
                    self.wants.unsent.withdraw((chip, reg), u8::MAX);
                }
            }
            Job::Expect(place, wanted, _) => read.for_each(|byte| self.check(place, wanted, byte)),
            Job::Pin(chip, pin, level) if reply.trouble.is_none() => {
                self.mirror.drive_by_adapter(chip, pin, level)
            }
            _ => {}
        }
        self.wants.unsent.retain(|key, patch| !self.mirror.has_taken(key, patch));
        for problem in problem.into_iter().chain(reply.trouble.map(Problem::Trouble)) {
            self.results.report.add_problem(problem);
        }
    }

    /// Updates the mirror and the log. Returns the first NACK.
    fn learn_from(&mut self, reply: &Reply, job: &Job) -> Option<Problem> {
        let origin = if matches!(job, Job::Poll(_)) { Origin::Poll } else { Origin::Bench };
        let (mut nack, mut wire_bytes) = (None, 0);
        self.mirror.accesses.clear();
        for event in &reply.events {
            match event {
                Event::Guest(overheard) => self.follow_guest(overheard),
                Event::Sent(transfer, outcome) => {
                    self.follow_own(transfer, outcome, origin, job);
                    wire_bytes += transfer.wire_bytes();
                    match outcome.status {
                        Status::Nacked(at) if nack.is_none() => {
                            nack = Some(self.wording().nack(transfer, at));
                        }
                        Status::Unconfirmed => self.results.report.unconfirmed = true,
                        _ => {}
                    }
                }
                Event::Failed(transfer, trouble) => {
                    let trouble = reply.trouble.as_ref().unwrap_or(trouble);
                    self.log_failure(transfer, origin, trouble);
                    if !matches!(trouble, Trouble::Unsupported(_)) {
                        self.mirror.doubt(&transfer.messages);
                    }
                }
            }
        }
        if let Some(speed) = reply.speed {
            self.mirror.wire.set_speed(speed);
        }
        self.note_traffic(wire_bytes);
        nack
    }

    fn follow_own(&mut self, transfer: &Transfer, outcome: &Outcome, origin: Origin, job: &Job) {
        // No chip of the right part refuses any of a plain read but its address.
        if let (Job::Read(_) | Job::Poll(_), Status::Nacked(None)) = (job, outcome.status)
            && let Some(message) = transfer.messages.first()
        {
            self.mirror.set_presence(message.address(), Presence::Absent);
        }
        // An edit says nothing about the bits that it only carries along.
        let owed = matches!(job, Job::Write(..) | Job::Set(..)).then(|| self.mirror.expectations());
        self.follow(transfer, outcome, origin, self.adapter.capabilities.stops_at_nack);
        self.mirror.expect_again(owed.unwrap_or_default());
    }

    /// Tells the mirror and the log of a transfer on the live bus.
    fn follow(
        &mut self,
        transfer: &Transfer,
        outcome: &Outcome,
        origin: Origin,
        stops_at_nack: bool,
    ) {
        let (at, first_access) = (self.mirror.wire.now(), self.mirror.accesses.len());
        self.mirror.observe_live(transfer, outcome, stops_at_nack);
        if self.log.is_some() {
            let accesses = &self.mirror.accesses[first_access..];
            let words = self.wording().of(transfer, outcome, accesses);
            let entry = Entry::new(at, origin, transfer, outcome, words);
            self.write_down(entry.with_registers(&self.mirror, accesses));
        }
    }

    /// Lets the mirror follow another master on the emulator's bus, as a bus monitor would.
    pub(super) fn overhear(&mut self) {
        let overheard = self.emulator().map(Emulator::take_overheard).unwrap_or_default();
        if !overheard.is_empty() {
            self.mirror.accesses.clear();
            overheard.iter().for_each(|heard| self.follow_guest(heard));
            self.note_traffic(overheard.iter().map(|heard| heard.transfer.wire_bytes()).sum());
        }
    }

    fn follow_guest(&mut self, Overheard { at, transfer, outcome, .. }: &Overheard) {
        self.mirror.wire.idle_until(*at);
        self.follow(transfer, outcome, Origin::Guest, false);
    }

    /// The mirror is spared an examination's traffic, which is odd on purpose and leaves no trace.
    fn take_in_examination(&mut self, reply: &mut Reply) -> Option<Problem> {
        self.mirror.accesses.clear();
        let mut at = self.mirror.wire.now();
        for event in &reply.events {
            match event {
                Event::Guest(overheard) => {
                    self.mirror.lose_pointers();
                    self.mirror.forget_selections();
                    self.follow_guest(overheard);
                    at = at.max(self.mirror.wire.now());
                }
                Event::Sent(transfer, outcome) => at = self.log_examined(at, transfer, outcome),
                Event::Failed(..) => {}
            }
        }
        self.mirror.lose_pointers();
        if let Some(emulator) = &self.adapter.emulator {
            self.mirror.wire.idle_until(emulator.now());
        }
        self.note_traffic(0);
        self.mirror.forget_selections();
        self.read_unknown_selections();
        match *reply.examined.take()? {
            Examined::Scan(scan) => self.results.scan = Some(scan),
            Examined::Identities(identities) => self.mirror.record.set_identities(identities),
            Examined::SelfTest(test) => {
                let answering = self.board.each_chip().filter(|(_, chip)| test.found(&chip.name));
                self.schedule.push(Job::poll(answering.map(|(id, _)| id)));
                self.results.self_test = Some(test);
            }
        }
        None
    }

    /// Follows up on what the mirror has just observed.
    fn note_traffic(&mut self, wire_bytes: usize) {
        self.results.revision += 1;
        let mut writes = self.mirror.writes().peekable();
        if writes.peek().is_some() {
            let last = self.results.last_write.get_or_insert_default();
            last.registers.clear();
            last.registers.extend(writes);
            last.wire_bytes = wire_bytes;
        }
        self.real_time.skip_to(self.mirror.wire.now());
    }

    fn check(&mut self, Place { chip, reg, bits }: Place, wanted: u8, byte: u8) {
        self.results.report.read.push(byte);
        let Some(chip) = self.board.chip(chip) else { return };
        let Some(register) = chip.part().register(reg) else { return };
        // Some bits only echo the way in which they were read.
        let compared = if bits == Bits::ALL { !register.echo_bits() } else { u8::MAX };
        let found = bits.get(byte);
        if (found ^ wanted) & compared != 0 {
            let field =
                register.fields.iter().find(|field| field.bits == bits && bits != Bits::ALL);
            let field = field.map(|field| format!(".{}", field.name)).unwrap_or_default();
            self.results.fail(format!(
                "{}.{}{field} reads {found} (0x{found:02X}), not {wanted} (0x{wanted:02X}).",
                chip.name, register.name
            ));
        }
    }
}
