//! From actions to jobs for the bus.

use std::collections::BTreeSet;
use std::sync::Arc;

use ledbench_backends::Message;
use ledbench_chips::{Bits, ChipId, Pin};

use super::Bench;
use super::history::Way;
use super::plan::Grouping;
use super::schedule::{Author, Job, Reading};
use super::wants::Aim;
use crate::action::{Action, Place, WriteMode};
use crate::board::FixtureId;
use crate::colour::{self, Tuning, Wish};
use crate::doctor::Code;
use crate::edits::{Edits, Patch};
use crate::registers::Values;

fn is_undoable(action: &Action) -> bool {
    use Action::*;
    match action {
        Pin { pin, .. } => !matches!(pin, self::Pin::Gpio(_)),
        Edit { .. } | Colour { .. } | Colours(_) | Code { .. } | Set { .. } | Transfer(_) => true,
        Led { .. } | Signal { .. } | TransferFor { .. } => true,
        Write(_) | Restore(_) | AllOff | Apply | Discard | Resend | EditBoard(_) => true,
        _ => false,
    }
}

/// Whether `action` changes ids or looks back, so that it waits for the bus.
fn needs_quiet(action: &Action) -> bool {
    use Action::*;
    matches!(action, Undo | Redo | ForgetTraffic(_) | AcceptChips)
        || matches!(action, EditBoard(_) | OpenBoard(_) | Resume(_))
        || matches!(action, Replay(_) | Seek(_) | LeaveReplay)
}

/// Whether `action` is an edit of a register or a colour, and if so whether it can be staged.
fn edit_mode(action: &Action, mode: WriteMode) -> Option<WriteMode> {
    // A lone control byte only says where a read begins.
    let stores = |m: &Message| matches!(m, Message::Write { data, .. } if data.len() > 1);
    match action {
        Action::Edit { .. } | Action::Colour { .. } | Action::Colours(_) | Action::Code { .. } => {
            Some(mode)
        }
        Action::Led { .. } | Action::Signal { .. } => Some(mode),
        Action::Set { .. } | Action::TransferFor { .. } => Some(WriteMode::Live),
        Action::Transfer(transfer) if transfer.messages.iter().any(stores) => Some(WriteMode::Live),
        _ => None,
    }
}

/// Whether `action` can change the registers, though it is no edit.
fn covers_edits(action: &Action, author: Author) -> bool {
    author == Author::Show
        || matches!(action, Action::AllOff | Action::Pin { pin: Pin::Power | Pin::Reset, .. })
}

impl Bench {
    pub(super) fn accept(&mut self, action: Action) {
        if self.schedule.holds_an_action() || needs_quiet(&action) && !self.is_idle() {
            self.schedule.push(Job::Later(action, self.author, Reading::NotTried));
        } else {
            self.begin(action, self.author, Reading::NotTried);
        }
    }

    /// Carries out `action`, after reading the registers that it builds on if they are unknown.
    pub(super) fn begin(&mut self, action: Action, author: Author, reading: Reading) {
        let unread = self.unread_for(&action);
        if let Some(&first) = unread.first() {
            if reading == Reading::NotTried {
                self.schedule.push(Job::read(unread));
                return self.schedule.push(Job::Later(action, author, Reading::Tried));
            }
            self.report_unreadable(first);
            // All off still darkens the chips that it can reach.
            if action != Action::AllOff {
                return;
            }
        }
        if is_undoable(&action) {
            self.remember();
        }
        if let Some(mode) = edit_mode(&action, self.wants.mode).filter(|_| author == Author::User) {
            self.wants.count_edit(mode);
        } else if covers_edits(&action, author) && self.wants.draft.state_at_last_edit.is_none() {
            self.wants.draft.state_at_last_edit = Some(Arc::new(self.state()));
        }
        self.carry_out(action);
    }

    fn unread_for(&self, action: &Action) -> Vec<ChipId> {
        let is_unread = |&id: &ChipId| {
            self.board.chip(id).is_some_and(|chip| !self.values(id).is_complete(chip.part()))
        };
        let unread_of = |fixtures: &mut dyn Iterator<Item = FixtureId>| {
            let emitters =
                fixtures.filter_map(|id| self.board.fixture(id)).flat_map(|f| &f.emitters);
            let chips: BTreeSet<_> = emitters.map(|emitter| emitter.chip).collect();
            chips.into_iter().filter(is_unread).collect()
        };
        match *action {
            Action::Edit { place: Place { chip, reg, bits }, .. }
                if bits != Bits::ALL && self.values(chip).get(reg).is_none() =>
            {
                vec![chip]
            }
            Action::Colour { fixture, .. } | Action::Code { fixture, .. } => {
                unread_of(&mut [fixture].into_iter())
            }
            Action::Colours(ref wishes) => unread_of(&mut wishes.iter().map(|&(id, _)| id)),
            Action::Led { chip, .. } | Action::Signal { chip, .. } if is_unread(&chip) => {
                vec![chip]
            }
            Action::AllOff => self.board.each_chip().map(|(id, _)| id).filter(is_unread).collect(),
            _ => Vec::new(),
        }
    }

