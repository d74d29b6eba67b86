//! The bench's side of the bus: it runs one job after another, and knows what the chips are owed.

use std::sync::Arc;
use std::time::Duration;

use ledbench_backends::{Backend, Emulator, Fault, Speed, Transfer};
use ledbench_chips::{ChipId, Level, Pin, Time};

use super::adapter::Adapter;
use super::clock::RealTime;
use super::errand::Errand;
use super::job::Job;
use super::link::{Patience, Reply, Request};
use super::monitor::Monitor;
use super::plan::{self, Grouping};
use super::schedule::{Schedule, Task};
use super::work::Chips;
use super::{Problem, Ticket, fitting, wording};
use crate::action::Place;
use crate::board::{Board, BoardChip, State, Tie};
use crate::colour;
use crate::examine::Examination;
use crate::master::{Blocked, Device};
use crate::mirror::Mirror;
use crate::platform::Instant;
use crate::registers::{Edits, Frame, Key, Patch, Values};

/// On the emulator, a wait this short is skipped rather than sat through.
const IMPERCEPTIBLE: Duration = Duration::from_millis(2);

pub(super) struct Controller {
    monitor: Monitor,
    schedule: Schedule,
    adapter: Adapter,
    time: RealTime,
    /// What a chip did not take.
    unsent: Edits,
    verifies: bool,
}

/// What is known.
impl Controller {
    pub(super) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    pub(super) fn monitor_mut(&mut self) -> &mut Monitor {
        &mut self.monitor
    }

    pub(super) fn mirror(&self) -> &Mirror {
        self.monitor.mirror()
    }

    pub(super) fn board(&self) -> &Arc<Board> {
        self.mirror().board()
    }

    pub(super) fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    pub(super) fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    pub(super) fn now(&self) -> Time {
        self.time.now().max(self.mirror().wire.now())
    }

    pub(super) fn verifies(&self) -> bool {
        self.verifies
    }

    pub(super) fn unsent(&self) -> &Edits {
        &self.unsent
    }

    /// Every value that a chip did not take or no longer holds.
    pub(super) fn lost(&self) -> Edits {
        let mut lost = Edits::from(self.mirror().expectations());
        lost.append(&self.unsent);
        lost
    }

    /// A chip's registers once all that is under way has arrived.
    pub(super) fn live_values(&self, chip: ChipId) -> Values {
        self.after_edits(chip, self.mirror().last_seen(chip), false)
    }

    pub(super) fn live_chips(&self) -> Chips {
        self.chips(|id, _| self.live_values(id))
    }

    /// Every writable register as the user last meant it, whatever has become of it since.
    pub(super) fn meant_chips(&self) -> Chips {
        self.chips(|id, chip| {
            let expected = self.mirror().seen(id).map(|seen| seen.expected).unwrap_or_default();
            self.after_edits(id, expected.or(self.mirror().last_seen(id)), true)
                .writable_bits(chip.part())
        })
    }

    fn chips(&self, values_of: impl Fn(ChipId, &BoardChip) -> Values) -> Chips {
        let chips = self.board().each_chip().map(|(id, chip)| (id, values_of(id, chip)));
        chips.filter(|(_, values)| *values != Values::default()).collect()
    }

    fn after_edits(&self, chip: ChipId, mut values: Values, with_owed: bool) -> Values {
        for edits in [&self.unsent].into_iter().chain(self.schedule.edits(with_owed)) {
            edits.show_in(chip, &mut values);
        }
        values
    }

    /// How long until there is more to do, though no reply has come.
    pub(super) fn waiting_for(&self) -> Option<Duration> {
        self.schedule.next_due(self.can_poll()).map(|time| time - self.now())
    }

    fn can_poll(&self) -> bool {
        !self.adapter.is_lost() && !self.board().chips.is_empty()
    }
}

/// Changing the adapter, the board, or what the chips are taken to hold.
impl Controller {
    pub(super) fn new(board: Board, backend: Box<dyn Backend>, time: RealTime) -> Self {
        let monitor = Monitor::new(Mirror::new(&Arc::new(board), Speed::STANDARD, Time::ZERO));
        let (adapter, (schedule, unsent)) = (Adapter::new(backend), Default::default());
        let mut controller = Self { monitor, schedule, adapter, time, unsent, verifies: false };
        controller.fit_backend();
        controller
    }

    pub(super) fn go_live(&mut self, on_reply: Arc<dyn Fn() + Send + Sync>) {
        self.time.start_at(self.now());
        self.adapter.go_live(on_reply);
    }

