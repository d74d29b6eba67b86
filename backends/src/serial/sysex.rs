//! Firmata's framing, for both ends of the link.
//!
//! Ref: `FirmataConstants.h` of firmata/arduino 2.5.

pub(crate) const START: u8 = 0xF0;
pub(crate) const END: u8 = 0xF7;
pub(crate) const VERSION: u8 = 0xF9;
pub(crate) const PIN_MODE: u8 = 0xF4;
pub(crate) const PIN_LEVEL: u8 = 0xF5;

pub(crate) const CAPABILITY_QUERY: u8 = 0x6B;
pub(crate) const CAPABILITY_REPLY: u8 = 0x6C;
pub(crate) const TEXT: u8 = 0x71;
pub(crate) const I2C_REQUEST: u8 = 0x76;
pub(crate) const I2C_REPLY: u8 = 0x77;
pub(crate) const I2C_CONFIG: u8 = 0x78;

/// Bits of a request's mode byte.
pub(crate) const MODE_READ: u8 = 0x08;
pub(crate) const MODE_RESTART: u8 = 0x40;

/// The only sign of a NACK that the sketch ever gives.
pub(crate) const SHORT_READ: &str = "I2C: Too few bytes received";

/// A message with `head` as it is, and each of `bytes` as seven bits and then the eighth.
pub(crate) fn message(head: &[u8], bytes: &[u8]) -> Vec<u8> {
    let pairs = bytes.iter().flat_map(|byte| [byte & 0x7F, byte >> 7]);
    [START].iter().chain(head).copied().chain(pairs).chain([END]).collect()
}

pub(crate) fn unpaired(pairs: &[u8]) -> Vec<u8> {
    pairs.chunks_exact(2).map(|pair| pair[0] | pair[1] << 7).collect()
}
