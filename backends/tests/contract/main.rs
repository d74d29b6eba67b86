//! Every backend against one suite, each over a stand-in for its hardware.
#![cfg(test)]

#[macro_use]
mod suite;

mod emulator;
mod ft232h;
#[cfg(target_os = "linux")]
mod linux;
