//! The window, clicked by name with no display, and judged by what reaches the emulator.
#![cfg(test)]

mod board;
mod colour;
#[cfg(unix)]
mod connect;
mod registers;
mod rig;
mod waveforms;
