//! What only the ledbench program needs. It is no promise to others, and changes in any release.

pub mod demo;
mod file_kind;
pub mod share;

pub use file_kind::FileKind;

pub use crate::action::kind::{Impact, Kind, Overlay};
pub use crate::bench::clock::Clock;
pub use crate::bench::replay::{Prepared, Preparer};
pub use crate::bench::ticket::Ticket;
pub use crate::bench::traffic::{Symbol, Traffic, TransferId, WireTransfer};
pub use crate::bench::work::EditId;
pub use crate::colour::led::Leds;
pub use crate::colour::saved::Saved;
pub use crate::colour::tune::Lighting;
pub use crate::doctor::lights::reservation;
pub use crate::examine::self_test::CheckKind;
pub use crate::files::guard::{Guard, Role};
pub use crate::files::line_ends::with_line_ends_of;
pub use crate::guess::{Choice, Guess};
pub use crate::reports::Dump;
pub use crate::show::walk::light_together;
pub use crate::show::{Losses, Show, Staging, as_scene, scene_from};
pub use crate::text::*;

/// Reading meters' files, and what follows from their readings.
pub mod calibration {
    pub use crate::colour::calibration::*;
}

/// Time, threads and the user's files.
pub mod platform {
    pub use crate::platform::*;
}

/// Colours as tables of register values.
pub mod table {
    pub use crate::colour::table::*;
}
