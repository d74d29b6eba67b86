//! Adapters on a serial port.

pub(crate) mod buspirate;
mod find;
pub(crate) mod firmata;
pub(crate) mod i2cdriver;
pub(crate) mod micropython;
mod port;
mod raw_repl;
mod stepwise;
pub(crate) mod sysex;
