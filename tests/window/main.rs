//! The window, clicked by name with no display, and judged by what reaches the emulator.
#![cfg(test)]

mod board;
mod board_edits;
mod bring_up;
mod bus_lanes;
mod care;
mod colour;
#[cfg(unix)]
mod connect;
mod files;
mod forms;
mod habits;
mod leds;
mod links;
mod moments;
mod muxes;
mod overlays;
#[cfg(target_os = "linux")]
mod program;
mod recording;
mod registers;
mod relatives;
mod rig;
mod scan;
mod scenes;
#[path = "../../app/core/tests/core/synth.rs"]
mod synth;
mod tickets;
mod tuning;
mod warnings;
mod waveforms;
mod work;
