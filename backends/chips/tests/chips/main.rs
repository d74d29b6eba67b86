//! The model against the data sheets, two dumps of a real chip, and a tick-by-tick counter.
#![cfg(test)]

mod addressing;
mod control_byte;
mod multiplexers;
mod outputs;
mod relatives;
mod rig;
mod tables;
mod tick_counter;
