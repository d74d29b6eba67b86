//! The bus master: it sends, keeps a record, and finds the way through the multiplexers.
//!
//! Whatever ledbench plans for a device of the board goes through a [`Router`], which lets it out
//! only when the [`Map`] shows that no other device would take it.

mod map;
mod probe;
mod reads;
mod router;

pub(crate) use map::{Clash, Device, Map, Payload, Target};
pub use probe::Progress;
pub(crate) use probe::{Event, Probe};
pub(crate) use router::{Blocked, Look, Router};
