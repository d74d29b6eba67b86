//! The window, clicked by name with no display, and judged by what reaches the emulator.
#![cfg(test)]

mod board;
mod colour;
mod registers;
mod rig;
mod waveforms;
