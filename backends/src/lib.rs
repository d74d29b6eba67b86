//! The ways ledbench reaches an I²C bus, behind one [`Backend`] trait.
//!
//! The [`Emulator`] is also an [`embedded_hal::i2c::I2c`], so a firmware driver can be tested
//! against the chip models:
//!
//! ```
//! use embedded_hal::i2c::I2c;
//! use ledbench_backends::Emulator;
//! use ledbench_chips::{Address, Channel, ChipId, Level, Part, Socket};
//!
//! let mut i2c = Emulator::new([Socket::new(Part::named("pca9633")?, Address::new(0x62)?)]);
//! i2c.write(0x62, &[0x80, 0x01, 0x05, 0xC0])?; // MODE1, MODE2, PWM0
//! i2c.write(0x62, &[0x08, 0x02])?; // LEDOUT
//!
//! let chip = i2c.chip(ChipId(0)).ok_or("no such chip")?;
//! assert_eq!(chip.waveform(Channel::new(0)).share(Level::Low), 0.75);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![cfg_attr(
    target_family = "wasm",
    allow(dead_code, clippy::disallowed_methods, reason = "a browser has only the emulator")
)]

mod adapters;
mod backend;
mod emulator;
#[cfg(not(target_family = "wasm"))]
mod ft232h;
#[doc(hidden)]
pub mod internal;
mod kernel_driver;
mod linux;
mod probing;
mod program;
mod remote;
mod serial;
mod serve;
mod shell;
mod spec;
mod speed;
mod transfer;
mod wire;

pub use adapters::{Adapter, Found, Setting, Target};
pub use backend::{Acks, Backend, BatchError, Capabilities, Trouble};
pub use emulator::{Emulator, Fault, HalError};
pub use serve::{Protocol, ProtocolError, Server};
pub use spec::{Spec, SpecError};
pub use speed::{Speed, SpeedError};
pub use transfer::{Message, Outcome, Position, Status, Transfer};
