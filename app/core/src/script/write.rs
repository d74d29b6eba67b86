//! Script lines from actions: the inverse of reading them.

use ledbench_backends::Transfer;
use ledbench_chips::{Bits, Level, Pin, Reg};

use crate::board::{BoardChip, Fixture, same_name};
use crate::colour::Wish;

/// `name` as one word, or `None` if no quoting can make it one.
pub(super) fn word(name: &str) -> Option<String> {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_-./+".contains(c));
    let is_quotable = !name.contains(['"', '“', '”']) && !name.ends_with(';');
    is_quotable.then(|| if is_plain { name.into() } else { format!("\"{name}\"") })
}

/// The line that gives `bits` of a register what they hold in `byte`.
pub(crate) fn set_line(chip: &BoardChip, reg: Reg, bits: Bits, byte: u8) -> String {
    let Some((name, register)) = word(&chip.name).zip(chip.part().register(reg)) else {
        return Transfer::write(chip.address(), [reg.get(), byte]).to_string();
    };
    let path = format!("{name}.{}", register.name);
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
    format!("pin {}.{pin} {level}", word(&chip.name).unwrap_or_else(|| chip.name.clone()))
}

pub(crate) fn colour_line(fixture: &Fixture, wish: Wish) -> Option<String> {
    let brightness = (wish.brightness * 1e4).round() / 100.0;
    Some(format!("color {} {} {brightness}%", word(&fixture.name)?, wish.tone))
}

/// `script` after the chip or fixture `old` has been renamed `new`.
pub(crate) fn renamed(script: &str, old: &str, new: &str, is_chip: bool) -> String {
    let (Some(old), Some(new)) = (word(old), word(new)) else { return script.into() };
    let (keywords, end): (&[_], _) =
        if is_chip { (&["set", "expect", "pin"], '.') } else { (&["color", "colour"], ' ') };
    let line = |line: &str| {
        let (keyword, rest) = line.trim().split_once(' ')?;
        let (name, rest) = rest.trim_start().split_at_checked(old.len())?;
        let is_meant = keywords.contains(&keyword.to_lowercase().as_str())
            && same_name(name, &old)
            && rest.starts_with(end);
        is_meant.then(|| format!("{keyword} {new}{rest}"))
    };
    script.lines().map(|own| line(own).unwrap_or_else(|| own.into())).collect::<Vec<_>>().join("\n")
}