    pub(super) fn adapter_mut(&mut self) -> &mut Adapter {
        &mut self.adapter
    }

    /// Moves to `backend`, whose chips are unknown and are owed what the last ones were meant to hold.
    pub(super) fn reconnect(&mut self, backend: Box<dyn Backend>) {
        let mut mirror = Mirror::new(self.board(), Speed::STANDARD, self.now());
        self.meant_chips().into_iter().for_each(|(id, values)| mirror.expect(id, values));
        *self.monitor.upset() = mirror;
        self.monitor.set_scan(None);
        self.monitor.forget_self_test();
        self.unsent = Edits::default();
        self.schedule.restart();
        self.adapter.replace(backend);
        self.fit_backend();
    }

    pub(super) fn log_connection(&mut self) {
        let words = format!("Connected to the {}", self.adapter.capabilities().name);
        self.monitor.log_adapter(self.now(), words, None);
    }

    /// A new emulator gets the board's chips and the mirror's time. A real bus has real time.
    fn fit_backend(&mut self) {
        match self.adapter.emulator() {
            Some(emulator) => fitting::furnish(emulator, self.mirror()),
            None => self.time.start_at(self.mirror().wire.now()),
        }
    }

    /// Puts `mirror` in place of the present one. Virtual chips and the clock follow it.
    pub(super) fn start_from(&mut self, mirror: Mirror) {
        self.adapter.emulator().inspect(|emulator| fitting::imitate(emulator, &mirror));
        self.time.set_to(mirror.wire.now());
        *self.monitor.upset() = mirror;
        self.unsent = Edits::default();
        self.schedule.set_polling(self.schedule.is_polling());
    }

    /// Starts on `board`, of whose chips nothing is known, at `now`.
    pub(super) fn start_afresh(&mut self, board: &Arc<Board>, now: Time) {
        self.start_from(Mirror::new(board, self.adapter.speed(), now));
    }

    /// Swaps the board, whose chips come from `origins`. The bus must be idle, since ids can change.
    pub(super) fn refit(&mut self, board: &Arc<Board>, origins: &[Option<ChipId>]) {
        self.catch_up();
        if board.layout() != *self.mirror().bus.layout() {
            self.monitor.forget_self_test();
        }
        fitting::refit(self.monitor.upset(), self.adapter.emulator(), board, origins);
        self.unsent.follow(origins);
    }

    /// Virtual chips start in `state`. Real ones are owed it.
    pub(super) fn resume(&mut self, state: &State) {
        self.catch_up();
        fitting::resume(self.monitor.change(), self.adapter.emulator(), state);
    }

    /// Gives up every value that is lost.
    pub(super) fn accept_chips(&mut self) {
        self.unsent = Edits::default();
        self.monitor.change().expect_nothing();
    }

    pub(super) fn inject(&self, chip: ChipId, fault: Option<Fault>, ticket: &Ticket) {
        match self.adapter.emulator() {
            Some(emulator) => emulator.inject(chip, fault),
            None => ticket.fail("Only a virtual chip takes a fault."),
        }
    }

    pub(super) fn set_verify(&mut self, verifies: bool) {
        self.verifies = verifies;
    }

    pub(super) fn set_polling(&mut self, polls: bool) {
        self.schedule.set_polling(polls);
    }
}

/// Running the jobs.
impl Controller {
    pub(super) fn push(&mut self, job: Job, ticket: &Ticket) {
        self.schedule.push(Task::new(job, ticket));
    }

    pub(super) fn send(&mut self, edits: &Edits, ticket: &Ticket) {
        self.push(Job::Write(self.mirror().writable_part(edits), Grouping::Together), ticket);
    }

    /// Goes back to the registers that were `shown`. Where others were `meant`, those are lost again.
    pub(super) fn go_back(&mut self, shown: &Chips, meant: &Chips, ticket: &Ticket) {
        self.send(&self.changes(&self.live_chips(), shown), ticket);
        let owed = self.changes(shown, meant);
        if !owed.is_empty() {
            self.push(Job::Owe(owed), ticket);
        }
    }

    /// The registers of `to` that `from` does not have in their writable bits.
    pub(super) fn changes(&self, from: &Chips, to: &Chips) -> Edits {
        let differs = |&((id, reg), value): &(Key, u8)| {
            let old = from.get(&id).and_then(|values| values.get(reg));
            old.is_none_or(|old| (old ^ value) & self.mirror().writable(id, reg) != 0)
        };
        let all = to.iter().flat_map(|(&id, values)| values.frame(id));
        all.filter(differs).collect::<Frame>().into()
    }

