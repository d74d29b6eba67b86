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
            Job::Examine(_) => self.take_in_examination(&mut reply),
            _ => self.learn_from(&reply, &job),
        };
        if let Some(trouble) =
            self.adapter.fault.clone().filter(|_| self.adapter.is_lost() && !was_lost)
        {
            self.log_adapter(format!("The adapter is lost. {trouble}"), Some(trouble));
        }
        // No chip of the right part refuses any of a plain read but its address.
        if let (Job::Read(id) | Job::Poll(id), Some(Problem::Nack { at: None, .. })) = (&job, &nack)
            && let Some(chip) = self.board.chip(*id)
        {
            self.mirror.set_presence(chip.address(), Presence::Absent);
        }
        if matches!(job, Job::Step(_)) && (nack.is_some() || reply.trouble.is_some()) {
            self.schedule.drop_steps();
        }
        let nack = nack.filter(|_| !self.is_unasked(&job));
        let read = reply.outcomes.iter().flat_map(|outcome| outcome.read.iter().copied());
        match job {
            Job::Write(edits, Grouping::Together, _)
                if nack.is_some() && reply.trouble.is_none() =>
            {
                // The NACK may have cut off other chips' messages. Each gets its own chance.
                let again = Job::Write(edits, Grouping::Apart, Reading::NotTried);
                return self.schedule.push_first([again].into_iter());
            }
            Job::Write(edits, ..) if nack.is_some() || reply.trouble.is_some() => {
                self.wants.unsent.append(&edits);
            }
            Job::Transfer(_) => {
                self.results.report.read.extend(read);
                for (chip, reg, _) in self.mirror.writes() {
                    self.wants.unsent.withdraw((chip, reg), u8::MAX);
                }
            }
            Job::Expect(place, wanted) => read.for_each(|byte| self.check(place, wanted, byte)),
            Job::Pin(chip, pin, level) if reply.trouble.is_none() => {
                self.mirror.drive_by_adapter(chip, pin, level)
            }
            _ => {}
        }
        self.wants.unsent.retain(|key, patch| !self.mirror.has_taken(key, patch));
        for problem in nack.into_iter().chain(reply.trouble.map(Problem::Trouble)) {
            self.results.report.add_problem(problem);
        }
    }

    /// Whether the bench does `job` of its own accord.
    fn is_unasked(&self, job: &Job) -> bool {
        matches!(job, Job::Poll(_)) || matches!(job, Job::Step(_)) && self.routing.is_quiet
    }

    /// Updates the mirror and the log. Returns the first NACK.
    fn learn_from(&mut self, reply: &Reply, job: &Job) -> Option<Problem> {
        // Another master may have had the bus while this batch was on its way there.
        self.follow_guests(Emulator::take_overheard_before_own);
        // An edit says nothing about the bits that it only carries along.
        let owed = matches!(job, Job::Write(..) | Job::Set(..)).then(|| self.mirror.expectations());
        let origin = if self.is_unasked(job) { Origin::Poll } else { Origin::Bench };
        let mut nack = None;
        self.mirror.accesses.clear();
        for (transfer, outcome) in reply.batch.iter().zip(&reply.outcomes) {
            self.follow(transfer, outcome, origin, self.adapter.capabilities.stops_at_nack);
            match outcome.status {
                Status::Nacked(at) if nack.is_none() => {
                    nack = Some(self.wording().nack(transfer, at));
                }
                Status::Unconfirmed => self.results.report.unconfirmed = true,
                _ => {}
            }
        }
        if let Some(trouble) = &reply.trouble {
            let cut_off = reply.batch.get(reply.outcomes.len()..).unwrap_or_default();
            for transfer in cut_off {
                self.log_failure(transfer, origin, trouble);
            }
            if !matches!(trouble, Trouble::Unsupported(_)) {
                cut_off.iter().for_each(|transfer| self.mirror.doubt(&transfer.messages));
            }
        }
        self.mirror.expect_again(owed.unwrap_or_default());
        if let Some(speed) = reply.speed {
            self.mirror.wire.set_speed(speed);
        }
        self.note_traffic(reply.batch.iter().map(Transfer::wire_bytes).sum());
        nack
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
        self.follow_guests(Emulator::take_overheard);
    }

    fn follow_guests(&mut self, take: fn(&Emulator) -> Vec<Overheard>) {
        let overheard = self.adapter.emulator.as_ref().map(take).unwrap_or_default();
        if overheard.is_empty() {
            return;
        }
        self.mirror.accesses.clear();
        for Overheard { at, transfer, outcome, .. } in &overheard {
            self.mirror.wire.idle_until(*at);
            self.follow(transfer, outcome, Origin::Guest, false);
        }
        self.note_traffic(overheard.iter().map(|heard| heard.transfer.wire_bytes()).sum());
    }

    /// The mirror is spared an examination's traffic, which is odd on purpose and leaves no trace.
    fn take_in_examination(&mut self, reply: &mut Reply) -> Option<Problem> {
        self.mirror.lose_pointers();
        self.follow_guests(Emulator::take_overheard_before_own);
        self.mirror.lose_pointers();
        self.mirror.accesses.clear();
        self.log_examination(&reply.batch, &reply.outcomes);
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
                answering.for_each(|(id, _)| self.schedule.push(Job::Poll(id)));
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
