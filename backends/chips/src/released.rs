//! What only programs that were written for an earlier release need. Nothing here is used inside.

use std::time::Duration;

/// The longest that the oscillator takes to start once SLEEP is cleared.
pub const WAKE_TIME: Duration = crate::model::OSCILLATOR_START;

/// What the software reset takes.
pub const RESET_SEQUENCE: [u8; 2] = crate::model::RESET_BYTES;