    /// Darkens at once, and again after a look: a chip may have rebooted since it was last read.
    pub(super) fn all_off(&mut self, ticket: &Ticket) {
        self.send(&self.darkening(|id| self.live_values(id)), ticket);
        self.push(Job::poll(self.board().each_chip().map(|(id, _)| id)), ticket);
        self.push(Job::Darken, ticket);
    }

    pub(super) fn read_unknown_selections(&mut self, ticket: &Ticket) {
        let muxes = self.board().each_mux().map(|(id, _)| id);
        let unknown = muxes.filter(|&id| self.mirror().selection(id).is_none());
        self.push(Job::Read(unknown.map(Device::Mux).collect()), ticket);
    }

    /// Queues a read of a chip that answers again after a silence, or else of the one whose turn
    /// it is. Returns whether there is one.
    pub(super) fn start_poll(&mut self, ticket: &Ticket) -> bool {
        let (count, now) = (self.board().chips.len(), self.now());
        let mut next =
            || self.monitor.take_returned_chip().or_else(|| self.schedule.take_poll(count, now));
        let chip = if count > 0 && !self.adapter.is_lost() { next() } else { None };
        self.push(Job::poll(chip), ticket);
        chip.is_some()
    }

    /// Works through the jobs for as long as `patience` allows. Returns whether none is left.
    pub(super) fn run(&mut self, patience: Patience) -> bool {
        loop {
            if self.schedule.under_way().is_some() {
                let Some(reply) = self.adapter.receive(patience) else { return false };
                self.finish(reply);
            } else if let Some(left) = self.schedule.resume_at().map(|time| time - self.now()) {
                match patience {
                    Patience::DoNotWait if !left.is_zero() => return false,
                    Patience::Until(deadline) if Instant::now() + left > deadline => return false,
                    _ => self.time.sleep(left),
                }
                self.schedule.pause_until(None);
            } else if let Some(task) = self.schedule.pop() {
                self.start(task);
            } else {
                self.overhear();
                return true;
            }
        }
    }

    fn overhear(&mut self) {
        let overheard = self.adapter.emulator().map(Emulator::take_overheard).unwrap_or_default();
        self.monitor.overhear(&overheard, self.adapter.capabilities());
        self.time.skip_to(self.mirror().wire.now());
    }

    /// Brings the mirror and the emulator up to the present.
    fn catch_up(&mut self) {
        self.overhear();
        let now = self.now();
        self.monitor.idle_until(now);
        self.adapter.emulator().inspect(|emulator| emulator.idle_until(now));
    }

    fn start(&mut self, mut task: Task) {
        if matches!(task.job, Job::Examine(_)) && task.ticket.progress().is_cancelled() {
            return;
        }
        self.catch_up();
        if !std::mem::replace(&mut task.has_read, true) {
            let reads = task.job.reads_before(self.mirror(), self.adapter.emulator().is_none());
            if !reads.is_empty() {
                let ticket = task.ticket.clone();
                let reads = reads.into_iter().map(|job| Task::new(job, &ticket));
                return self.schedule.push_first(reads.chain([task]));
            }
        }
        let ticket = &task.ticket;
        let request = match task.job {
            Job::Write(ref edits, grouping) => self.start_write(edits, grouping, ticket),
            Job::Set(place, value) => self.start_set(place, value, ticket),
            Job::Transfer(ref mut transfer, None) => Some(Request::Raw(std::mem::take(transfer))),
            Job::Transfer(ref mut transfer, Some(chip)) => {
                Some(self.errand(Errand::Send(chip, std::mem::take(transfer))))
            }
            Job::Expect(Place { chip, reg, .. }, _) => self.board().chip(chip).map(|found| {
                let read = Transfer::write_read(found.address(), [reg.get()], 1);
                self.errand(Errand::Send(chip, read))
            }),
            Job::Read(ref devices) | Job::Poll(ref devices) => {
                Some(self.errand(Errand::Read(devices.clone())))
            }
            Job::Darken => {
                let write =
                    Job::Write(self.darkening(|id| self.mirror().values(id)), Grouping::Together);
                return self.schedule.push_first([Task::new(write, ticket)].into_iter());
            }
            Job::Owe(edits) => return self.monitor.change().expect_again(edits.into()),
            Job::Examine(examination) => Some(Request::Examine {
                examination,
                board: Arc::clone(self.board()),
                map: self.mirror().map(&Frame::new()),
                progress: Arc::clone(ticket.progress()),
            }),
            Job::Recover => Some(Request::Recover),
            Job::Speed(speed) => Some(Request::SetSpeed(speed)),
            Job::Pin(chip, pin, level) => self.start_pin(chip, pin, level, ticket),
            Job::Wait(duration) => return self.wait(duration),
        };
        if let Some(request) = request {
            self.adapter.send(request);
            self.schedule.begin(task);
        }
    }

