//! Adapters on a serial port.

pub(crate) mod buspirate;
pub(crate) mod find;
pub(crate) mod firmata;
pub(crate) mod i2cdriver;
pub(crate) mod micropython;
pub(crate) mod port;
mod raw_repl;
mod stepwise;
pub(crate) mod sysex;
