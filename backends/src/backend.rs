//! The contract that every adapter keeps. It knows nothing about LEDs.

use ledbench_chips::{Address, Level};

use crate::{Emulator, Outcome, Speed, Transfer};

/// An open I²C master. Every call returns within a deadline, and leaves the bus idle.
pub trait Backend: Send {
    /// What it is and what it can do. This does not change while it is open.
    fn capabilities(&self) -> Capabilities;

    /// Sets the bus clock as near to `wanted` as it can, and returns the clock obtained.
    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble>;

    /// Runs the transfers in order, and returns one outcome for each.
    ///
    /// A NACK ends its own transfer but not the batch, so steps that depend on each other go in
    /// separate batches.
    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError>;

    /// Drives one of [`Capabilities::spare_pins`].
    fn set_pin(&mut self, name: &str, _level: Level) -> Result<(), Trouble> {
        let adapter = self.capabilities().name;
        Err(Trouble::Unsupported(format!("The {adapter} has no spare pin called {name}.")))
    }

    /// Tries to free a bus that a chip holds low, if [`Capabilities::can_recover`].
    fn recover(&mut self) -> Result<(), Trouble> {
        let adapter = self.capabilities().name;
        Err(Trouble::Unsupported(format!("The {adapter} cannot clock a stuck bus free.")))
    }

    /// What it has found out since it was last asked, beyond [`Capabilities::warnings`]. Each
    /// sentence is given once.
    fn take_warnings(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// The virtual board behind it, if there is no real one. Only there can chips be added,
    /// buttons pressed and time skipped.
    fn emulator(&self) -> Option<Emulator> {
        None
    }
}

/// How much an adapter can say about acknowledgements.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Acks {
    /// It can name the byte that was refused.
    EachByte,
    /// It can say that a transfer was refused, but not always where.
    EachTransfer,
    /// It cannot confirm a write.
    ReadsOnly,
}

/// What an adapter can do. Callers work within it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capabilities {
    /// What to call it in a sentence.
    pub name: String,
    /// The bus clocks worth offering; none if the clock is out of its hands.
    pub speeds: Vec<Speed>,
    /// The most data bytes in one message.
    pub longest_message: usize,
    /// The most messages that it joins with repeated STARTs, whatever their kind. Every adapter
    /// can also do a one-byte write followed by a read of the same address.
    pub most_messages: usize,
    /// How much it can say about acknowledgements.
    pub acks: Acks,
    /// Whether an empty write is known to go out as an address and nothing more. If not, the backend
    /// reads one byte in its place.
    pub sends_address_alone: bool,
    /// The pins that it has free for OE and RESET.
    pub spare_pins: Vec<String>,
    /// Whether nothing more of a transfer goes out after a NACK.
    pub stops_at_nack: bool,
    /// Whether it holds SCL low in mid-transfer while it waits for the computer.
    pub holds_clock: bool,
    /// Whether [`Backend::recover`] works.
    pub can_recover: bool,
    /// What its user should know about this very adapter, a sentence each.
    pub warnings: Vec<String>,
}

impl Capabilities {
    /// An adapter with the three usual speeds, no limits and no spare pins.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            speeds: vec![Speed::STANDARD, Speed::FAST, Speed::FAST_PLUS],
            longest_message: usize::MAX,
            most_messages: usize::MAX,
            acks: Acks::EachByte,
            sends_address_alone: true,
            spare_pins: Vec::new(),
            stops_at_nack: true,
            holds_clock: false,
            can_recover: false,
            warnings: Vec::new(),
        }
    }

    /// The transfer that shows whether a device is at `address`, and sends it no data byte.
    pub fn probe(&self, address: Address) -> Transfer {
        if self.probes_by_reading() {
            Transfer::read(address, 1)
        } else {
            Transfer::write(address, [])
        }
    }

    /// Whether a [probe](Self::probe) is a read, which misses what answers only writes.
    pub fn probes_by_reading(&self) -> bool {
        !self.sends_address_alone || self.acks == Acks::ReadsOnly
    }
}

/// A fault of the adapter or the wires, as opposed to a chip that says no.
///
/// Each text says what happened and what to try.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Trouble {
    /// The adapter is gone, silent or talking nonsense, or could not be opened. It has to be
    /// opened again.
    #[error("{0}")]
    Disconnected(String),
    /// The wires are at fault, as with a line held low. The link is still good.
    #[error("{0}")]
    Bus(String),
    /// The request is beyond this adapter. The link is still good.
    #[error("{0}")]
    Unsupported(String),
}

/// Trouble in the middle of a batch.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{trouble}")]
pub struct BatchError {
    /// The outcomes of the transfers that were finished before it.
    pub completed: Vec<Outcome>,
    /// What went wrong.
    pub trouble: Trouble,
}

impl BatchError {
    /// Runs a batch one transfer at a time, and keeps what was finished before any trouble.
    pub(crate) fn collect(
        outcomes: impl IntoIterator<Item = Result<Outcome, Trouble>>,
    ) -> Result<Vec<Outcome>, Self> {
        let mut completed = Vec::new();
        for outcome in outcomes {
            match outcome {
                Ok(outcome) => completed.push(outcome),
                Err(trouble) => return Err(Self { completed, trouble }),
            }
        }
        Ok(completed)
    }
}

impl From<Trouble> for BatchError {
    fn from(trouble: Trouble) -> Self {
        Self { completed: Vec::new(), trouble }
    }
}
