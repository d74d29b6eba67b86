//! U-Boot's `i2c` command. Its numbers are hex, but for the bus.
//!
//! Ref: `cmd/i2c.c` and `drivers/i2c/i2c-uclass.c` of U-Boot 2026.07.

use ledbench_chips::Address;

use super::{Refusal, hex, hex_row};

/// `i2c md` reads this many bytes in one transfer, and starts another for more.
pub const LONGEST_READ: usize = 16;
/// What `i2c probe` prints before the addresses that answer.
const PROBE_HEADING: &str = "Valid chip addresses:";
/// What it prints before those that `SYS_I2C_NOPROBES` keeps it from.
const EXCLUDED_HEADING: &str = "Excluded chip addresses:";

/// The meaning of an error, if it is one that is known.
pub fn refusal(line: &str) -> Option<Refusal> {
    let line = line.trim();
    let reason = ["Error reading the chip", "Error writing the chip"]
        .iter()
        .find_map(|start| line.strip_prefix(start));
    if let Some(reason) = reason {
        let number = reason.trim_start_matches([':', ' ', '-']).parse();
        return Some(number.map_or(Refusal::Nack, Refusal::from_errno));
    }
    let no_bus = ["No I2C bus selected", "Failure changing bus number", "Invalid bus"];
    if no_bus.iter().any(|start| line.starts_with(start)) {
        return Some(Refusal::NoBus);
    }
    line.starts_with("Unknown command '").then_some(Refusal::NoTool)
}

/// The bytes of a row of `i2c md`. Four spaces part them from the same bytes as text.
pub fn bytes(row: &str) -> Option<Vec<u8>> {
    hex_row(row.trim_start().split("    ").next()?, 4)
}

/// The addresses in the answer to `i2c probe`.
pub fn probed(line: &str) -> Option<Vec<Address>> {
    let words = line.trim().strip_prefix(PROBE_HEADING)?.split_whitespace();
    words.map(address).collect()
}

/// The addresses that `i2c probe` says it leaves alone.
pub fn excluded(line: &str) -> Option<Vec<Address>> {
    line.trim().strip_prefix(EXCLUDED_HEADING)?.split_whitespace().map(address).collect()
}

/// A 7-bit address in hex.
pub fn address(word: &str) -> Option<Address> {
    Address::new(u8::try_from(hex(word)?).ok()?).ok()
}

/// The number and the name of the bus on a line of `i2c bus`.
pub fn bus(line: &str) -> Option<(u32, &str)> {
    let (number, name) = line.strip_prefix("Bus ")?.split_once(':')?;
    Some((number.parse().ok()?, name.split("(active").next()?.trim()))
}

/// A chip that U-Boot knows of, as `i2c bus` lists it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct KnownChip {
    /// Where it is.
    pub address: Address,
    /// Its driver's name for it. A chip that has only been spoken to has none.
    pub driver: Option<String>,
    /// How many bytes of register number a command sends it, unless the command says.
    pub offset_len: u32,
}

/// The chip on a line such as `50: eeprom@50, offset len 2, flags 0`.
pub fn known_chip(line: &str) -> Option<KnownChip> {
    let (place, rest) = line.trim().split_once(": ")?;
    let (name, rest) = rest.split_once(", offset len ")?;
    Some(KnownChip {
        address: address(place)?,
        driver: (!name.starts_with("generic_")).then(|| name.into()),
        offset_len: hex(rest.split(',').next()?)?,
    })
}
