//! Why an LED is dark, wrong or hot, and what mends it.

mod bus;
mod case;
mod clashes;
mod darkness;
pub(crate) mod lights;
mod limits;
mod muxes;
mod patient;
mod piles;
mod reasons;
mod set_up;
mod side_effects;
mod stage;
mod step;
mod traffic;
mod trial;

pub use case::Case;
pub(crate) use case::Source;
use ledbench_chips::{Address, Channel, ChipId, Reg};
pub use lights::Lights;
use patient::Patient;
pub(crate) use step::Step;

pub use crate::mirror::{Code, Severity};
#[allow(deprecated)]
pub use crate::released::{findings, why_dark};

/// One cause.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub code: Code,
    /// How much it matters.
    pub severity: Severity,
    /// The chip that it is about.
    pub chip: ChipId,
    /// That chip's address.
    pub address: Address,
    /// The channels that it touches; none if it is about the chip as a whole.
    pub channels: Vec<Channel>,
    /// The cause, and what the fix does to other LEDs or to an address register.
    pub message: String,
    /// Script lines that mended it on a copy of the model, and raised no new fault there; none
    /// if there are no such lines.
    pub fix: Vec<String>,
    /// What those lines do. Until the fix has had its trial, the steps that are to be tried.
    pub(crate) steps: Vec<Step>,
    subject: Subject,
}

/// What tells a finding from the others of its chip that have the same code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Subject {
    Chip,
    Register(Reg),
    /// An address that is not held in a register.
    Address(Address),
    Generator,
    /// What the pins do while OE is high.
    DisabledLevel,
    /// The adapter's pin that OE is wired to.
    AdapterPin,
}

impl Finding {
    /// Whether it is more than a note.
    pub fn is_fault(&self) -> bool {
        self.severity != Severity::Note
    }
}
