//! The way to the backend: a plain call for commands, a worker thread for the window.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use ledbench_backends::{Backend, Capabilities, Emulator, Speed, Transfer, Trouble};
use ledbench_chips::Level;

use super::errand::{Errand, Shortfall};
use crate::board::Board;
use crate::examine::{Examination, Examined};
use crate::master::{Event, Map, Probe, Progress};
use crate::platform::{IS_BROWSER, Instant};

pub(super) enum Request {
    /// A transfer that the user typed, for whoever hears it.
    Raw(Transfer),
    Errand(Errand, Map),
    SetPin(String, Level),
    SetSpeed(Speed),
    Recover,
    Examine {
        examination: Examination,
        board: Arc<Board>,
        map: Map,
        progress: Arc<Progress>,
    },
}

#[derive(Default)]
pub(super) struct Reply {
    pub(super) events: Vec<Event>,
    pub(super) shortfall: Shortfall,
    pub(super) speed: Option<Speed>,
    pub(super) trouble: Option<Trouble>,
    /// How long an update took.
    pub(super) took: Option<Duration>,
    pub(super) has_freed_bus: bool,
    pub(super) examined: Option<Box<Examined>>,
    /// What the backend found out meanwhile.
    pub(super) warnings: Vec<String>,
}

/// A backend, and what need be asked of it only once.
pub(super) struct Server {
    backend: Box<dyn Backend>,
    limits: Capabilities,
    emulator: Option<Emulator>,
}

impl Server {
    fn serve(&mut self, request: Request) -> Reply {
        let (mut reply, unwatched) = (Reply::default(), Progress::default());
        let result = match request {
            Request::Raw(transfer) => self
                .probe(&unwatched, &mut reply.events, |probe| probe.send(vec![transfer]).map(drop)),
            Request::Errand(errand, map) => {
                let started = matches!(errand, Errand::Write(_)).then(Instant::now);
                let run = |probe: &mut Probe| errand.run(probe, map, &mut reply.shortfall);
                let result = self.probe(&unwatched, &mut reply.events, run);
                reply.took = started.map(|started| started.elapsed());
                result
            }
            Request::SetPin(name, level) => self.backend.set_pin(&name, level),
            Request::SetSpeed(wanted) => {
                self.backend.set_speed(wanted).map(|speed| reply.speed = Some(speed))
            }
            Request::Examine { examination, board, map, progress } => self
                .probe(&progress, &mut reply.events, |probe| examination.run(probe, &board, map))
                .map(|examined| reply.examined = Some(examined.into())),
            Request::Recover => self.backend.recover().map(|()| reply.has_freed_bus = true),
        };
        Reply { trouble: result.err(), warnings: self.backend.take_warnings(), ..reply }
    }

    /// Does `work`, and leaves its transfers in `events`.
    fn probe<T>(
        &mut self,
        progress: &Progress,
        events: &mut Vec<Event>,
        work: impl FnOnce(&mut Probe) -> T,
    ) -> T {
        let Self { backend, limits, emulator } = self;
        let mut probe = Probe::new(backend.as_mut(), limits, emulator.as_ref(), progress);
        let result = work(&mut probe);
        *events = probe.into_events();
        result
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
    Inline { server: Box<Server>, reply: Option<Reply> },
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
        let (limits, emulator) = (backend.capabilities(), backend.emulator());
        Self::Inline { server: Box::new(Server { backend, limits, emulator }), reply: None }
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
            Self::Inline { mut server, .. } => {
                // If no thread can be had, the channels close and every request reports it.
                let thread = thread::Builder::new().name("bus".into()).spawn(move || {
                    for request in inbox {
                        if outbox.send(server.serve(request)).is_ok() {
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
            Self::Inline { server, reply } => *reply = Some(server.serve(request)),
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
