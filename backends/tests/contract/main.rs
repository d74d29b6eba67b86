//! Every backend against one suite, each over a stand-in for its hardware.
#![cfg(test)]

#[macro_use]
mod suite;

#[cfg(unix)]
mod cable;
mod emulator;
mod ft232h;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(unix)]
mod micropython;
#[cfg(unix)]
mod noise;
#[cfg(target_os = "linux")]
mod outside;
#[cfg(target_os = "linux")]
mod remote;
#[cfg(unix)]
mod serial;
mod specs;
