//! The state of the bench, and the one path from an action to the bus and back.

mod apply;
mod boards;
mod clock;
mod connection;
mod history;
mod jobs;
mod link;
mod log;
mod mirror;
pub(crate) mod plan;
mod replay;
mod report;
mod results;
mod view;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use clock::WallClock;
use connection::Polling;
use history::History;
use jobs::Job;
use ledbench_backends::{Backend, Capabilities, Emulator, Speed, Trouble};
use ledbench_chips::{ChipId, Reg, Time};
pub use link::Closing;
use link::Link;
pub use log::{Entry, Log, Origin};
use mirror::Mirror;
pub(crate) use mirror::{Incident, Record};
pub use mirror::{Presence, Seen};
pub use replay::Replay;
pub use report::{Problem, Report};

use crate::action::{Action, WriteMode};
use crate::board::Board;
use crate::colour::Wish;
use crate::examine::{Progress, Scan, SelfTest};
use crate::registers::Frame;

/// A board on a backend.
///
/// It knows a register only once it has written or read it through the backend. A value that
/// the user asks for is first staged or queued, then under way, and in the end either in the
/// mirror or, if the chip did not take it, kept as unsent.
pub struct Bench {
    board: Arc<Board>,
    link: Link,
    capabilities: Capabilities,
    emulator: Option<Emulator>,
    /// `None` while time is virtual.
    wall: Option<WallClock>,
    mirror: Mirror,
    on_reply: Option<Arc<dyn Fn() + Send + Sync>>,
    fault: Option<Trouble>,
    polling: Option<Polling>,
    update_time: Option<Duration>,

    mode: WriteMode,
    verifies: bool,
    staged: Frame,
    queue: VecDeque<Job>,
    under_way: Option<Job>,
    resume_at: Option<Time>,
    unsent: Frame,

    aims: Vec<Option<Aim>>,
    history: History,
    report: Report,
    last_write: Option<LastWrite>,
    revision: u64,
    log: Option<Log>,
    replay: Option<Replay>,

    progress: Arc<Progress>,
    scan: Option<Scan>,
    self_test: Option<SelfTest>,
}

/// A fixture's last wish. It holds for as long as the duties are those that it led to.
#[derive(Debug, Clone, PartialEq)]
struct Aim {
    wish: Wish,
    duties: Vec<f64>,
}

/// The last batch that wrote a register.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LastWrite {
    /// What it wrote, in order.
    pub registers: Vec<(ChipId, Reg, u8)>,
    /// Its length on the wire.
    pub wire_bytes: usize,
}

impl Bench {
    /// Puts `board` on `backend`, and sends nothing. An emulator is given the board's chips.
    ///
    /// The backend is called on this thread, and an emulator's time is virtual, until
    /// [`Bench::go_live`].
    pub fn new(board: Board, backend: Box<dyn Backend>) -> Self {
        let emulator = backend.emulator();
        let mut bench = Self {
            board: Arc::default(),
            capabilities: backend.capabilities(),
            wall: emulator.is_none().then(|| WallClock::starting_at(Time::ZERO)),
            emulator,
            link: Link::inline(backend),
            mirror: Mirror::new(Speed::STANDARD),
            on_reply: None,
            fault: None,
            polling: None,
            update_time: None,
            mode: WriteMode::Live,
            verifies: false,
            staged: Frame::new(),
            queue: VecDeque::new(),
            under_way: None,
            resume_at: None,
            unsent: Frame::new(),
            aims: Vec::new(),
            history: History::default(),
            report: Report::default(),
            last_write: None,
            revision: 0,
            log: None,
            replay: None,
            progress: Arc::default(),
            scan: None,
            self_test: None,
        };
        bench.refit(Arc::new(board));
        bench
    }

    /// Moves the backend to a worker thread and lets time follow the wall clock.
    ///
    /// The worker calls `on_reply` whenever [`Bench::poll`] has something new to take in.
    pub fn go_live(&mut self, on_reply: impl Fn() + Send + Sync + 'static) {
        self.settle();
        self.wall = Some(WallClock::starting_at(self.now()));
        let on_reply = Arc::clone(self.on_reply.insert(Arc::new(on_reply)));
        self.link.move_to_worker(move || on_reply());
    }

    /// Carries out `action` to its end, and says what came of it.
    pub fn perform(&mut self, action: Action) -> Report {
        self.accept(action);
        self.settle();
        self.take_report()
    }

    /// Starts reading every chip that is running and has a register that was never seen. What a
    /// recording left unknown stays so.
    pub fn read_unknown(&mut self) {
        if self.replay.is_some() {
            return;
        }
        let unknown = self.board.each_chip().filter(|&(id, chip)| {
            let values = self.mirror.values(id);
            self.mirror.model(id).is_some_and(|model| model.is_running())
                && chip.part().registers().iter().any(|r| values.get(r.address).is_none())
        });
        self.queue.extend(unknown.map(|(id, _)| Job::Read(id)));
    }

    /// The results since this was last called.
    pub fn take_report(&mut self) -> Report {
        std::mem::take(&mut self.report)
    }
}
