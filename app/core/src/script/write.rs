//! Script lines from actions: the inverse of reading them.

use ledbench_backends::Transfer;
use ledbench_chips::{Bits, Level, Pin, Reg};

use crate::board::{Board, BoardChip, Fixture, same_name};
use crate::colour::Wish;
use crate::files::plain_char;

/// `name` as one word.
pub(super) fn word(name: &str) -> String {
    if name.chars().all(|c| c.is_alphanumeric() || "_-./+".contains(c)) {
        return name.into();
    }
    format!("\"{}\"", name.chars().filter_map(plain_char).collect::<String>().replace('"', "\"\""))
}

/// The line that gives `bits` of a register what they hold in `byte`.
pub(crate) fn set_line(chip: &BoardChip, reg: Reg, bits: Bits, byte: u8) -> String {
    let Some(register) = chip.part().register(reg) else {
        return Transfer::write(chip.address(), [reg.get(), byte]).to_string();
    };
    let path = format!("{}.{}", word(&chip.name), register.name);
    match register.fields.iter().find(|field| field.bits == bits && bits != Bits::ALL) {
        Some(field) if bits.max() == 1 => format!("set {path}.{} {}", field.name, bits.get(byte)),
        Some(field) if let Some(choice) = field.choice_in(byte) => {
            format!("set {path}.{} {}", field.name, choice.word)
        }
        _ => format!("set {path} 0x{byte:02X}"),
    }
}

pub(crate) fn pin_line(chip: &BoardChip, pin: Pin, level: Level) -> String {
    let level = match level {
        Level::Low => "low",
        Level::High => "high",
        Level::Floating => "float",
    };
    format!("pin {}.{pin} {level}", word(&chip.name))
}

pub(crate) fn colour_line(fixture: &Fixture, wish: Wish) -> String {
    format!("color {} {wish}", word(&fixture.name))
}

/// `script` after the chip or fixture `old` of `board` has been renamed `new`.
pub(crate) fn renamed(script: &str, board: &Board, old: &str, new: &str, is_chip: bool) -> String {
    let (keywords, end, names): (&[_], _, Vec<_>) = match is_chip {
        true => (&["set", "expect", "pin"], '.', board.chips.iter().map(|c| &c.name).collect()),
        false => (&["color", "colour"], ' ', board.fixtures.iter().map(|f| &f.name).collect()),
    };
    let line = |line: &str| {
        let (keyword, rest) = line.trim().split_once(' ')?;
        let after = |spelling: &str| {
            let (name, rest) = rest.trim_start().split_at_checked(spelling.len())?;
            (same_name(name, spelling) && rest.starts_with(end)).then_some(rest)
        };
        // As in the parser, the longest name that fits is the one that is meant.
        let fitting =
            names.iter().filter_map(|&n| Some((n, after(&word(n)).or_else(|| after(n))?)));
        let (name, rest) = fitting.max_by_key(|(name, _)| name.len())?;
        let is_meant = name == old && keywords.contains(&keyword.to_lowercase().as_str());
        is_meant.then(|| format!("{keyword} {}{rest}", word(new)))
    };
    script.lines().map(|own| line(own).unwrap_or_else(|| own.into())).collect::<Vec<_>>().join("\n")
}
