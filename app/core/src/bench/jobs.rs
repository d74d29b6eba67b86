//! Starting each job of the schedule.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use ledbench_backends::Transfer;
use ledbench_chips::{ChipId, Level, Pin};

use super::Bench;
use super::errand::Errand;
use super::link::{Patience, Request};
use super::plan::{self, Grouping};
use super::schedule::{Job, Reading};
use crate::action::Place;
use crate::board::{BoardChip, Tie};
use crate::edits::{Edits, Key, Patch};
use crate::platform::Instant;
use crate::registers::Frame;

/// On the emulator, a wait this short is skipped rather than sat through.
const IMPERCEPTIBLE: Duration = Duration::from_millis(2);

impl Bench {
    /// Takes in finished work and starts more, without ever waiting.
    pub fn poll(&mut self) {
        self.work(Patience::DoNotWait);
        if let Some(chip) = self.is_idle().then(|| self.chip_to_poll()).flatten() {
            self.schedule.push(Job::poll([chip]));
            self.work(Patience::DoNotWait);
        }
    }

    /// Like [`Bench::poll`], but waits for the backend until `deadline`.
    pub(crate) fn poll_until(&mut self, deadline: Instant) {
        self.work(Patience::Until(deadline));
    }

    /// Waits until every action so far is done.
    pub fn settle(&mut self) {
        self.work(Patience::Wait);
    }

    /// Whether every action so far is done.
    pub fn is_idle(&self) -> bool {
        self.schedule.is_idle()
    }

    /// How long until [`Bench::poll`] has more to do, though no reply has come.
    pub fn waiting_for(&self) -> Option<Duration> {
        let poll = self.schedule.next_poll_at().filter(|_| self.is_idle() && self.can_poll());
        self.schedule.resume_at.or(poll).map(|time| time - self.now())
    }

    fn can_poll(&self) -> bool {
        !self.adapter.is_lost() && !self.board.chips.is_empty()
    }

    /// A chip that answers again after a silence, or else the one whose turn it is.
    fn chip_to_poll(&mut self) -> Option<ChipId> {
        if !self.can_poll() {
            return None;
        }
        let (count, now) = (self.board.chips.len(), self.now());
        self.mirror.take_returned_chip().or_else(|| self.schedule.take_poll(count, now))
    }

    fn work(&mut self, patience: Patience) {
        loop {
            if self.schedule.under_way.is_some() {
                let Some(reply) = self.adapter.link.receive(patience) else { return };
                self.finish(reply);
            } else if let Some(left) = self.schedule.resume_at.map(|time| time - self.now()) {
                match patience {
                    Patience::DoNotWait if !left.is_zero() => return,
                    Patience::Until(deadline) if Instant::now() + left > deadline => return,
                    _ => self.real_time.sleep(left),
                }
                self.schedule.resume_at = None;
            } else if let Some(job) = self.schedule.pop() {
                self.start(job);
            } else {
                return self.overhear();
            }
        }
    }

    /// Brings the mirror and the emulator up to the present.
    pub(super) fn catch_up(&mut self) {
        self.overhear();
        let now = self.now();
        self.mirror.wire.idle_until(now);
        if let Some(emulator) = &self.adapter.emulator {
            emulator.idle_until(now);
        }
    }

    fn start(&mut self, mut job: Job) {
        self.catch_up();
        let request = match job {
            Job::Write(edits, grouping, Reading::NotTried) => {
                let unread = self.unread_under(edits.patches());
                return self.read_first(unread, Job::Write(edits, grouping, Reading::Tried));
            }
            Job::Set(place, value, Reading::NotTried) => {
                let patch = Patch::field(place.bits, value, None);
                let unread = self.unread_under([((place.chip, place.reg), patch)].into_iter());
                return self.read_first(unread, Job::Set(place, value, Reading::Tried));
            }
            Job::Expect(place, value, Reading::NotTried) => {
                let unread = self.mirror.possible_rivals(place.chip).collect();
                return self.read_first(unread, Job::Expect(place, value, Reading::Tried));
            }
            Job::Examine(examination, Reading::NotTried) => {
                let chips = self.board.each_chip().filter(|_| examination.visits_chips());
                let unread = chips.flat_map(|(id, _)| self.mirror.possible_rivals(id)).collect();
                return self.read_first(unread, Job::Examine(examination, Reading::Tried));
            }
            Job::Write(ref edits, grouping, Reading::Tried) => self.start_write(edits, grouping),
            Job::Set(place, value, Reading::Tried) => self.start_set(place, value),
            Job::Transfer(ref mut transfer, None) => Some(Request::Raw(std::mem::take(transfer))),
            Job::Transfer(ref mut transfer, Some(chip)) => {
                Some(self.errand(Errand::Send(chip, std::mem::take(transfer))))
            }
            Job::Expect(Place { chip, reg, .. }, _, Reading::Tried) => {
                let address = self.board.chip(chip).map(BoardChip::address);
                let read = address.map(|address| Transfer::write_read(address, [reg.get()], 1));
                read.map(|read| self.errand(Errand::Send(chip, read)))
            }
            Job::Darken => {
                let edits = self.darkening(|id| self.mirror.values(id));
                let write = Job::Write(edits, Grouping::Together, Reading::NotTried);
                return self.schedule.push_first([write].into_iter());
            }
            Job::Recover => Some(Request::Recover),
            Job::Examine(examination, Reading::Tried) => {
                let (board, progress) = (Arc::clone(&self.board), self.progress());
                progress.restart();
                let map = self.mirror.map(&Frame::new());
                Some(Request::Examine { examination, board, map, progress })
            }
            Job::Read(ref devices) | Job::Poll(ref devices) => {
                Some(self.errand(Errand::Read(devices.clone())))
            }
            Job::Pin(chip, pin, level) => self.start_pin(chip, pin, level),
            Job::Speed(speed) => Some(Request::SetSpeed(speed)),
            Job::Wait(duration) => return self.wait(duration),
            Job::Later(action, author, reading) => {
                // The action sees a quiet bus, and its jobs go before those that came after it.
                let behind = self.schedule.set_aside();
                self.begin(action, author, reading);
                return self.schedule.put_back(behind);
            }
        };
        if let Some(request) = request {
            self.adapter.link.send(request);
            self.schedule.under_way = Some(job);
        }
    }

