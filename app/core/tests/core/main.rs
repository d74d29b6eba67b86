//! The core through its public interface, on the emulator.
#![cfg(test)]

mod adapters;
mod bench;
mod board_files;
mod captures;
mod care;
mod cases;
mod colour;
mod doctor;
mod doctor_parts;
mod examine;
mod export;
mod fixes;
mod guessing;
mod hostile_bus;
mod identifying;
mod leds;
mod log;
mod muxes;
mod replay;
mod rig;
mod right_chip;
mod saved_state;
mod scripts;
mod seeking;
mod shows;
mod synth;
mod transcripts;
mod undo;