    fn carry_out(&mut self, action: Action) {
        match action {
            Action::Edit { place, value } => self.edit(place, value),
            Action::Colour { fixture, wish } => self.set_colour(fixture, wish),
            Action::Colours(wishes) => {
                wishes.into_iter().for_each(|(id, wish)| self.set_colour(id, wish))
            }
            Action::Code { fixture, emitter, code } => {
                self.adopt(colour::tune_code(self, fixture, emitter, code).unwrap_or_default());
            }
            Action::Led { chip, channel, setting } => {
                self.adopt_or_fail(colour::tune_led(self, chip, channel, setting))
            }
            Action::Signal { chip, signal, pulses } => {
                self.adopt_or_fail(colour::tune_signal(self, chip, signal, pulses))
            }
            Action::Write(frame) => self.send(frame.into()),
            Action::AllOff => self.all_off(),

            Action::Transfer(transfer) => self.schedule.push(Job::Transfer(transfer, None)),
            Action::TransferFor { chip, transfer } => {
                self.schedule.push(Job::Transfer(transfer, Some(chip)))
            }
            Action::Set { place, value } => {
                self.schedule.push(Job::Set(place, value, Reading::NotTried))
            }
            Action::Expect { place, value } => {
                self.schedule.push(Job::Expect(place, value, Reading::NotTried))
            }
            Action::Pin { chip, pin, level } => self.schedule.push(Job::Pin(chip, pin, level)),
            Action::Wait(duration) => self.schedule.push(Job::Wait(duration)),
            Action::Read(chip) => self.schedule.push(Job::read([chip])),
            Action::Examine(examination) => {
                self.schedule.push(Job::Examine(examination, Reading::NotTried))
            }
            Action::Recover => self.schedule.push(Job::Recover),
            Action::SetSpeed(speed) => self.schedule.push(Job::Speed(speed)),
            Action::SetPolling(polls) => self.schedule.set_polling(polls),

            Action::ForgetTraffic(code) => self.forget_traffic(code),
            Action::Replay(recording) => self.start_replay(recording),
            Action::Seek(index) => self.seek(index),
            Action::LeaveReplay => self.leave_replay(),
            Action::ClearLog => self.clear_log(),
            Action::Inject { chip, fault } => self.inject(chip, fault),

            Action::Apply => self.apply_staged(),
            Action::Discard => self.wants.draft.staged = Edits::default(),
            Action::SetMode(mode) => self.set_mode(mode),
            Action::SetVerify(verifies) => self.wants.verifies = verifies,
            Action::Resend => self.send(self.lost_edits()),
            Action::AcceptChips => self.accept_chips(),
            Action::Undo => self.travel(Way::Back),
            Action::Redo => self.travel(Way::Forward),

            Action::EditBoard(board) => self.edit_board(*board),
            Action::OpenBoard(board) => self.open_board(*board),
            Action::Resume(state) => self.resume(*state),
            Action::Restore(state) => self.restore(&state),
        }
    }

    fn edit(&mut self, Place { chip, reg, bits }: Place, value: u8) {
        let patch = Patch::field(bits, value, self.values(chip).get(reg));
        self.send_or_stage([((chip, reg), patch)].into_iter().collect());
    }

    fn set_colour(&mut self, fixture: FixtureId, wish: Wish) {
        self.adopt_or_fail(colour::tune(self, fixture, wish));
    }

    fn adopt_or_fail(&mut self, tuning: Result<Tuning, String>) {
        match tuning {
            Ok(tuning) => self.adopt(tuning),
            Err(text) => self.results.fail(text),
        }
    }

    fn adopt(&mut self, tuning: Tuning) {
        self.send_or_stage(tuning.edits);
        self.results.report.notes.extend(tuning.notes);
        self.keep_wishes(tuning.wishes);
    }

    /// Notes that the fixtures' present duties are the answer to these wishes.
    pub(crate) fn keep_wishes(&mut self, wishes: Vec<(FixtureId, Wish)>) {
        for (id, wish) in wishes {
            let duties = self.duties(id);
            self.wants.draft.aims.insert(id, Aim { wish, duties });
        }
    }

    /// Darkens at once, and again after a look: a chip may have rebooted since it was last read.
    fn all_off(&mut self) {
        self.send(self.darkening(|id| self.live_values(id)));
        self.schedule.push(Job::poll(self.board.each_chip().map(|(id, _)| id)));
        self.schedule.push(Job::Darken);
    }

    pub(super) fn darkening(&self, values: impl Fn(ChipId) -> Values) -> Edits {
        let mut edits = Edits::default();
        for (id, chip) in self.board.each_chip() {
            let values = values(id);
            if let Some(model) = self.mirror.model(id).filter(|_| values.is_complete(chip.part())) {
                edits.append(&colour::darken(id, chip, values, model));
            }
        }
        edits
    }

    fn forget_traffic(&mut self, code: Option<Code>) {
        self.mirror.record.forget(code);
        if code.is_none_or(Code::is_darkness) {
            self.mirror.forget_light();
        }
        self.results.revision += 1;
    }

    fn set_mode(&mut self, mode: WriteMode) {
        if mode == WriteMode::Live && !self.wants.draft.staged.is_empty() {
            self.remember();
            self.apply_staged();
        }
        self.wants.mode = mode;
    }

    fn apply_staged(&mut self) {
        let staged = self.wants.take_staged();
        self.send(staged);
    }

    /// Keeps the bits that a write can change, of the registers that exist.
    fn writable_part(&self, edits: &Edits) -> Edits {
        let masked = edits.patches().filter_map(|(key @ (chip, reg), Patch { mask, byte })| {
            let writable = self.mirror.writable(chip, reg);
            (mask & writable != 0)
                .then_some((key, Patch { mask: mask & writable, byte: byte & writable }))
        });
        masked.collect()
    }

    fn send_or_stage(&mut self, edits: Edits) {
        if self.wants.mode == WriteMode::Live {
            return self.send(edits);
        }
        for (key @ (chip, reg), patch) in self.writable_part(&edits).patches() {
            self.wants.stage(key, patch, self.live_values(chip).get(reg));
        }
    }

    pub(super) fn send(&mut self, edits: Edits) {
        let edits = self.writable_part(&edits);
        self.schedule.push(Job::Write(edits, Grouping::Together, Reading::NotTried));
    }
}
