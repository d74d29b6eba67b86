//! The one path from an action to the bus and back.
//!
//! [`Bench`] holds its parts and passes values between them: `inbox` for the actions that wait,
//! `work` and `history` for what the user has asked, `replayer` for a recording, and `controller`
//! for the bus and what is known of it. `view` has its queries.

mod adapter;
mod backdrop;
pub(crate) mod clock;
mod controller;
mod entry;
mod errand;
mod fitting;
mod history;
mod inbox;
mod job;
mod link;
mod log;
mod monitor;
mod nack;
mod plan;
pub(crate) mod replay;
mod report;
mod schedule;
mod snapshot;
mod tape;
pub(crate) mod ticket;
pub(crate) mod traffic;
mod transcript_facts;
mod view;
mod wording;
pub(crate) mod work;

use std::collections::BTreeSet;
use std::sync::Arc;

use backdrop::Backdrop;
pub(crate) use clock::Clock;
use clock::{RealTime, SystemClock};
use controller::Controller;
pub use entry::{Entry, Origin};
use history::{Gesture, History, Way};
use inbox::{Inbox, Order};
use job::Job;
use ledbench_backends::Backend;
use ledbench_chips::{Bits, ChipId, Time};
pub use link::Closing;
use link::Patience;
pub use log::Log;
pub use monitor::LastWrite;
pub use replay::Replay;
use replay::Replayer;
pub(crate) use replay::{Prepared, Preparer};
pub use report::{Problem, Report};
use snapshot::Snapshot;
pub(crate) use ticket::Ticket;
pub(crate) use traffic::{Traffic, TransferId};
pub(crate) use work::EditId;
use work::Work;

use crate::action::{Action, Impact, Kind, Overlay, Place, Subject, WriteMode};
use crate::board::{Board, BoardFile, FixtureId, State};
use crate::colour::{self, Tuning, Wish};
pub use crate::mirror::{Presence, Seen};
use crate::platform::Instant;
use crate::registers::{Edits, Patch};

/// A board on a backend.
///
/// It knows a register only once it has written or read it through the backend. A value that
/// the user asks for is first staged or queued, then under way, and in the end either in the
/// mirror or, if the chip did not take it, kept as unsent. Only the bits that were asked for are
/// changed: a register whose other bits are not known is read first.
pub struct Bench {
    inbox: Inbox,
    work: Work,
    history: History<Snapshot>,
    replayer: Replayer,
    controller: Controller,
    mode: WriteMode,
    newest_edit: EditId,
    /// The ticket of every action that was not given one of its own.
    common: Ticket,
}

impl Bench {
    /// Puts `board` on `backend`, and sends nothing. An emulator is given the board's chips.
    ///
    /// The backend is called on this thread, and an emulator's time is virtual, until
    /// [`Bench::go_live`].
    pub fn new(board: Board, backend: Box<dyn Backend>) -> Self {
        Self::with_clock(board, backend, Arc::new(SystemClock(Instant::now())))
    }

    /// Moves the backend to a worker thread and lets time follow the wall clock.
    ///
    /// The worker calls `on_reply` whenever [`Bench::poll`] has something new to take in.
    pub fn go_live(&mut self, on_reply: impl Fn() + Send + Sync + 'static) {
        self.settle();
        self.controller.go_live(Arc::new(on_reply));
    }

    /// Starts `action` and returns at once. [`Bench::poll`] sees it through.
    pub fn apply(&mut self, action: Action) {
        self.accept(action, self.common.clone());
        self.poll();
    }

    /// Carries out `action` to its end, and says what came of it.
    pub fn perform(&mut self, action: Action) -> Report {
        self.accept(action, self.common.clone());
        self.settle();
        self.take_report()
    }

    /// The results since this was last called.
    pub fn take_report(&mut self) -> Report {
        self.common.take_report()
    }

    /// Takes in finished work and starts more, without ever waiting.
    pub fn poll(&mut self) {
        if self.run(Patience::DoNotWait) && self.controller.start_poll(&self.common) {
            self.run(Patience::DoNotWait);
        }
    }

    /// Like [`Bench::poll`], but waits for the backend until `deadline`.
    pub(crate) fn poll_until(&mut self, deadline: Instant) {
        self.run(Patience::Until(deadline));
    }

