//! NXP's PCA9633, PCA9634, PCA9622, PCA9532 and PCA9533 LED drivers, their relatives and I²C
//! multiplexers, as data and as a model.
//!
//! A [`Part`] is a table of registers and limits. A [`Chip`] is a state machine fed with bus
//! events, and a [`Bus`] wires several together. Each pin's [`Waveform`] is a formula, so
//! questions about ten seconds cost the same as questions about ten microseconds.
//!
//! ```
//! use ledbench_chips::{Address, Channel, Chip, Direction, Level, Part, Socket, Time};
//!
//! let address = Address::new(0x62)?;
//! let mut chip = Chip::new(Socket::new(Part::named("pca9633")?, address));
//!
//! // Wake it, set PWM0 to 64, and give LED0 to its PWM.
//! for bytes in [[0x00, 0x01], [0x02, 0x40], [0x08, 0x02]] {
//!     chip.start(address, Direction::Write, Time::ZERO);
//!     for byte in bytes {
//!         chip.write(byte, Time::ZERO);
//!     }
//!     chip.stop(Time::ZERO);
//! }
//! assert_eq!(chip.waveform(Channel::new(0)).share(Level::Low), 0.25);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod address;
mod bus;
mod ids;
mod layout;
mod model;
mod mux;
mod part;
mod register_file;
mod released;
mod time;
mod timeline;
mod waveform;
mod wiring;

pub use address::{Address, AddressError};
pub use bus::Bus;
pub use ids::{Channel, ChipId, Generator, Reg};
pub use layout::{Branch, Layout, MuxId, MuxSocket};
pub use model::{Ack, Assumption, Chip, Direction, Pin, Socket};
pub use mux::{Mux, MuxPart};
pub use part::{
    Access, Binding, Bits, Choice, DutyScale, Field, FieldKind, FieldWrite, LinuxDriver, Part,
    PartError, Ratings, Register, Role, Selector, Stage, Switch, Thermal, Unmodelled,
};
pub use register_file::RegisterFile;
#[allow(deprecated)]
pub use released::{Family, RESET_SEQUENCE, WAKE_TIME, mode1, mode2};
pub use time::{ClockScale, Time};
pub use timeline::{Span, Timeline};
pub use waveform::{Level, Stroke, Waveform};
pub use wiring::{Load, Wiring};

/// What only the ledbench program needs. It is no promise to others, and changes in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::part::{MOST_REGISTERS, current_gain};
}
