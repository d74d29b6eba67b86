//! The queue of work for the bus: what each job is, and how it starts.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ledbench_backends::{Speed, Transfer};
use ledbench_chips::{ChipId, Level, Pin, WAKE_TIME};

use super::link::{Patience, Request};
use super::plan::{self, Grouping};
use super::{Bench, Problem};
use crate::action::{Action, Place};
use crate::board::Tie;
use crate::examine::Examination;
use crate::registers::Frame;

/// On the emulator, a wait this short is skipped rather than sat through.
const IMPERCEPTIBLE: Duration = Duration::from_millis(2);

#[derive(Debug)]
pub(super) enum Job {
    Write(Frame, Grouping),
    Transfer(Transfer),
    Set(Place, u8),
    Expect(Place, u8),
    Read(ChipId),
    /// A read that nobody asked for, so that a NACK is no error.
    Poll(ChipId),
    /// Makes dark whatever the reads before it found lit.
    Darken,
    Recover,
    Examine(Examination),
    Pin(ChipId, Pin, Level),
    Wait(Duration),
    Speed(Speed),
    /// An action that needs the results of the jobs before it.
    Later {
        action: Action,
        has_read: bool,
    },
}

impl Bench {
    /// Takes in finished work and starts more, without ever waiting.
    pub fn poll(&mut self) {
        self.work(Patience::DoNotWait);
        if let Some(job) = self.is_idle().then(|| self.due_poll()).flatten() {
            self.start(job);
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
        self.under_way.is_none() && self.queue.is_empty() && self.resume_at.is_none()
    }

    /// How long until [`Bench::poll`] has more to do, though no reply has come.
    pub fn waiting_for(&self) -> Option<Duration> {
        let poll = self.live_polling().filter(|_| self.is_idle()).map(|polling| polling.due);
        self.resume_at.or(poll).map(|time| time - self.now())
    }

    fn work(&mut self, patience: Patience) {
        loop {
            if self.under_way.is_some() {
                let Some(reply) = self.link.receive(patience) else { return };
                self.finish(reply);
            } else if let Some(left) = self.resume_at.map(|time| time - self.now()) {
                match patience {
                    Patience::DoNotWait if !left.is_zero() => return,
                    Patience::Until(deadline) if Instant::now() + left > deadline => return,
                    _ => std::thread::sleep(left),
                }
                self.resume_at = None;
            } else if let Some(job) = self.queue.pop_front() {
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
        if let Some(emulator) = &self.emulator {
            emulator.idle_until(now);
        }
    }

    fn start(&mut self, mut job: Job) {
        self.catch_up();
        let socket = |chip| self.board.chip(chip).map(|chip| chip.socket);
        let run = |batch: Vec<Transfer>| (!batch.is_empty()).then_some(Request::Run(batch));
        let request = match job {
            Job::Write(ref frame, grouping) => self.start_write(frame, grouping),
            Job::Transfer(ref mut transfer) => run(vec![std::mem::take(transfer)]),
            Job::Set(Place { chip, reg, bits }, value) => socket(chip).and_then(|socket| {
                let writable = socket.part.register(reg)?.writable;
                let old = self.mirror.values(chip).get(reg).unwrap_or(0) & writable;
                run(vec![Transfer::write(socket.address, [reg.get(), bits.with(old, value)])])
            }),
            Job::Expect(Place { chip, reg, .. }, _) => socket(chip)
                .and_then(|s| run(vec![Transfer::write_read(s.address, [reg.get()], 1)])),
            Job::Darken => {
                let frame = self.dark_frame(|id| self.mirror.values(id));
                return self.queue.push_front(Job::Write(frame, Grouping::Together));
            }
            Job::Recover => Some(Request::Recover),
            Job::Examine(examination) => {
                self.progress.restart();
                let (board, progress) = (Arc::clone(&self.board), Arc::clone(&self.progress));
                Some(Request::Examine { examination, board, progress })
            }
            Job::Read(chip) | Job::Poll(chip) => {
                socket(chip).and_then(|s| run(plan::reads(&s, &self.capabilities)))
            }
            Job::Pin(chip, pin, level) => self.start_pin(chip, pin, level),
            Job::Speed(speed) => Some(Request::SetSpeed(speed)),
            Job::Wait(duration) => return self.wait(duration),
            Job::Later { action, has_read } => {
                // The action sees a quiet bus, and its jobs go before those that came after it.
                let mut behind = std::mem::take(&mut self.queue);
                if has_read {
                    self.carry_out(action)
                } else {
                    self.begin(action)
                }
                return self.queue.append(&mut behind);
            }
        };
        if let Some(request) = request {
            self.link.send(request);
            self.under_way = Some(job);
        }
    }

    fn start_write(&mut self, frame: &Frame, grouping: Grouping) -> Option<Request> {
        self.unsent.retain(|key, _| !frame.contains_key(key));
        let plan = plan::writes(frame, &self.mirror, &self.capabilities, grouping);
        if plan.batch.is_empty() {
            return None;
        }
        if self.verifies {
            let changed =
                frame.iter().filter(|&(&(chip, reg), &v)| !self.mirror.holds(chip, reg, v));
            let mut chips: Vec<_> = changed.map(|(&(chip, _), _)| chip).collect();
            chips.dedup();
            chips.into_iter().rev().for_each(|chip| self.queue.push_front(Job::Read(chip)));
        }
        if plan.wakes_a_chip {
            self.queue.push_front(Job::Wait(WAKE_TIME));
        }
        Some(Request::Update(plan.batch))
    }

    fn start_pin(&mut self, id: ChipId, pin: Pin, level: Level) -> Option<Request> {
        let chip = self.board.chip(id)?;
        let name = &chip.name;
        let refusal = match chip.tie_of(pin) {
            _ if self.emulator.is_some() => {
                self.drive_models(id, pin, level);
                return None;
            }
            Some(Tie::Adapter(spare)) => return Some(Request::SetPin(spare.clone(), level)),
            Some(tie) => format!("{name}'s {pin} is tied {} on this board.", tie.word()),
            None => format!(
                "No pin of the adapter is wired to {name}'s {pin}, as far as the board says."
            ),
        };
        self.report.add_problem(Problem::Failed(refusal));
        None
    }

    pub(super) fn drive_models(&mut self, chip: ChipId, pin: Pin, level: Level) {
        self.revision += 1;
        self.mirror.drive(chip, pin, level);
        if let Some(emulator) = &self.emulator {
            emulator.drive(chip, pin, level);
        }
    }

    fn wait(&mut self, duration: Duration) {
        let end = self.now() + duration;
        if self.wall.is_some() && (self.emulator.is_none() || duration > IMPERCEPTIBLE) {
            self.resume_at = Some(end);
        } else {
            self.mirror.wire.idle_until(end);
        }
    }
}