    /// Waits until every action so far is done.
    pub fn settle(&mut self) {
        self.run(Patience::Wait);
    }

    /// Starts reading every chip that is running and has a register that was never seen, and every
    /// multiplexer whose selection is not known. What a recording left unknown stays so.
    pub fn read_unknown(&mut self) {
        if self.replay().is_none() {
            self.controller.read_unknown_selections(&self.common);
            self.controller.push(Job::read(self.controller.mirror().unread_chips()), &self.common);
        }
    }

    /// Starts a log of the last `capacity` transfers, or changes the size of the present one.
    pub fn keep_log(&mut self, capacity: usize) {
        self.controller.monitor_mut().keep_log(capacity);
    }

    /// Closes the backend, so that its port can be opened again. Every value is kept.
    pub fn disconnect(&mut self) -> Closing {
        self.controller.adapter_mut().close()
    }

    /// Moves to `backend` and starts reading. Nothing is written.
    ///
    /// If `keeps_board`, the user's values that the chips turn out not to hold are
    /// [lost](Bench::lost), and can be sent again. Otherwise the board is empty.
    pub fn reconnect(&mut self, backend: Box<dyn Backend>, keeps_board: bool) {
        self.lift(&self.common.clone());
        self.controller.reconnect(backend);
        if self.replayer.close() {
            self.work.adopt();
        }
        self.common.take_report();
        self.inbox.drop_bus_work();
        self.history.forget();
        if !keeps_board {
            self.inbox = Inbox::default();
            self.open_board(Board::default());
        }
        self.controller.log_connection();
        self.read_unknown();
        self.poll();
    }

    /// Makes everything until [`Bench::end_gesture`] one undo step, as for a drag or a script.
    pub fn begin_gesture(&mut self) {
        self.history.begin_gesture();
    }

    /// Makes each action its own undo step again.
    pub fn end_gesture(&mut self) {
        self.history.end_gesture();
    }

    /// Makes the present state the first.
    pub fn forget_history(&mut self) {
        self.history.forget();
        self.work.adopt();
    }

    /// Notes that the fixtures' present duties are the answer to these wishes.
    pub(crate) fn keep_wishes(&mut self, wishes: Vec<(FixtureId, Wish)>) {
        for (id, wish) in wishes {
            self.work.aim(id, wish, self.duties(id));
        }
    }
}

#[doc(hidden)]
impl Bench {
    /// Like [`Bench::new`], with real time from `clock`.
    pub fn with_clock(board: Board, backend: Box<dyn Backend>, clock: Arc<dyn Clock>) -> Self {
        let controller = Controller::new(board, backend, RealTime::stopped(clock));
        let (inbox, work, history, replayer, mode, newest_edit, common) = Default::default();
        Self { inbox, work, history, replayer, controller, mode, newest_edit, common }
    }

    /// Like [`Bench::apply`], but the results go to a ticket of the action's own.
    pub fn start(&mut self, action: Action) -> Ticket {
        let ticket = self.common.spawn();
        self.accept(action, ticket.clone());
        self.poll();
        ticket
    }

    /// The warnings that the adapter has given since this was last called. They also join those
    /// in [`Bench::capabilities`].
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.controller.adapter_mut().take_warnings()
    }

    /// Spares the next replay its work, if that is of the same recording on the same board.
    pub fn keep_prepared(&mut self, prepared: Prepared) {
        self.replayer.keep(prepared);
    }

    /// Has the state of `file` stand in for what the present recording does not show. The virtual
    /// chips hold it, and [`Bench::state`] has it. It does not count as seen.
    pub fn fill_replay_from(&mut self, file: &BoardFile) {
        self.replayer.set_backdrop(Backdrop::of(file));
        self.load_backdrop();
    }
}

/// From an action to its parts.
impl Bench {
    fn accept(&mut self, action: Action, ticket: Ticket) {
        if let Action::Examine(_) = action {
            ticket.progress().restart();
        }
        let order = Order { action, ticket, gesture: self.history.gesture(), has_read: false };
        if self.inbox.is_empty() { self.begin(order) } else { self.inbox.push(order) }
    }

    /// Returns whether everything is done.
    fn run(&mut self, patience: Patience) -> bool {
        while self.controller.run(patience) {
            let Some(order) = self.inbox.pop() else { return true };
            self.begin(order);
        }
        false
    }

