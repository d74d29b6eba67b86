//! Splits a USB transfer into MPSSE commands, as FTDI's AN_108 defines them.

const WRITE_BYTES: u8 = 0x11;
const WRITE_BITS: u8 = 0x13;
const READ_BYTES: u8 = 0x20;
const READ_BITS: u8 = 0x22;
const SET_D_BANK: u8 = 0x80;
pub const READ_D_BANK: u8 = 0x81;
const SET_C_BANK: u8 = 0x82;
const READ_C_BANK: u8 = 0x83;
const SET_DIVISOR: u8 = 0x86;
pub const SEND_REPLIES: u8 = 0x87;
const DRIVE_ONLY_ZEROS: u8 = 0x9E;
/// No command, so the MPSSE answers with 0xFA and this byte.
const UNKNOWN: u8 = 0xAA;

/// Makes every pin an input.
pub const RELEASE_PINS: [u8; 6] = [SET_D_BANK, 0, 0, SET_C_BANK, 0, 0];
/// A count of bits or bytes is sent as one less.
const EIGHT_BITS: u8 = 7;

pub struct Command {
    /// What the software MPSSE takes. It clocks only bits, so pyftdi's bytes become eight each.
    pub bytes: Vec<u8>,
    /// How many bytes it answers with.
    pub replies: usize,
}

impl Command {
    pub fn take_from(stream: &mut &[u8]) -> Option<Self> {
        let opcode = *stream.split_off_first()?;
        let mut take = |count: usize| stream.split_off(..count).expect("a command was cut off");
        let byte_count = |field: &[u8]| usize::from(u16::from_le_bytes([field[0], field[1]])) + 1;
        let (operands, replies) = match opcode {
            WRITE_BYTES => {
                let count = byte_count(take(2));
                let bytes = take(count).iter().flat_map(|&byte| [WRITE_BITS, EIGHT_BITS, byte]);
                return Some(Self { bytes: bytes.collect(), replies: 0 });
            }
            READ_BYTES => {
                let count = byte_count(take(2));
                return Some(Self { bytes: [READ_BITS, EIGHT_BITS].repeat(count), replies: count });
            }
            WRITE_BITS | SET_D_BANK | SET_C_BANK | SET_DIVISOR | DRIVE_ONLY_ZEROS => (2, 0),
            READ_BITS => (1, 1),
            READ_D_BANK | READ_C_BANK => (0, 1),
            UNKNOWN => (0, 2),
            // The software MPSSE fails the test if it does not know one of these.
            _ => (0, 0),
        };
        Some(Self { bytes: [&[opcode], take(operands)].concat(), replies })
    }
}
