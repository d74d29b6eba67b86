//! Script lines from actions: the inverse of reading them.

use ledbench_backends::Transfer;
use ledbench_chips::{Bits, Level, Pin, Reg};

use crate::board::{BoardChip, Fixture, script_word};
use crate::light::Wish;

/// The line that gives `bits` of a register what they hold in `byte`.
pub(crate) fn set_line(chip: &BoardChip, reg: Reg, bits: Bits, byte: u8) -> String {
    let Some(register) = chip.part().register(reg) else {
        return Transfer::write(chip.address(), [reg.get(), byte]).to_string();
    };
    let path = format!("{}.{}", script_word(&chip.name), register.name);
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
    format!("pin {}.{pin} {level}", script_word(&chip.name))
}

pub(crate) fn colour_line(fixture: &Fixture, wish: Wish) -> String {
    format!("color {} {wish}", script_word(&fixture.name))
}
