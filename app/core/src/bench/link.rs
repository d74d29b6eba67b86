//! The way to the backend: a plain call for commands, a worker thread for the window.

use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::thread;

use ledbench_backends::{Backend, Outcome, Speed, Transfer, Trouble};
use ledbench_chips::Level;

pub(super) enum Request {
    Run(Vec<Transfer>),
    SetPin(String, Level),
    SetSpeed(Speed),
}

#[derive(Default)]
pub(super) struct Reply {
    /// The transfers that were asked for.
    pub(super) batch: Vec<Transfer>,
    /// What came of those that were finished.
    pub(super) outcomes: Vec<Outcome>,
    pub(super) speed: Option<Speed>,
    pub(super) trouble: Option<Trouble>,
}

fn serve(backend: &mut dyn Backend, request: Request) -> Reply {
    match request {
        Request::Run(batch) => match backend.run(&batch) {
            Ok(outcomes) => Reply { batch, outcomes, ..Reply::default() },
            Err(e) => Reply { batch, outcomes: e.completed, trouble: Some(e.trouble), speed: None },
        },
        Request::SetPin(name, level) => {
            Reply { trouble: backend.set_pin(&name, level).err(), ..Reply::default() }
        }
        Request::SetSpeed(wanted) => match backend.set_speed(wanted) {
            Ok(speed) => Reply { speed: Some(speed), ..Reply::default() },
            Err(trouble) => Reply { trouble: Some(trouble), ..Reply::default() },
        },
    }
}

/// It carries one request at a time.
pub(super) enum Link {
    Inline { backend: Box<dyn Backend>, reply: Option<Reply> },
    Worker { requests: Sender<Request>, replies: Receiver<Reply> },
}

/// Whether to wait for a reply that is not there yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Patience {
    Wait,
    DoNotWait,
}

impl Link {
    pub(super) fn inline(backend: Box<dyn Backend>) -> Self {
        Self::Inline { backend, reply: None }
    }

    /// Moves the backend to a thread, which calls `on_reply` after each request and ends when
    /// the link is dropped.
    pub(super) fn move_to_worker(&mut self, on_reply: impl Fn() + Send + 'static) {
        let (requests, inbox) = mpsc::channel();
        let (outbox, replies) = mpsc::channel();
        match std::mem::replace(self, Self::Worker { requests, replies }) {
            Self::Inline { mut backend, .. } => {
                // If no thread can be had, the channels close and every request reports it.
                let _ = thread::Builder::new().name("bus".into()).spawn(move || {
                    for request in inbox {
                        if outbox.send(serve(backend.as_mut(), request)).is_ok() {
                            on_reply();
                        }
                    }
                });
            }
            worker => *self = worker,
        }
    }

    pub(super) fn send(&mut self, request: Request) {
        match self {
            Self::Inline { backend, reply } => *reply = Some(serve(backend.as_mut(), request)),
            // A worker that is gone is noticed when its reply is due.
            Self::Worker { requests, .. } => drop(requests.send(request)),
        }
    }

    pub(super) fn receive(&mut self, patience: Patience) -> Option<Reply> {
        let received = match (self, patience) {
            (Self::Inline { reply, .. }, _) => return reply.take(),
            (Self::Worker { replies, .. }, Patience::Wait) => replies.recv().map_err(Into::into),
            (Self::Worker { replies, .. }, Patience::DoNotWait) => replies.try_recv(),
        };
        match received {
            Ok(reply) => Some(reply),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => {
                let trouble =
                    Trouble::Disconnected("The bus thread has stopped. Connect again.".into());
                Some(Reply { trouble: Some(trouble), ..Reply::default() })
            }
        }
    }
}