    fn errand(&self, errand: Errand) -> Request {
        Request::Errand(errand, self.mirror.map(&Frame::new()))
    }

    /// The chips to read before `patches` are sent: those on which they change part of a register
    /// that is not known, and those that may answer at the same address.
    fn unread_under(&self, patches: impl Iterator<Item = (Key, Patch)>) -> BTreeSet<ChipId> {
        let (mut unread, mut last_chip) = (BTreeSet::new(), None);
        for (key @ (chip, _), patch) in patches {
            unread.extend(self.mirror.resolve(key, patch).is_none().then_some(chip));
            if last_chip.replace(chip) != Some(chip) {
                unread.extend(self.mirror.possible_rivals(chip));
            }
        }
        unread
    }

    fn read_first(&mut self, chips: BTreeSet<ChipId>, then: Job) {
        let read = (!chips.is_empty()).then(|| Job::read(chips));
        self.schedule.push_first(read.into_iter().chain([then]));
    }

    /// Explains a read that taught nothing. One that was refused has been reported already.
    pub(super) fn report_unreadable(&mut self, id: ChipId) {
        if let Some(chip) = self.board.chip(id) {
            let (name, address) = (&chip.name, chip.address());
            self.results
                .fail(format!("{name} could not be read: another device answers at {address}."));
        }
    }

    /// The user's newest word on some bits replaces what was still owed to them.
    fn supersede(&mut self, key: Key, patch: Patch) {
        self.wants.unsent.withdraw(key, patch.mask);
        self.mirror.amend_expectation(key, patch);
    }

    fn start_set(&mut self, Place { chip, reg, bits }: Place, value: u8) -> Option<Request> {
        let (address, patch) = (self.board.chip(chip)?.address(), Patch::field(bits, value, None));
        let Some(byte) = self.mirror.resolve((chip, reg), patch) else {
            self.report_unreadable(chip);
            return None;
        };
        self.supersede((chip, reg), patch);
        // Bits that the chip ignores go out as they were typed.
        let write = Transfer::write(address, [reg.get(), patch.over(byte)]);
        Some(self.errand(Errand::Send(chip, write)))
    }

    fn start_write(&mut self, edits: &Edits, grouping: Grouping) -> Option<Request> {
        let mut changes = Frame::new();
        for (key @ (chip, reg), patch) in edits.patches() {
            self.supersede(key, patch);
            match self.mirror.resolve(key, patch) {
                Some(byte) if self.mirror.holds(chip, reg, byte) => {}
                Some(byte) => drop(changes.insert(key, byte)),
                None => {
                    self.wants.unsent.add(key, patch);
                    self.report_unreadable(chip);
                }
            }
        }
        let plan = plan::writes(&changes, &self.mirror, &self.adapter.capabilities, grouping);
        if plan.parcels.is_empty() {
            return None;
        }
        let written = plan.parcels.iter().map(|parcel| parcel.chip);
        let verify = self.wants.verifies.then(|| Job::read(written));
        self.schedule.push_first(plan.wake_time.map(Job::Wait).into_iter().chain(verify));
        Some(Request::Errand(Errand::Write(plan.parcels), self.mirror.map(&changes)))
    }

    fn start_pin(&mut self, id: ChipId, pin: Pin, level: Level) -> Option<Request> {
        let chip = self.board.chip(id)?;
        let name = &chip.name;
        let refusal = match chip.tie_of(pin) {
            _ if let Some(emulator) = &self.adapter.emulator => {
                emulator.drive(id, pin, level);
                self.mirror.drive(id, pin, level);
                self.results.revision += 1;
                return None;
            }
            Some(Tie::Adapter(spare)) => return Some(Request::SetPin(spare.clone(), level)),
            Some(tie) => format!("{name}'s {pin} is tied {} on this board.", tie.word()),
            None => format!(
                "No pin of the adapter is wired to {name}'s {pin}, as far as the board says."
            ),
        };
        self.results.fail(refusal);
        None
    }

    fn wait(&mut self, duration: Duration) {
        let end = self.now() + duration;
        if self.real_time.is_running() && (!self.is_emulated() || duration > IMPERCEPTIBLE) {
            self.schedule.resume_at = Some(end);
        } else {
            self.mirror.wire.idle_until(end);
        }
    }
}
