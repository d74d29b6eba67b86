//! What the I²C commands of a board's shell look like, and what they print.
//!
//! The `ssh:` and `console:` backends type these commands, and the reader of transcripts reads them.

pub mod commands;
pub mod i2c_tools;
pub mod reply;
pub mod screen;
pub mod uboot;
pub mod words;
pub mod zephyr;

/// Why a command did not do its transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// A byte was not acknowledged.
    Nack,
    /// A driver holds the address.
    Held,
    /// The user may not open the bus.
    NoPermission,
    /// There is no such bus.
    NoBus,
    /// There is no such command.
    NoTool,
    /// The bus timed out or stayed busy.
    Stalled,
    /// Another master won the bus, or noise made it seem so.
    LostArbitration,
    /// The driver calls the transfer invalid, as some do when its address changes.
    Invalid,
    /// The command or the driver cannot do such a transfer.
    Unsupported,
}

impl Refusal {
    /// The meaning of a driver's error number. Linux and U-Boot number their errors alike.
    pub fn from_errno(number: u32) -> Self {
        match number {
            11 => Self::LostArbitration,
            16 | 62 | 110 => Self::Stalled,
            22 => Self::Invalid,
            // Drivers disagree: EIO, ENXIO, ENODEV, ECOMM, EREMOTEIO, and plain 1 in old ones.
            1 | 5 | 6 | 19 | 70 | 121 => Self::Nack,
            _ => Self::Unsupported,
        }
    }
}

/// A number in hex, with or without `0x`.
pub fn hex(word: &str) -> Option<u32> {
    let digits = word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")).unwrap_or(word);
    let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u32::from_str_radix(digits, 16).ok().filter(|_| is_hex)
}

/// The bytes of a row such as `0012: 00 80 c3`, whose offset has at least `offset_digits` digits.
fn hex_row(row: &str, offset_digits: usize) -> Option<Vec<u8>> {
    let (offset, cells) = row.trim().split_once(": ")?;
    hex(offset).filter(|_| offset.len() >= offset_digits)?;
    let byte = |cell: &str| hex(cell).filter(|_| cell.len() == 2).map(|value| value as u8);
    cells.split_whitespace().map(byte).collect()
}
