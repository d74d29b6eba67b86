//! The refusal that other systems get.

use std::io;
use std::process::Command;

use crate::Device;

/// A running program, which this system cannot have.
#[derive(Debug)]
pub enum Process {}

impl Process {
    /// Refuses.
    pub fn spawn(_: Command, _: impl Device) -> io::Result<Self> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "that needs Linux on x86-64 or ARM64"))
    }

    /// Cannot be called.
    pub fn exit_status(&mut self) -> Option<u8> {
        match *self {}
    }

    /// Cannot be called.
    pub fn stop(&self) {
        match *self {}
    }
}
