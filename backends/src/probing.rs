//! Keeps empty writes from an adapter that might put a data byte in them.

use ledbench_chips::Level;

use crate::{Backend, BatchError, Capabilities, Message, Outcome, Speed, Transfer, Trouble};

/// `backend`, made to read one byte in place of an empty write unless it
/// [sends an address alone](Capabilities::sends_address_alone).
pub(crate) fn guarded(backend: impl Backend + 'static) -> Box<dyn Backend> {
    let capabilities = backend.capabilities();
    if capabilities.sends_address_alone {
        return Box::new(backend);
    }
    Box::new(Reading { backend, capabilities, has_warned: false, warning: None })
}

struct Reading<B> {
    backend: B,
    capabilities: Capabilities,
    has_warned: bool,
    warning: Option<String>,
}

fn has_empty_write(transfer: &Transfer) -> bool {
    let is_empty_write = |m: &Message| matches!(m, Message::Write { data, .. } if data.is_empty());
    transfer.messages.iter().any(is_empty_write)
}

impl<B> Reading<B> {
    /// What to send for `transfer`. Nothing can stand in for an empty write among other messages.
    fn replacement(&mut self, transfer: &Transfer) -> Option<Transfer> {
        if !has_empty_write(transfer) {
            return Some(transfer.clone());
        }
        let [only] = &transfer.messages[..] else { return None };
        if !std::mem::replace(&mut self.has_warned, true) {
            self.warning = Some(format!("{}, so one byte is read in its place.", self.reason()));
        }
        Some(self.capabilities.probe(only.address()))
    }

    fn reason(&self) -> String {
        format!("The {} is not known to keep an empty write empty", self.capabilities.name)
    }
}

impl<B: Backend> Backend for Reading<B> {
    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        let sent: Vec<_> = batch.iter().map_while(|transfer| self.replacement(transfer)).collect();
        let (mut completed, trouble) = match self.backend.run(&sent) {
            Ok(outcomes) if sent.len() == batch.len() => (outcomes, None),
            Ok(outcomes) => {
                let why = format!("{}. Leave it out of the transfer.", self.reason());
                (outcomes, Some(Trouble::Unsupported(why)))
            }
            Err(error) => (error.completed, Some(error.trouble)),
        };
        for (outcome, transfer) in completed.iter_mut().zip(batch) {
            outcome.read.truncate(transfer.read_len());
        }
        match trouble {
            Some(trouble) => Err(BatchError { completed, trouble }),
            None => Ok(completed),
        }
    }

    fn take_warnings(&mut self) -> Vec<String> {
        self.warning.take().into_iter().chain(self.backend.take_warnings()).collect()
    }

    fn capabilities(&self) -> Capabilities {
        self.capabilities.clone()
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        self.backend.set_speed(wanted)
    }

    fn set_pin(&mut self, name: &str, level: Level) -> Result<(), Trouble> {
        self.backend.set_pin(name, level)
    }

    fn recover(&mut self) -> Result<(), Trouble> {
        self.backend.recover()
    }
}