    /// Carries out `order`, or leaves it in the inbox until the bus is ready for it.
    fn begin(&mut self, order: Order) {
        let Kind { impact, needs_quiet, subject } = Kind::of(&order.action);
        let carries_on = |overlay| impact == Impact::Looks || impact == Impact::Shows(overlay);
        let is_lifted = !self.overlay().is_some_and(carries_on) && self.lift(&order.ticket);
        let has_no_moment = impact == Impact::Shows(Overlay::Moment) && self.replay().is_none();
        if has_no_moment || is_lifted && order.action == Action::Undo {
            return;
        } else if needs_quiet && !self.controller.schedule().is_idle() {
            return self.inbox.push_first(order);
        }
        let unread = subject.as_ref().map(|subject| self.unread(subject)).unwrap_or_default();
        if let Some(&first) = unread.first() {
            if !order.has_read {
                self.controller.push(Job::read(unread), &order.ticket);
                return self.inbox.push_first(Order { has_read: true, ..order });
            }
            order.ticket.fail(wording::unreadable(self.board(), first));
            // All off still darkens the chips that it can reach.
            if subject != Some(Subject::EveryChip) {
                return;
            }
        }
        let mode = if impact == Impact::Tunes { self.mode } else { WriteMode::Live };
        self.account_for(impact, mode, order.gesture);
        self.carry_out(order.action, mode, order.gesture, &order.ticket);
    }

    /// The chips whose unknown registers an edit of `subject` would build on.
    fn unread(&self, subject: &Subject) -> Vec<ChipId> {
        let board = self.board();
        let of_fixture = |&id| board.fixture(id).into_iter().flat_map(|found| &found.emitters);
        let chips: BTreeSet<_> = match *subject {
            Subject::Place(Place { chip, reg, bits }) => {
                let is_unknown = bits != Bits::ALL && self.values(chip).get(reg).is_none();
                return Vec::from_iter(is_unknown.then_some(chip));
            }
            Subject::Fixtures(ref ids) => ids.iter().flat_map(of_fixture).map(|e| e.chip).collect(),
            Subject::Emitter(ref id, _) => of_fixture(id).map(|emitter| emitter.chip).collect(),
            Subject::Led(chip, _) | Subject::Signal(chip, _) => [chip].into(),
            Subject::EveryChip => board.each_chip().map(|(id, _)| id).collect(),
        };
        let is_unread = |id| board.chip(id).is_some_and(|c| !self.values(id).is_complete(c.part()));
        chips.into_iter().filter(|&id| is_unread(id)).collect()
    }

    /// Tells the history and the work of an action that is about to be carried out.
    fn account_for(&mut self, impact: Impact, mode: WriteMode, gesture: Gesture) {
        let Self { history, work, controller, replayer, .. } = self;
        let snapshot = || Snapshot::of(controller, work, replayer.position());
        match impact {
            Impact::Looks | Impact::Steers | Impact::Travels | Impact::Replaces => {}
            Impact::Arranges | Impact::EditsBoard => history.record(gesture, snapshot),
            Impact::Tunes | Impact::Writes => {
                history.record(gesture, snapshot);
                work.note_edit(self.newest_edit.next(), mode);
            }
            Impact::Shows(overlay) => {
                match overlay {
                    Overlay::PowerCut => history.record(gesture, snapshot),
                    _ if overlay.is_passing() => {}
                    _ => history.bookmark(gesture, snapshot),
                }
                work.build_on(replayer.position());
                work.cover(overlay, || controller.meant_chips(), || controller.live_chips());
            }
        }
    }