    fn errand(&self, errand: Errand) -> Request {
        Request::Errand(errand, self.mirror().map(&Frame::new()))
    }

    /// The byte that carries out `patch`. It replaces what was still owed to those bits.
    fn resolve(&mut self, key: Key, patch: Patch, ticket: &Ticket) -> Option<u8> {
        self.unsent.withdraw(key, patch.mask);
        self.monitor.change().amend_expectation(key, patch);
        let byte = self.mirror().resolve(key, patch);
        if byte.is_none() {
            ticket.fail(wording::unreadable(self.board(), key.0));
        }
        byte
    }

    fn start_set(&mut self, place: Place, value: u8, ticket: &Ticket) -> Option<Request> {
        let Place { chip, reg, bits } = place;
        let (address, patch) =
            (self.board().chip(chip)?.address(), Patch::field(bits, value, None));
        // Bits that the chip ignores go out as they were typed.
        let byte = patch.over(self.resolve((chip, reg), patch, ticket)?);
        Some(self.errand(Errand::Send(chip, Transfer::write(address, [reg.get(), byte]))))
    }

    fn start_write(
        &mut self,
        edits: &Edits,
        grouping: Grouping,
        ticket: &Ticket,
    ) -> Option<Request> {
        let mut changes = Frame::new();
        for (key @ (chip, reg), patch) in edits.patches() {
            match self.resolve(key, patch, ticket) {
                Some(byte) if self.mirror().holds(chip, reg, byte) => {}
                Some(byte) => drop(changes.insert(key, byte)),
                None => self.unsent.add(key, patch),
            }
        }
        let plan = plan::writes(&changes, self.mirror(), self.adapter.capabilities(), grouping);
        if plan.parcels.is_empty() {
            return None;
        }
        let verify =
            self.verifies.then(|| Job::read(plan.parcels.iter().map(|parcel| parcel.chip)));
        let next = plan.wake_time.map(Job::Wait).into_iter().chain(verify);
        self.schedule.push_first(next.map(|job| Task::new(job, ticket)));
        Some(Request::Errand(Errand::Write(plan.parcels), self.mirror().map(&changes)))
    }

    fn start_pin(
        &mut self,
        id: ChipId,
        pin: Pin,
        level: Level,
        ticket: &Ticket,
    ) -> Option<Request> {
        if let Some(emulator) = self.adapter.emulator() {
            emulator.drive(id, pin, level);
            self.monitor.change().drive(id, pin, level);
            return None;
        }
        let chip = self.board().chip(id)?;
        let name = &chip.name;
        ticket.fail(match chip.tie_of(pin) {
            Some(Tie::Adapter(spare)) => return Some(Request::SetPin(spare.clone(), level)),
            Some(tie) => format!("{name}'s {pin} is tied {} on this board.", tie.word()),
            None => format!(
                "No pin of the adapter is wired to {name}'s {pin}, as far as the board says."
            ),
        });
        None
    }

    fn wait(&mut self, duration: Duration) {
        let end = self.now() + duration;
        if self.time.is_running() && (self.adapter.emulator().is_none() || duration > IMPERCEPTIBLE)
        {
            self.schedule.pause_until(Some(end));
        } else {
            self.monitor.idle_until(end);
        }
    }

    fn darkening(&self, values: impl Fn(ChipId) -> Values) -> Edits {
        let mut edits = Edits::default();
        for ((id, chip), model) in self.board().each_chip().zip(self.mirror().bus.chips()) {
            let values = values(id);
            if values.is_complete(chip.part()) {
                edits.append(&colour::darken(id, chip, values, model));
            }
        }
        edits
    }

