//! The `i2c` command of Zephyr's shell.
//!
//! Ref: `drivers/i2c/i2c_shell.c` of Zephyr.

use super::{Call, Command, hex_address, hex_byte, hex_up_to, register_bytes};
use crate::Transfer;
use crate::shell::hex;
use crate::shell::zephyr::LONGEST_MESSAGE;

pub(super) const VERBS: [&str; 8] =
    ["direct_read", "read", "read_byte", "recover", "scan", "speed", "write", "write_byte"];

/// What `i2c VERB` does, unless it is U-Boot's, which has a number where Zephyr's names a device.
pub(super) fn read(verb: &str, operands: &[&str]) -> Option<Result<Call, String>> {
    let names_device = |word: &&str| hex(word).is_none() && !word.starts_with('$');
    let is_shared = matches!(verb, "read" | "write" | "speed");
    if !VERBS.contains(&verb) || is_shared && !operands.first().is_some_and(names_device) {
        return None;
    }
    let command = match verb {
        "recover" | "speed" => Ok(Command::Nothing),
        "scan" => Ok(Command::Scan),
        _ => transfer(verb, operands).map(|own| Command::Transfers(vec![own])),
    };
    Some(command.map(|command| Call { bus: operands.first().map(|&own| own.into()), command }))
}

fn transfer(verb: &str, operands: &[&str]) -> Result<Transfer, String> {
    Ok(match (verb, operands) {
        ("write" | "write_byte", [_, chip, first, values @ ..]) => {
            let mut data = register(first)?;
            for value in values.iter().take(LONGEST_MESSAGE - data.len()) {
                data.push(hex_byte(value)?);
            }
            Transfer::write(hex_address(chip)?, data)
        }
        ("read_byte", [_, chip, first]) => {
            Transfer::write_read(hex_address(chip)?, register(first)?, 1)
        }
        ("read", [_, chip, first, count @ ..]) if count.len() <= 1 => {
            Transfer::write_read(hex_address(chip)?, register(first)?, length(count)?)
        }
        ("direct_read", [_, chip, count @ ..]) if count.len() <= 1 => {
            Transfer::read(hex_address(chip)?, length(count)?)
        }
        _ => return Err(format!("write it like `i2c {verb} i2c0 0x62 0x08`, then any value")),
    })
}

/// A register's number takes a byte for every two digits that were typed, so `0008` is two.
fn register(word: &str) -> Result<Vec<u8>, String> {
    let digits = word.len() - word.find(['x', 'X']).map_or(0, |x| x + 1);
    Ok(register_bytes(hex_up_to(u32::MAX, word, "a register")?, digits.div_ceil(2)))
}

fn length(count: &[&str]) -> Result<usize, String> {
    let Some(count) = count.first() else { return Ok(LONGEST_MESSAGE) };
    Ok(LONGEST_MESSAGE.min(hex_up_to(0xFFFF, count, "a length")? as usize))
}