    fn carry_out(&mut self, action: Action, mode: WriteMode, gesture: Gesture, ticket: &Ticket) {
        let mut push = |job| self.controller.push(job, ticket);
        match action {
            Action::Transfer(transfer) => push(Job::Transfer(transfer, None)),
            Action::TransferFor { chip, transfer } => push(Job::Transfer(transfer, Some(chip))),
            Action::Set { place, value } => push(Job::Set(place, value)),
            Action::Expect { place, value } => push(Job::Expect(place, value)),
            Action::Pin { chip, pin, level } => push(Job::Pin(chip, pin, level)),
            Action::Wait(duration) => push(Job::Wait(duration)),
            Action::Read(chip) => push(Job::read([chip])),
            Action::Examine(examination) => push(Job::Examine(examination)),
            Action::Recover => push(Job::Recover),
            Action::SetSpeed(speed) => push(Job::Speed(speed)),

            Action::Edit { place: Place { chip, reg, bits }, value } => {
                let patch = Patch::field(bits, value, self.values(chip).get(reg));
                self.edit(&[((chip, reg), patch)].into_iter().collect(), mode, ticket);
            }
            Action::Colour { fixture, wish } => {
                self.tune(colour::tune(self, fixture, wish), mode, ticket);
            }
            Action::Colours(wishes) => {
                for (fixture, wish) in wishes {
                    self.tune(colour::tune(self, fixture, wish), mode, ticket);
                }
            }
            Action::Code { fixture, emitter, code } => {
                let tuning = colour::tune_code(self, fixture, emitter, code);
                self.tune(Ok(tuning.unwrap_or_default()), mode, ticket);
            }
            Action::Led { chip, channel, setting } => {
                self.tune(colour::tune_led(self, chip, channel, setting), mode, ticket);
            }
            Action::Signal { chip, signal, pulses } => {
                self.tune(colour::tune_signal(self, chip, signal, pulses), mode, ticket);
            }
            Action::Write(frame) => self.edit(&frame.into(), mode, ticket),
            Action::Restore(state) | Action::Stage(state) => self.restore(&state, mode, ticket),
            Action::AllOff => self.controller.all_off(ticket),
            Action::Resend => self.controller.send(&self.controller.lost(), ticket),
            Action::Apply => self.apply_staged(ticket),
            Action::Discard => self.work.discard(),
            Action::SetMode(new) => {
                self.mode = new;
                if new == WriteMode::Live && !self.staged().is_empty() {
                    self.account_for(Impact::Arranges, new, gesture);
                    self.apply_staged(ticket);
                }
            }

            Action::Show(_, shown) => self.carry_out(*shown, mode, gesture, ticket),
            // Their impact is all that they do.
            Action::Lift | Action::Adopt => {}
            Action::Undo => self.travel(Way::Back, ticket),
            Action::Redo => self.travel(Way::Forward, ticket),

            Action::SetPolling(polls) => self.controller.set_polling(polls),
            Action::SetVerify(verifies) => self.controller.set_verify(verifies),
            Action::Inject { chip, fault } => self.controller.inject(chip, fault, ticket),
            Action::ForgetTraffic(code) => {
                self.controller.monitor_mut().change().forget_traffic(code)
            }
            Action::ClearLog => self.controller.monitor_mut().restart_log(Vec::new(), 0),
            Action::AcceptChips => {
                self.controller.accept_chips();
                self.work.adopt();
            }

            Action::EditBoard(board) | Action::OpenBoard(board) if let Err(why) = board.check() => {
                ticket.fail(why);
            }
            Action::EditBoard(board) => {
                self.change_board(&Arc::from(board), self.replayer.position(), ticket);
                self.read_unknown();
            }
            Action::OpenBoard(board) => self.open_board(*board),
            Action::Resume(mut state) => {
                ticket.note(colour::complete(self.board(), &mut state));
                self.controller.resume(&state);
                self.work.aim_for(self.controller.board(), &state);
                self.forget_history();
                self.read_unknown();
            }
            Action::Replay(recording) => {
                self.replayer.open(recording);
                self.replay_again(None, ticket);
                self.history.forget();
            }
            Action::Seek(index) => self.go_to_moment(Some(index), ticket),
            Action::LeaveMoment if self.overlay() == Some(Overlay::Moment) => {
                let position = self.work.build_on(None);
                self.go_to_moment(position, ticket);
                let ([_, work], recorded) = (self.work.lift(), self.controller.meant_chips());
                self.controller.send(&self.controller.changes(&recorded, &work), ticket);
            }
            Action::LeaveMoment => {}
            Action::LeaveReplay => {
                if self.replayer.close() {
                    self.controller.start_afresh(&Arc::clone(self.controller.board()), self.now());
                    self.forget_history();
                    self.read_unknown();
                }
            }
        }
    }

    fn edit(&mut self, edits: &Edits, mode: WriteMode, ticket: &Ticket) {
        if mode == WriteMode::Live {
            return self.controller.send(edits, ticket);
        }
        for (key @ (chip, reg), patch) in self.controller.mirror().writable_part(edits).patches() {
            self.work.stage(key, patch, self.controller.live_values(chip).get(reg));
        }
    }