    fn finish(&mut self, mut reply: Reply) {
        let Some(Task { job, ticket, .. }) = self.schedule.end() else { return };
        let loss = self.adapter.take_in(&mut reply);
        let trouble = reply.trouble.take();
        match job {
            Job::Examine(examination) => self.finish_examination(examination, reply, &ticket),
            job => self.finish_transfers(job, &reply, trouble.is_some(), &ticket),
        }
        if let Some(loss) = loss {
            self.monitor.log_adapter(
                self.now(),
                format!("The adapter is lost. {loss}"),
                Some(loss),
            );
        }
        self.time.skip_to(self.mirror().wire.now());
        self.unsent.retain(|key, patch| !self.monitor.mirror().has_taken(key, patch));
        trouble.into_iter().for_each(|why| ticket.report().add_problem(Problem::Trouble(why)));
    }

    fn finish_examination(&mut self, examination: Examination, reply: Reply, ticket: &Ticket) {
        let end = self.now().max(self.adapter.emulator().map_or(Time::ZERO, Emulator::now));
        let is_tested = examination == Examination::SelfTest && reply.examined.is_some();
        let examined = reply.examined.map(|examined| *examined);
        self.monitor.follow_examination(&reply.events, examined, end, self.adapter.capabilities());
        self.read_unknown_selections(ticket);
        if let Some(test) = self.monitor.self_test().filter(|_| is_tested) {
            let answering = self.board().each_chip().filter(|(_, chip)| test.found(&chip.name));
            self.push(Job::poll(answering.map(|(id, _)| id)), ticket);
        }
    }

    fn finish_transfers(&mut self, job: Job, reply: &Reply, has_trouble: bool, ticket: &Ticket) {
        let heard = self.monitor.follow(&reply.events, &job, self.adapter.capabilities());
        reply.speed.inspect(|&speed| self.monitor.change().wire.set_speed(speed));
        // A multiplexer that did not answer has its NACK to tell of it, and a chip that cannot be
        // read alone just stays unknown.
        let is_told =
            |why: &Blocked| matches!(why, Blocked::Clash(_)) && !matches!(job, Job::Read(_));
        let clash = reply.shortfall.blocked.filter(is_told);
        let refusal =
            |clash: Blocked| format!("{} So that was not sent.", clash.explain(self.board()));
        let mut problem = heard.problem.or_else(|| clash.map(refusal).map(Problem::Failed));
        let mut report = ticket.report();
        report.unconfirmed |= heard.unconfirmed;
        match job {
            Job::Write(edits, Grouping::Together)
                if reply.shortfall.was_refused && !has_trouble =>
            {
                // The NACK may have cut off other chips' messages. Each gets its own chance.
                let again = Task::new(Job::Write(edits, Grouping::Apart), ticket);
                return self.schedule.push_first([again].into_iter());
            }
            Job::Write(edits, _) if problem.is_some() || has_trouble => self.unsent.append(&edits),
            Job::Transfer(..) => {
                report.read.extend(heard.read);
                for (chip, reg, _) in self.monitor.mirror().writes() {
                    self.unsent.withdraw((chip, reg), u8::MAX);
                }
            }
            Job::Expect(place, wanted) if let Some(&byte) = heard.read.first() => {
                report.read.push(byte);
                problem = wording::mismatch(self.board(), place, wanted, byte).map(Problem::Failed);
            }
            Job::Pin(chip, pin, level) if !has_trouble => {
                self.monitor.change().drive_by_adapter(chip, pin, level);
            }
            Job::Poll(_) => problem = None,
            _ => {}
        }
        problem.into_iter().for_each(|problem| report.add_problem(problem));
    }
}

#[cfg(test)]
mod tests {
    use ledbench_chips::Reg;

    use super::*;
    use crate::bench::clock::SystemClock;

    #[test]
    fn going_back_sends_what_was_shown_and_owes_what_was_meant() {
        let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap();
        let time = RealTime::stopped(Arc::new(SystemClock(Instant::now())));
        let mut controller = Controller::new(board, Box::new(Emulator::default()), time);
        let (pwm0, ticket) = ((ChipId(0), Reg::new(2)), Ticket::default());
        let [shown, meant] = [1, 2].map(|duty| {
            let mut values = Values::default();
            values.set(pwm0.1, Some(duty));
            Chips::from([(pwm0.0, values)])
        });
        controller.go_back(&shown, &meant, &ticket);
        assert!(controller.run(Patience::Wait) && ticket.is_done());
        assert_eq!(
            (controller.live_chips(), controller.lost().into()),
            (shown, Frame::from([(pwm0, 2)]))
        );
    }
}
