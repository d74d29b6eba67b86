//! The backend in use: what it can do, and how it is faring.

use std::time::Duration;

use ledbench_backends::{Backend, Capabilities, Emulator, Speed, Trouble};

use super::link::{Link, Reply};

pub(super) struct Adapter {
    pub(super) link: Link,
    pub(super) capabilities: Capabilities,
    pub(super) emulator: Option<Emulator>,
    /// The bus clock that it reported. A recording has its own.
    pub(super) speed: Speed,
    pub(super) fault: Option<Trouble>,
    pub(super) update_time: Option<Duration>,
    /// The warnings that it gave after opening, until the user is told.
    pub(super) new_warnings: Vec<String>,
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
        }
    }

    pub(super) fn is_lost(&self) -> bool {
        matches!(self.fault, Some(Trouble::Disconnected(_)))
    }

    /// Notes what `reply` says of the link. Once the adapter is lost, every reply gives the first
    /// cause.
    pub(super) fn take_in(&mut self, reply: &mut Reply) {
        if let Some(lost @ Trouble::Disconnected(_)) = &mut reply.trouble {
            // A port that is held open comes back under another name.
            drop(self.link.close());
            if let Some(first @ Trouble::Disconnected(_)) = &self.fault {
                lost.clone_from(first);
            }
        }
        match &reply.trouble {
            Some(Trouble::Unsupported(_)) => {}
            None if reply.events.is_empty() && !reply.has_freed_bus => {}
            trouble => self.fault.clone_from(trouble),
        }
        self.capabilities.warnings.extend_from_slice(&reply.warnings);
        self.new_warnings.append(&mut reply.warnings);
        self.speed = reply.speed.unwrap_or(self.speed);
        if let Some(took) =
            reply.took.filter(|_| reply.trouble.is_none() && !reply.events.is_empty())
        {
            self.update_time = Some(self.update_time.map_or(took, |old| (old * 3 + took) / 4));
        }
    }
}
