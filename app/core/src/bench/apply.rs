//! From actions to jobs for the bus.

use std::collections::BTreeSet;

use ledbench_chips::{Bits, ChipId};

use super::connection::Polling;
use super::jobs::Job;
use super::plan::Grouping;
use super::{Aim, Bench, Problem};
use crate::action::{Action, Place, WriteMode};
use crate::board::FixtureId;
use crate::colour::{self, Tuning, Wish};
use crate::doctor::Code;
use crate::registers::{Frame, Values};

/// Whether `newer` makes `older` pointless.
fn supersedes(newer: &Action, older: &Action) -> bool {
    match (newer, older) {
        (Action::Edit { place: a, .. }, Action::Edit { place: b, .. }) => a == b,
        (Action::Colour { fixture: a, .. }, Action::Colour { fixture: b, .. }) => a == b,
        (
            Action::Code { fixture: a, emitter: m, .. },
            Action::Code { fixture: b, emitter: n, .. },
        ) => (a, m) == (b, n),
        (Action::Colours(a), Action::Colours(b)) => a.iter().map(|w| w.0).eq(b.iter().map(|w| w.0)),
        _ => false,
    }
}

fn is_undoable(action: &Action) -> bool {
    use Action::*;
    matches!(
        action,
        Edit { .. }
            | Colour { .. }
            | Colours(_)
            | Code { .. }
            | Write(_)
            | AllOff
            | Transfer(_)
            | Set { .. }
            | Pin { pin: ledbench_chips::Pin::Power | ledbench_chips::Pin::Reset, .. }
            | Apply
            | Discard
            | Resend
            | EditBoard(_)
    )
}

/// Whether `action` changes ids or looks back, so that it waits for the bus.
fn needs_quiet(action: &Action) -> bool {
    use Action::*;
    matches!(
        action,
        Undo | Redo | EditBoard(_) | OpenBoard(_) | Replay(_) | Seek(_) | ForgetTraffic(_)
    )
}

impl Bench {
    /// Starts `action` and returns at once. [`Bench::poll`] sees it through.
    pub fn apply(&mut self, action: Action) {
        self.accept(action);
        self.poll();
    }

    pub(super) fn accept(&mut self, action: Action) {
        let is_behind = self.queue.iter().any(|job| matches!(job, Job::Later { .. }));
        let must_wait = is_behind || needs_quiet(&action) && !self.is_idle();
        match self.queue.back_mut() {
            Some(Job::Later { action: older, .. }) if supersedes(&action, older) => *older = action,
            _ if must_wait => {
                self.queue.push_back(Job::Later { action, has_read: false });
            }
            _ => self.begin(action),
        }
    }

    /// Carries out `action`, after reading the registers that it builds on if they are unknown.
    pub(super) fn begin(&mut self, action: Action) {
        let unread = self.unread_for(&action);
        if unread.is_empty() {
            self.carry_out(action);
        } else {
            self.queue.extend(unread.into_iter().map(Job::Read));
            self.queue.push_back(Job::Later { action, has_read: true });
        }
    }

    fn unread_for(&self, action: &Action) -> Vec<ChipId> {
        let is_unread = |&id: &ChipId| {
            self.board.chip(id).is_some_and(|chip| !self.values(id).is_complete(chip.part()))
        };
        match *action {
            Action::Edit { place, .. } | Action::Set { place, .. } => {
                let is_known =
                    place.bits == Bits::ALL || self.values(place.chip).get(place.reg).is_some();
                if is_known { Vec::new() } else { vec![place.chip] }
            }
            Action::Colour { fixture, .. } | Action::Code { fixture, .. } => {
                self.chips_of([fixture]).into_iter().filter(is_unread).collect()
            }
            Action::Colours(ref wishes) => self
                .chips_of(wishes.iter().map(|&(id, _)| id))
                .into_iter()
                .filter(is_unread)
                .collect(),
            Action::AllOff => self.board.each_chip().map(|(id, _)| id).filter(is_unread).collect(),
            _ => Vec::new(),
        }
    }

    fn chips_of(&self, fixtures: impl IntoIterator<Item = FixtureId>) -> BTreeSet<ChipId> {
        let fixtures = fixtures.into_iter().filter_map(|id| self.board.fixture(id));
        fixtures.flat_map(|fixture| &fixture.emitters).map(|emitter| emitter.chip).collect()
    }

