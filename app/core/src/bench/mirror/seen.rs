//! What is known of one chip.

use ledbench_chips::{Reg, Time};

use crate::registers::Values;

/// Whether a chip answered when it was last addressed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Presence {
    /// It has not been addressed, or the adapter could not tell.
    #[default]
    Unknown,
    /// It answered.
    Present,
    /// It did not.
    Absent,
}

/// What has been seen of one chip.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Seen {
    /// Its registers. Read-only bits are as they were last read.
    pub values: Values,
    /// What should have been in the registers that read back as something else.
    pub expected: Values,
    /// Whether it answers.
    pub presence: Presence,
    /// What was written without an acknowledgement, and has not been read since.
    pub unconfirmed: Values,
    changed_at: [Option<Time>; 32],
    pub(super) knows_pointer: bool,
    /// What has been written since the last reset.
    pub(crate) written: Values,
    /// Whether a selected channel has been lit since the last reset.
    pub(crate) has_shone: bool,
    /// Whether a pin of the adapter has driven its OE or RESET.
    pub(crate) is_control_driven: bool,
    pub(super) woken_at: Option<Time>,
}

impl Seen {
    /// When a known register last took a new value.
    pub fn changed_at(&self, reg: Reg) -> Option<Time> {
        self.changed_at.get(reg.index()).copied().flatten()
    }

    pub(super) fn learn(&mut self, reg: Reg, value: u8, at: Time) {
        if let (Some(old), Some(slot)) =
            (self.values.get(reg), self.changed_at.get_mut(reg.index()))
            && old != value
        {
            *slot = Some(at);
        }
        self.values.set(reg, Some(value));
        self.unconfirmed.set(reg, None);
    }

    /// Makes a register unknown, and keeps what it held as what it should hold.
    pub(super) fn forget(&mut self, reg: Reg) {
        self.expected.set(reg, self.expected.get(reg).or(self.values.get(reg)));
        self.values.set(reg, None);
    }
}
