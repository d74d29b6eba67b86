//! U-Boot's `i2c` command.
//!
//! Ref: `cmd/i2c.c` of U-Boot, as built with the driver model.

use std::collections::BTreeMap;

use ledbench_chips::Address;

use super::{Call, Command, hex_address, hex_byte, hex_up_to, register_bytes};
use crate::Transfer;
use crate::shell::uboot::LONGEST_READ;
use crate::shell::words::excerpt;

#[rustfmt::skip]
pub(super) const VERBS: [&str; 14] = [
    "bus", "crc32", "dev", "flags", "loop", "md", "mm", "mw", "nm", "olen", "probe", "read",
    "reset", "write",
];

/// What messages call the bus that is in use until `i2c dev` names one.
const FIRST_BUS: &str = "default";
const MOST_BYTES: u32 = 0x1000;

/// What U-Boot remembers from one command to the next.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct State {
    bus: Option<u32>,
    /// The bus before the last command, which stays if that command fails.
    earlier_bus: Option<u32>,
    /// The bytes in a register's number, for each chip that has been given a `.0` or the like.
    widths: BTreeMap<(Option<u32>, Address), usize>,
    read_length: Option<u32>,
}

impl State {
    pub(super) fn read(&mut self, verb: &str, operands: &[&str]) -> Result<Call, String> {
        self.earlier_bus = self.bus;
        let command = match (verb, operands) {
            ("dev", [bus]) => {
                let refusal = |_| format!("`{}` is not the number of a bus", excerpt(bus));
                self.bus = Some(bus.parse().map_err(refusal)?);
                Command::Nothing
            }
            ("olen", [chip, width]) => {
                let width = hex_up_to(4, width, "an offset length")?;
                self.widths.insert((self.bus, hex_address(chip)?), width as usize);
                Command::Nothing
            }
            ("bus" | "dev" | "flags" | "olen" | "reset" | "speed", _) => Command::Nothing,
            ("probe", _) => Command::Scan,
            ("md", [chip, register, length @ ..]) if length.len() <= 1 => Command::Transfers(
                self.md(hex_address(chip)?, register, length.first().copied())?,
            ),
            ("mw", [chip, register, value, count @ ..]) if count.len() <= 1 => {
                let (chip, value) = (hex_address(chip)?, hex_byte(value)?);
                let (first, width) = self.register(chip, register)?;
                let count =
                    count.first().map_or(Ok(1), |own| hex_up_to(MOST_BYTES, own, "a count"));
                let write = |reg| [register_bytes(reg, width), vec![value]].concat();
                let registers = first..first + count?;
                Command::Transfers(registers.map(|reg| Transfer::write(chip, write(reg))).collect())
            }
            ("md", _) => return Err("write it like `i2c md 62 0 d`".into()),
            ("mw", _) => return Err("write it like `i2c mw 62 8 aa`".into()),
            _ => {
                return Err(format!(
                    "`i2c {verb}` does not show its bytes: use `i2c md` or `i2c mw`"
                ));
            }
        };
        let bus = self.bus.map_or_else(|| FIRST_BUS.into(), |number| number.to_string());
        Ok(Call { bus: Some(bus), command })
    }

    pub(super) fn take_back_selection(&mut self) {
        self.bus = self.earlier_bus;
    }

    fn md(
        &mut self,
        chip: Address,
        register: &str,
        length: Option<&str>,
    ) -> Result<Vec<Transfer>, String> {
        let (first, width) = self.register(chip, register)?;
        if let Some(length) = length {
            self.read_length = Some(hex_up_to(MOST_BYTES, length, "a length")?);
        }
        let end = first + self.read_length.unwrap_or(LONGEST_READ as u32);
        let row = |start: u32| match (width, LONGEST_READ.min((end - start) as usize)) {
            (0, count) => Transfer::read(chip, count),
            (_, count) => Transfer::write_read(chip, register_bytes(start, width), count),
        };
        Ok((first..end).step_by(LONGEST_READ).map(row).collect())
    }

    /// The number in a word such as `12` or `12.1`, and how many bytes it is sent as.
    fn register(&mut self, chip: Address, word: &str) -> Result<(u32, usize), String> {
        let (number, width) = word.split_once('.').unzip();
        if let Some(width) = width {
            let width = hex_up_to(3, width, "an offset length")?;
            self.widths.insert((self.bus, chip), width as usize);
        }
        let width = self.widths.get(&(self.bus, chip)).copied().unwrap_or(1);
        Ok((hex_up_to(0xFF_FFFF, number.unwrap_or(word), "a register")?, width))
    }
}
