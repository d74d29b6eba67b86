//! The one path from an action to the bus and back.
//!
//! [`Bench`] is a front over parts that each own their state: `wants` and `history` for what the
//! user has asked, `mirror` for what the chips are known to hold, and `schedule`, `adapter` and
//! `clock` for what goes on the bus when. The other files carry work from one part to the next.

mod adapter;
mod apply;
mod backdrop;
mod boards;
mod clock;
mod connection;
mod entry;
mod errand;
mod history;
mod jobs;
mod link;
mod log;
mod nack;
mod plan;
mod replay;
mod report;
mod results;
mod schedule;
mod state;
mod tape;
mod traffic;
mod transcript_facts;
mod undo;
mod view;
mod wants;
mod wording;

use std::sync::Arc;

use adapter::Adapter;
#[doc(hidden)]
pub use clock::Clock;
use clock::{RealTime, SystemClock};
pub use entry::{Entry, Origin};
use history::History;
use ledbench_backends::{Backend, Speed};
use ledbench_chips::Time;
pub use link::Closing;
pub use log::Log;
pub use replay::Replay;
#[doc(hidden)]
pub use replay::{Prepared, Preparer};
pub use report::{Problem, Report};
pub use results::LastWrite;
use results::Results;
use schedule::{Author, Job, Schedule};
#[doc(hidden)]
pub use traffic::{Symbol, Traffic, TransferId, WireTransfer};
use undo::Snapshot;
#[doc(hidden)]
pub use wants::EditId;
use wants::Wants;

use crate::action::Action;
use crate::board::Board;
use crate::master::Device;
use crate::mirror::Mirror;
pub use crate::mirror::{Presence, Seen};
use crate::platform::Instant;

/// A board on a backend.
///
/// It knows a register only once it has written or read it through the backend. A value that
/// the user asks for is first staged or queued, then under way, and in the end either in the
/// mirror or, if the chip did not take it, kept as unsent. Only the bits that were asked for are
/// changed: a register whose other bits are not known is read first.
pub struct Bench {
    board: Arc<Board>,
    wants: Wants,
    history: History<Snapshot>,
    mirror: Mirror,
    replay: Option<Replay>,
    prepared: Option<Prepared>,
    schedule: Schedule,
    adapter: Adapter,
    real_time: RealTime,
    results: Results,
    log: Option<Log>,
    /// Whose actions are being accepted.
    author: Author,
    on_reply: Option<Arc<dyn Fn() + Send + Sync>>,
}

impl Bench {
    /// Puts `board` on `backend`, and sends nothing. An emulator is given the board's chips.
    ///
    /// The backend is called on this thread, and an emulator's time is virtual, until
    /// [`Bench::go_live`].
    pub fn new(board: Board, backend: Box<dyn Backend>) -> Self {
        Self::with_clock(board, backend, Arc::new(SystemClock(Instant::now())))
    }

    /// Like [`Bench::new`], with real time from `clock`.
    #[doc(hidden)]
    pub fn with_clock(board: Board, backend: Box<dyn Backend>, clock: Arc<dyn Clock>) -> Self {
        let board = Arc::new(board);
        let mut bench = Self {
            mirror: Mirror::new(&board, Speed::STANDARD, Time::ZERO),
            board,
            wants: Wants::default(),
            history: History::default(),
            replay: None,
            prepared: None,
            schedule: Schedule::default(),
            adapter: Adapter::new(backend),
            real_time: RealTime::stopped(clock),
            results: Results::default(),
            log: None,
            author: Author::User,
            on_reply: None,
        };
        bench.fit_backend();
        bench
    }

    /// Moves the backend to a worker thread and lets time follow the wall clock.
    ///
    /// The worker calls `on_reply` whenever [`Bench::poll`] has something new to take in.
    pub fn go_live(&mut self, on_reply: impl Fn() + Send + Sync + 'static) {
        self.settle();
        self.real_time.start_at(self.now());
        let on_reply = Arc::clone(self.on_reply.insert(Arc::new(on_reply)));
        self.adapter.link.move_to_worker(move || on_reply());
    }

    /// Starts `action` and returns at once. [`Bench::poll`] sees it through.
    pub fn apply(&mut self, action: Action) {
        self.accept(action);
        self.poll();
    }

    /// Carries out `action` to its end, and says what came of it.
    pub fn perform(&mut self, action: Action) -> Report {
        self.accept(action);
        self.settle();
        self.take_report()
    }

    /// Takes the actions of `play` as those of a scene or an effect, and not as the user's edits.
    pub(crate) fn as_show<T>(&mut self, play: impl FnOnce(&mut Self) -> T) -> T {
        self.author = Author::Show;
        let result = play(self);
        self.author = Author::User;
        result
    }

    /// Starts reading every chip that is running and has a register that was never seen, and every
    /// multiplexer whose selection is not known. What a recording left unknown stays so.
    pub fn read_unknown(&mut self) {
        if self.replay.is_none() {
            self.read_unknown_selections();
            self.schedule.push(Job::read(self.mirror.unread_chips()));
        }
    }

    fn read_unknown_selections(&mut self) {
        let muxes = self.board.each_mux().map(|(id, _)| id);
        let unknown = muxes.filter(|&id| self.mirror.selection(id).is_none());
        self.schedule.push(Job::Read(unknown.map(Device::Mux).collect()));
    }

    /// The results since this was last called.
    pub fn take_report(&mut self) -> Report {
        std::mem::take(&mut self.results.report)
    }
}
