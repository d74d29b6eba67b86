//! The backend in use: what it can do, and how it is faring.

use std::sync::Arc;
use std::time::Duration;

use ledbench_backends::{Backend, Capabilities, Emulator, Speed, Trouble};

use super::link::{Closing, Link, Patience, Reply, Request};
use crate::master::Event;

pub(super) struct Adapter {
    link: Link,
    capabilities: Capabilities,
    emulator: Option<Emulator>,
    speed: Speed,
    fault: Option<Trouble>,
    update_time: Option<Duration>,
    /// The warnings that it gave after opening, until the user is told.
    new_warnings: Vec<String>,
    /// What the worker calls after each request, if there is a worker.
    on_reply: Option<Arc<dyn Fn() + Send + Sync>>,
}

impl Adapter {
    pub(super) fn new(backend: Box<dyn Backend>) -> Self {
        Self {
            capabilities: backend.capabilities(),
            emulator: backend.emulator(),
            link: Link::inline(backend),
            speed: Speed::STANDARD,
            fault: None,
            update_time: None,
            new_warnings: Vec::new(),
            on_reply: None,
        }
    }

    pub(super) fn go_live(&mut self, on_reply: Arc<dyn Fn() + Send + Sync>) {
        self.on_reply = Some(Arc::clone(&on_reply));
        self.link.move_to_worker(move || on_reply());
    }

    /// Moves to `backend`, on a worker if this one was.
    pub(super) fn replace(&mut self, backend: Box<dyn Backend>) {
        let old = std::mem::replace(self, Self::new(backend));
        old.on_reply.into_iter().for_each(|on_reply| self.go_live(on_reply));
    }

    pub(super) fn close(&mut self) -> Closing {
        self.fault = Some(Trouble::Disconnected("No adapter is connected.".into()));
        self.link.close()
    }

    pub(super) fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    pub(super) fn emulator(&self) -> Option<&Emulator> {
        self.emulator.as_ref()
    }

    /// The bus clock that it reported. A recording has its own.
    pub(super) fn speed(&self) -> Speed {
        self.speed
    }

    pub(super) fn fault(&self) -> Option<&Trouble> {
        self.fault.as_ref()
    }

    pub(super) fn is_lost(&self) -> bool {
        matches!(self.fault, Some(Trouble::Disconnected(_)))
    }

    pub(super) fn update_time(&self) -> Option<Duration> {
        self.update_time
    }

    pub(super) fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.new_warnings)
    }

    pub(super) fn send(&mut self, request: Request) {
        self.link.send(request);
    }

    pub(super) fn receive(&mut self, patience: Patience) -> Option<Reply> {
        self.link.receive(patience)
    }

    /// Notes what `reply` says of the link, and returns the cause if the adapter has just been
    /// lost. From then on, every reply gives that cause.
    pub(super) fn take_in(&mut self, reply: &mut Reply) -> Option<Trouble> {
        let was_lost = self.is_lost();
        if let Some(Trouble::Disconnected(_)) = reply.trouble {
            // A port that is held open comes back under another name.
            drop(self.link.close());
            reply.trouble = self.fault.clone().filter(|_| was_lost).or(reply.trouble.take());
        }
        let has_sent = reply.events.iter().any(|event| matches!(event, Event::Sent(..)));
        match &reply.trouble {
            Some(Trouble::Unsupported(_)) => {}
            None if !has_sent && !reply.has_freed_bus => {}
            trouble => self.fault.clone_from(trouble),
        }
        self.capabilities.warnings.extend_from_slice(&reply.warnings);
        self.new_warnings.append(&mut reply.warnings);
        self.speed = reply.speed.unwrap_or(self.speed);
        if let Some(took) = reply.took.filter(|_| has_sent && reply.trouble.is_none()) {
            self.update_time = Some(self.update_time.map_or(took, |old| (old * 3 + took) / 4));
        }
        self.fault.clone().filter(|_| self.is_lost() && !was_lost)
    }
}
