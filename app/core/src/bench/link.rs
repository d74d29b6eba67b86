//! The way to the backend: a plain call for commands, a worker thread for the window.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use ledbench_backends::{Backend, Outcome, Speed, Transfer, Trouble};
use ledbench_chips::Level;

use crate::board::Board;
use crate::examine::{Examination, Examined, Probe, Progress};
use crate::platform::{IS_BROWSER, Instant};

pub(super) enum Request {
    Run(Vec<Transfer>),
    /// The same, and timed.
    Update(Vec<Transfer>),
    SetPin(String, Level),
    SetSpeed(Speed),
    Recover,
    Examine {
        examination: Examination,
        board: Arc<Board>,
        progress: Arc<Progress>,
    },
}

#[derive(Default)]
pub(super) struct Reply {
    /// The transfers that were asked for.
    pub(super) batch: Vec<Transfer>,
    /// What came of those that were finished.
    pub(super) outcomes: Vec<Outcome>,
    pub(super) speed: Option<Speed>,
    pub(super) trouble: Option<Trouble>,
    /// How long an update took.
    pub(super) took: Option<Duration>,
    pub(super) has_freed_bus: bool,
    pub(super) examined: Option<Box<Examined>>,
    /// What the backend found out meanwhile.
    pub(super) warnings: Vec<String>,
}

fn serve(backend: &mut dyn Backend, request: Request) -> Reply {
    let reply = carry_out(backend, request);
    Reply { warnings: backend.take_warnings(), ..reply }
}

fn carry_out(backend: &mut dyn Backend, request: Request) -> Reply {
    match request {
        Request::Update(batch) => {
            let started = Instant::now();
            let reply = carry_out(backend, Request::Run(batch));
            Reply { took: Some(started.elapsed()), ..reply }
        }
        Request::Run(batch) => match backend.run(&batch) {
            Ok(outcomes) => Reply { batch, outcomes, ..Reply::default() },
            Err(e) => {
                Reply { batch, outcomes: e.completed, trouble: Some(e.trouble), ..Reply::default() }
            }
        },
        Request::SetPin(name, level) => {
            Reply { trouble: backend.set_pin(&name, level).err(), ..Reply::default() }
        }
        Request::SetSpeed(wanted) => match backend.set_speed(wanted) {
            Ok(speed) => Reply { speed: Some(speed), ..Reply::default() },
            Err(trouble) => Reply { trouble: Some(trouble), ..Reply::default() },
        },
        Request::Examine { examination, board, progress } => {
            let mut probe = Probe::new(backend, &progress);
            let result = examination.run(&mut probe, &board);
            let (batch, outcomes) = probe.into_traffic();
            let (examined, trouble) =
                result.map_or_else(|t| (None, Some(t)), |e| (Some(e.into()), None));
            Reply { batch, outcomes, examined, trouble, ..Reply::default() }
        }
        Request::Recover => {
            let trouble = backend.recover().err();
            Reply { has_freed_bus: trouble.is_none(), trouble, ..Reply::default() }
        }
    }
}

/// A backend that is being closed.
#[derive(Debug)]
pub struct Closing(Option<JoinHandle<()>>);

impl Closing {
    /// Waits until its port is free.
    pub fn wait(self) {
        let _ = self.0.map(JoinHandle::join);
    }
}

/// It carries one request at a time.
pub(super) enum Link {
    Inline { backend: Box<dyn Backend>, reply: Option<Reply> },
    Worker { requests: Sender<Request>, replies: Receiver<Reply>, thread: Option<JoinHandle<()>> },
    Closed,
}

/// Whether to wait for a reply that is not there yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Patience {
    Wait,
    Until(Instant),
    DoNotWait,
}

impl Link {
    pub(super) fn inline(backend: Box<dyn Backend>) -> Self {
        Self::Inline { backend, reply: None }
    }

    /// Moves the backend to a thread, which calls `on_reply` after each request and ends when
    /// the link is dropped. A browser has no thread to move it to, and no backend that waits.
    pub(super) fn move_to_worker(&mut self, on_reply: impl Fn() + Send + 'static) {
        if IS_BROWSER {
            return;
        }
        let (requests, inbox) = mpsc::channel();
        let (outbox, replies) = mpsc::channel();
        *self = match std::mem::replace(self, Self::Closed) {
            Self::Inline { mut backend, .. } => {
                // If no thread can be had, the channels close and every request reports it.
                let thread = thread::Builder::new().name("bus".into()).spawn(move || {
                    for request in inbox {
                        if outbox.send(serve(backend.as_mut(), request)).is_ok() {
                            on_reply();
                        }
                    }
                });
                Self::Worker { requests, replies, thread: thread.ok() }
            }
            other => other,
        };
    }

    pub(super) fn close(&mut self) -> Closing {
        match std::mem::replace(self, Self::Closed) {
            Self::Worker { thread, .. } => Closing(thread),
            _ => Closing(None),
        }
    }

    pub(super) fn send(&mut self, request: Request) {
        match self {
            Self::Inline { backend, reply } => *reply = Some(serve(backend.as_mut(), request)),
            // A worker that is gone is noticed when its reply is due.
            Self::Worker { requests, .. } => drop(requests.send(request)),
            Self::Closed => {}
        }
    }

    pub(super) fn receive(&mut self, patience: Patience) -> Option<Reply> {
        let received = match (self, patience) {
            (Self::Inline { reply, .. }, _) => return reply.take(),
            (Self::Worker { replies, .. }, Patience::Wait) => replies.recv().map_err(Into::into),
            (Self::Worker { replies, .. }, Patience::DoNotWait) => {
                replies.recv_timeout(Duration::ZERO)
            }
            (Self::Worker { replies, .. }, Patience::Until(deadline)) => {
                replies.recv_timeout(deadline.saturating_duration_since(Instant::now()))
            }
            (Self::Closed, _) => Err(RecvTimeoutError::Disconnected),
        };
        match received {
            Ok(reply) => Some(reply),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                let trouble = Trouble::Disconnected("No adapter is connected.".into());
                Some(Reply { trouble: Some(trouble), ..Reply::default() })
            }
        }
    }
}
