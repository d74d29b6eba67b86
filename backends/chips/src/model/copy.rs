//! A cheap copy of a chip.

use super::Chip;
use crate::{Time, Timeline};

impl Chip {
    /// The same chip in the same state, with none of its past.
    #[doc(hidden)]
    pub fn without_timeline(&self) -> Self {
        Self { timeline: Timeline::new(self.socket, Time::ZERO, self.outputs), ..*self }
    }
}
