//! The core through its public interface, on the emulator.
#![cfg(test)]

mod adapters;
mod bench;
mod board_files;
mod cases;
mod colour;
mod export;
mod rig;
mod scripts;
