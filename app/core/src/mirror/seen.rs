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
    /// What was known when it stopped answering. It may have lost power since.
    pub(super) before_silence: Values,
    /// Whether it is to be read once it answers again.
    pub(super) has_been_silent: bool,
    changed_at: Vec<Option<Time>>,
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
        if self.values.get(reg).is_some_and(|old| old != value) {
            self.changed_at.resize(self.changed_at.len().max(reg.index() + 1), None);
            self.changed_at[reg.index()] = Some(at);
        }
        self.values.set(reg, Some(value));
        self.before_silence.set(reg, None);
        self.unconfirmed.set(reg, None);
    }

    /// What a register should hold.
    pub(super) fn wanted(&self, reg: Reg) -> Option<u8> {
        self.expected.get(reg).or(self.values.get(reg)).or(self.before_silence.get(reg))
    }

    /// Makes every register unknown, since a chip that does not answer may have lost power.
    pub(super) fn fall_silent(&mut self) {
        self.before_silence = std::mem::take(&mut self.values).or(self.before_silence);
        (self.has_been_silent, self.knows_pointer) = (true, false);
    }

    /// Makes a register unknown, and keeps what it held as what it should hold.
    pub(super) fn forget(&mut self, reg: Reg) {
        self.expected.set(reg, self.wanted(reg));
        self.values.set(reg, None);
        self.before_silence.set(reg, None);
    }
}
