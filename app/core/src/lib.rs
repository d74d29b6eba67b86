//! The bench behind ledbench's window and commands. It has no GUI types.
//!
//! A [`Board`](board::Board) says what is there, an [`Action`](action::Action) says what to do,
//! and a [`Bench`](bench::Bench) does it through a backend and keeps track of the result.
//!
//! ```
//! use ledbench_backends::Emulator;
//! use ledbench_chips::{Channel, ChipId};
//! use ledbench_core::{bench::Bench, board::Board, script::Script};
//!
//! let board = Board::from_chip_specs(["pca9533@0x62"])?;
//! let script = Script::parse("set U1.LS0.LED2 pwm0", "example", &board)?;
//!
//! let mut bench = Bench::new(board, Box::new(Emulator::default()));
//! for step in script.steps {
//!     bench.perform(step.action).into_result()?;
//! }
//! assert_eq!(bench.settled_lit_share(ChipId(0), Channel::new(2)), 0.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod action;
pub mod bench;
pub mod board;
pub mod capture;
pub mod colour;
pub mod doctor;
pub mod examine;
pub mod export;
pub mod files;
pub mod power;
pub mod registers;
pub mod script;

#[doc(hidden)]
pub mod internal;

mod guess;
mod light;
mod master;
mod mirror;
mod platform;
mod released;
mod reports;
mod show;
mod terminal;
mod text;
