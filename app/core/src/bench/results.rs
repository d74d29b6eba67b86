//! Learning from the result of each job.

use ledbench_backends::{Status, Transfer, Trouble};
use ledbench_chips::{Bits, Direction, Role};

use super::jobs::Job;
use super::link::Reply;
use super::plan::Grouping;
use super::{Bench, LastWrite, Origin, Presence, Problem, report};
use crate::action::Place;
use crate::examine::Examined;

impl Bench {
    pub(super) fn finish(&mut self, mut reply: Reply) {
        let Some(job) = self.under_way.take() else { return };
        if let Some(lost @ Trouble::Disconnected(_)) = &mut reply.trouble {
            // A port that is held open comes back under another name.
            drop(self.link.close());
            if let Some(first @ Trouble::Disconnected(_)) = &self.fault {
                lost.clone_from(first);
            }
        }
        let nack = match job {
            Job::Examine(_) => self.take_in_examination(&mut reply),
            _ => self.learn_from(&reply, matches!(job, Job::Poll(_))),
        };
        // No chip of the right part refuses any of a plain read but its address.
        if let (Job::Read(id) | Job::Poll(id), Some(Problem::Nack { at: None, .. })) = (&job, &nack)
            && let Some(chip) = self.board.chip(*id)
        {
            self.mirror.set_presence(chip.address(), Presence::Absent);
        }
        let nack = nack.filter(|_| !matches!(job, Job::Poll(_)));
        match &reply.trouble {
            Some(Trouble::Unsupported(_)) => {}
            None if reply.batch.is_empty() && !matches!(job, Job::Recover) => {}
            trouble => self.fault.clone_from(trouble),
        }
        if let (Job::Write(..), None) = (&job, &reply.trouble) {
            self.update_time =
                Some(self.update_time.map_or(reply.took, |old| (old * 3 + reply.took) / 4));
        }
        let read = reply.outcomes.iter().flat_map(|outcome| outcome.read.iter().copied());
        match job {
            Job::Write(frame, Grouping::Together) if nack.is_some() && reply.trouble.is_none() => {
                // The NACK may have cut off other chips' messages. Each gets its own chance.
                return self.queue.push_front(Job::Write(frame, Grouping::Apart));
            }
            Job::Write(mut frame, _) => {
                frame.retain(|&(chip, reg), value| !self.mirror.holds(chip, reg, *value));
                self.unsent.extend(frame);
            }
            Job::Transfer(_) => self.report.read.extend(read),
            Job::Expect(place, wanted) => read.for_each(|byte| self.check(place, wanted, byte)),
            Job::Pin(chip, pin, level) if reply.trouble.is_none() => {
                self.mirror.drive_by_adapter(chip, pin, level)
            }
            _ => {}
        }
        self.unsent.retain(|&(chip, reg), value| !self.mirror.holds(chip, reg, *value));
        for problem in nack.into_iter().chain(reply.trouble.map(Problem::Trouble)) {
            self.report.add_problem(problem);
        }
    }

    /// Updates the mirror. Returns the first NACK.
    fn learn_from(&mut self, reply: &Reply, is_poll: bool) -> Option<Problem> {
        let mut nack = None;
        self.mirror.accesses.clear();
        for (transfer, outcome) in reply.batch.iter().zip(&reply.outcomes) {
            self.follow(transfer, outcome, if is_poll { Origin::Poll } else { Origin::Bench });
            if !self.capabilities.stops_at_nack {
                self.mirror.doubt_after_nack(transfer, outcome);
            }
            match outcome.status {
                Status::Nacked(at) if nack.is_none() => {
                    nack = Some(report::nack(&self.board, &self.capabilities, transfer, at))
                }
                Status::Unconfirmed => self.report.unconfirmed = true,
                _ => {}
            }
        }
        if !matches!(reply.trouble, Some(Trouble::Unsupported(_))) {
            let cut_off = reply.batch.iter().skip(reply.outcomes.len());
            cut_off.for_each(|transfer| self.mirror.doubt(&transfer.messages));
        }
        if let Some(speed) = reply.speed {
            self.mirror.wire.set_speed(speed);
        }
        self.note_traffic(reply.batch.iter().map(Transfer::wire_bytes).sum());
        nack
    }

    /// The mirror is spared an examination's traffic, which is odd on purpose and leaves no trace.
    fn take_in_examination(&mut self, reply: &mut Reply) -> Option<Problem> {
        self.mirror.lose_pointers();
        self.mirror.accesses.clear();
        for (transfer, outcome) in reply.batch.iter().zip(&reply.outcomes) {
            self.write_down(self.now(), transfer, outcome, Origin::Examination, 0);
        }
        if let Some(emulator) = &self.emulator {
            self.mirror.wire.idle_until(emulator.now());
        }
        self.note_traffic(0);
        match *reply.examined.take()? {
            Examined::Scan(scan) => self.scan = Some(scan),
            Examined::Identities(identities) => self.mirror.record.set_identities(identities),
            Examined::SelfTest(test) => {
                let answering = self.board.each_chip().filter(|(_, chip)| test.found(&chip.name));
                self.queue.extend(answering.map(|(id, _)| Job::Poll(id)));
                self.self_test = Some(test);
            }
        }
        None
    }

    /// Follows up on what the mirror has just observed.
    pub(super) fn note_traffic(&mut self, wire_bytes: usize) {
        self.revision += 1;
        let accesses = self.mirror.accesses.iter();
        let mut writes = accesses.filter(|access| access.direction == Direction::Write).peekable();
        if writes.peek().is_some() {
            let last = self.last_write.get_or_insert_with(LastWrite::default);
            last.registers.clear();
            last.registers.extend(writes.map(|access| (access.chip, access.reg, access.value)));
            last.wire_bytes = wire_bytes;
        }
        if let Some(wall) = &mut self.wall {
            wall.skip_to(self.mirror.wire.now());
        }
    }

    fn check(&mut self, Place { chip, reg, bits }: Place, wanted: u8, byte: u8) {
        self.report.read.push(byte);
        let Some(chip) = self.board.chip(chip) else { return };
        let Some(register) = chip.part().register(reg) else { return };
        // The top of MODE1 only echoes the way that it was read.
        let is_echo = register.role == Role::Mode1 && bits == Bits::ALL;
        let compared = if is_echo { register.writable } else { u8::MAX };
        let found = bits.get(byte);
        if (found ^ wanted) & compared != 0 {
            let field =
                register.fields.iter().find(|field| field.bits == bits && bits != Bits::ALL);
            let field = field.map(|field| format!(".{}", field.name)).unwrap_or_default();
            self.report.add_problem(Problem::Failed(format!(
                "{}.{}{field} reads {found} (0x{found:02X}), not {wanted} (0x{wanted:02X}).",
                chip.name, register.name
            )));
        }
    }
}