    fn tune(&mut self, tuning: Result<Tuning, String>, mode: WriteMode, ticket: &Ticket) {
        let Ok(tuning) = tuning.map_err(|why| ticket.fail(why)) else { return };
        self.edit(&tuning.edits, mode, ticket);
        ticket.note(tuning.notes);
        self.keep_wishes(tuning.wishes);
    }

    fn restore(&mut self, state: &State, mode: WriteMode, ticket: &Ticket) {
        self.edit(&state.frame().into(), mode, ticket);
        self.work.aim_for(self.controller.board(), state);
    }

    fn apply_staged(&mut self, ticket: &Ticket) {
        if !self.staged().is_empty() && self.overlay().is_some() {
            self.work.note_edit(self.newest_edit.next(), WriteMode::Live);
        }
        self.controller.send(&self.work.take_staged(), ticket);
    }

    /// Takes away an effect or a test light. Returns whether there was one.
    fn lift(&mut self, ticket: &Ticket) -> bool {
        let is_passing = self.overlay().is_some_and(Overlay::is_passing);
        if is_passing {
            let [shown, meant] = self.work.lift();
            self.controller.go_back(&shown, &meant, ticket);
        }
        is_passing
    }

    fn travel(&mut self, way: Way, ticket: &Ticket) {
        let present = Snapshot::of(&self.controller, &self.work, self.replayer.position());
        let Some(wanted) = self.history.go(way, present, Snapshot::differs_from) else { return };
        if wanted.board != *self.controller.board() {
            self.change_board(&wanted.board, wanted.position, ticket);
        }
        if wanted.position != self.replayer.position() {
            self.go_to_moment(wanted.position, ticket);
        }
        wanted.send(&mut self.controller, ticket);
        self.work = wanted.work;
        if !self.staged().is_empty() {
            self.mode = WriteMode::Staged;
        }
    }

    fn open_board(&mut self, board: Board) {
        self.replayer.close();
        self.controller.start_afresh(&Arc::new(board), Time::ZERO);
        self.work = Work::default();
        self.history.forget();
        // A real bus still has the devices that were found on it.
        let scan = self.scan().filter(|_| !self.is_emulated()).cloned();
        let monitor = self.controller.monitor_mut();
        monitor.restart_log(Vec::new(), 0);
        monitor.forget_self_test();
        monitor.set_scan(scan);
        self.read_unknown();
    }

    /// Other devices hear a recording afresh, since its mistakes show only to a chip that hears it.
    fn change_board(&mut self, board: &Arc<Board>, position: Option<usize>, ticket: &Ticket) {
        let before = Arc::clone(self.controller.board());
        let origins = board.chip_origins(&before);
        self.controller.refit(board, &origins);
        self.work.follow(board, &before, &origins);
        if self.replay().is_some() && board.layout() != before.layout() {
            self.replay_again(position, ticket);
        }
    }

    /// Makes the end of the recording the work, and shows the moment at `position` over it.
    fn replay_again(&mut self, position: Option<usize>, ticket: &Ticket) {
        let (rows, total) = self.replayer.play_through(self.controller.board(), &self.preparer());
        self.controller.monitor_mut().restart_log(rows, total);
        self.work = Work::default();
        self.go_to_moment(None, ticket);
        if let Some((scan, notes)) = self.replayer.transcript_facts(self.controller.mirror()) {
            self.controller.monitor_mut().set_scan(scan);
            ticket.note(notes);
        }
        if position.is_some() {
            self.work.cover(Overlay::Moment, || self.controller.meant_chips(), Default::default);
            self.go_to_moment(position, ticket);
        }
    }

    fn go_to_moment(&mut self, position: Option<usize>, ticket: &Ticket) {
        let (board, speed) = (self.controller.board(), self.controller.adapter().speed());
        if let Some(mirror) = self.replayer.go_to(position, board, speed, ticket) {
            self.controller.start_from(mirror);
            self.load_backdrop();
        }
    }

    fn load_backdrop(&self) {
        if let Some((backdrop, emulator)) = self.replayer.backdrop().zip(self.emulator()) {
            backdrop.load(emulator, self.controller.mirror());
        }
    }
}