    pub(super) fn carry_out(&mut self, action: Action) {
        // All off still darkens the chips that it can reach.
        if let Some(chip) = self.unread_for(&action).first().and_then(|&id| self.board.chip(id)) {
            let text = format!(
                "{} could not be read: another device answers at {}.",
                chip.name,
                chip.address()
            );
            self.report.add_problem(Problem::Failed(text));
            if action != Action::AllOff {
                return;
            }
        }
        if is_undoable(&action) {
            self.remember();
        }
        match action {
            Action::Edit { place, value } => self.edit(place, value),
            Action::Colour { fixture, wish } => self.set_colour(fixture, wish),
            Action::Colours(wishes) => {
                wishes.into_iter().for_each(|(id, wish)| self.set_colour(id, wish))
            }
            Action::Code { fixture, emitter, code } => {
                self.adopt(colour::tune_code(self, fixture, emitter, code).unwrap_or_default());
            }
            Action::AllOff => self.all_off(),
            Action::Transfer(transfer) => self.queue.push_back(Job::Transfer(transfer)),
            Action::Set { place, value } => self.queue.push_back(Job::Set(place, value)),
            Action::Expect { place, value } => self.queue.push_back(Job::Expect(place, value)),
            Action::Pin { chip, pin, level } => self.queue.push_back(Job::Pin(chip, pin, level)),
            Action::Wait(duration) => self.queue.push_back(Job::Wait(duration)),
            Action::Read(chip) => self.read(chip),
            Action::Write(frame) => self.send(frame),
            Action::Examine(examination) => self.queue.push_back(Job::Examine(examination)),
            Action::ForgetTraffic(code) => self.forget_traffic(code),
            Action::Replay(recording) => self.start_replay(recording),
            Action::Seek(index) => self.seek(index),
            Action::ClearLog => self.clear_log(),
            Action::Inject { chip, fault } => self.inject(chip, fault),
            Action::Apply => self.apply_staged(),
            Action::Discard => self.staged.clear(),
            Action::Resend => self.send(self.lost()),
            Action::Undo => self.undo(),
            Action::Redo => self.redo(),
            Action::EditBoard(board) => self.edit_board(*board),
            Action::OpenBoard(board) => self.open_board(*board),
            Action::SetMode(mode) => self.set_mode(mode),
            Action::SetVerify(verifies) => self.verifies = verifies,
            Action::SetPolling(polls) => self.polling = polls.then_some(Polling::AT_ONCE),
            Action::Recover => self.queue.push_back(Job::Recover),
            Action::SetSpeed(speed) => self.queue.push_back(Job::Speed(speed)),
        }
    }

    fn edit(&mut self, Place { chip, reg, bits }: Place, value: u8) {
        let byte = bits.with(self.values(chip).get(reg).unwrap_or(0), value);
        self.send_or_stage(Frame::from([((chip, reg), byte)]));
    }

    fn set_colour(&mut self, fixture: FixtureId, wish: Wish) {
        match colour::tune(self, fixture, wish) {
            Ok(tuning) => self.adopt(tuning),
            Err(text) => self.report.add_problem(Problem::Failed(text)),
        }
    }

    fn adopt(&mut self, tuning: Tuning) {
        self.send_or_stage(tuning.frame);
        self.report.notes.extend(tuning.notes);
        for (id, wish) in tuning.wishes {
            self.aims[id.0] = Some(Aim { wish, duties: self.duties(id) });
        }
    }

    /// Darkens at once, and again after a look: a chip may have rebooted since it was last read.
    fn all_off(&mut self) {
        self.send(self.dark_frame(|id| self.live_values(id)));
        self.queue.extend(self.board.each_chip().map(|(id, _)| Job::Poll(id)));
        self.queue.push_back(Job::Darken);
    }

    pub(super) fn dark_frame(&self, values: impl Fn(ChipId) -> Values) -> Frame {
        let darkened = self.board.each_chip().filter_map(|(id, chip)| {
            let (values, model) = (values(id), self.mirror.model(id)?);
            values.is_complete(chip.part()).then(|| colour::darken(id, chip, values, model))
        });
        self.writable_part(darkened.flatten().collect())
    }

    fn read(&mut self, chip: ChipId) {
        if !matches!(self.queue.back(), Some(Job::Read(queued)) if *queued == chip) {
            self.queue.push_back(Job::Read(chip));
        }
    }

    fn forget_traffic(&mut self, code: Option<Code>) {
        self.mirror.record.forget(code);
        if code.is_none_or(Code::is_darkness) {
            self.mirror.forget_light();
        }
        self.revision += 1;
    }

    fn set_mode(&mut self, mode: WriteMode) {
        if mode == WriteMode::Live && !self.staged.is_empty() {
            self.remember();
            self.apply_staged();
        }
        self.mode = mode;
    }

    fn apply_staged(&mut self) {
        let staged = std::mem::take(&mut self.staged);
        self.send(staged);
    }

    /// Keeps the bits that a write can change, of the registers that exist.
    fn writable_part(&self, frame: Frame) -> Frame {
        let masked = frame.into_iter().filter_map(|((chip, reg), value)| {
            let writable = self.board.chip(chip)?.part().register(reg)?.writable;
            (writable != 0).then_some(((chip, reg), value & writable))
        });
        masked.collect()
    }

    fn send_or_stage(&mut self, frame: Frame) {
        if self.mode == WriteMode::Live {
            return self.send(frame);
        }
        for (key @ (chip, reg), value) in self.writable_part(frame) {
            let live = self.live_values(chip).get(reg).map(|live| Frame::from([(key, live)]));
            if live.is_some_and(|live| self.writable_part(live).get(&key) == Some(&value)) {
                self.staged.remove(&key);
            } else {
                self.staged.insert(key, value);
            }
        }
    }

    /// Queues `frame`. It joins a frame that is still waiting, so a slow bus has no backlog.
    pub(super) fn send(&mut self, frame: Frame) {
        let frame = self.writable_part(frame);
        match self.queue.back_mut() {
            Some(Job::Write(waiting, _)) => waiting.extend(frame),
            _ => self.queue.push_back(Job::Write(frame, Grouping::Together)),
        }
    }
}
