//! Making a chip's LEDs dark, whatever their wiring.

use ledbench_chips::{Channel, Chip, ChipId, Generator, Level, Pin, Role, Selector, Stage, mode2};

use super::drive::Drive;
use crate::board::BoardChip;
use crate::edits::Edits;
use crate::registers::Values;

/// The register values that darken every LED of `chip`, whose present state is `model`.
pub(crate) fn darken(id: ChipId, chip: &BoardChip, values: Values, model: &Chip) -> Edits {
    let leds = chip.part().channels().filter(|&channel| !chip.is_gpio(channel));
    let is_lit = |channel: Channel| model.waveform(channel).lit_share(chip.load_on(channel)) > 0.0;
    let any_lit = leds.clone().any(is_lit);

    let mut drive = Drive::new(id, chip, values);
    if any_lit {
        drive.suit_wiring();
    }
    for channel in leds.clone() {
        drive.select(channel, drive.dark_selector(channel));
    }
    // A sleeping chip's outputs are frozen, lit or not.
    if any_lit || leds.clone().any(|channel| drive.dark_selector(channel) == Selector::On) {
        drive.wake();
    }
    let is_disabled = model.pin(Pin::OutputEnable) == Level::High;
    if any_lit && is_disabled && chip.part().stage() == Stage::Configurable {
        let floats_dark = leds.into_iter().all(|c| !chip.load_on(c).is_lit(Level::Floating));
        drive.set_bits(mode2::REG, mode2::OUTNE, if floats_dark { 0b10 } else { 0b00 });
    }
    drive.edits
}

/// The register values that light one channel alone: fully, or for a quarter of the time.
pub(crate) fn light_alone(
    id: ChipId,
    chip: &BoardChip,
    values: Values,
    channel: Channel,
    is_full: bool,
) -> Edits {
    const QUARTER: u8 = 64;
    let mut drive = Drive::new(id, chip, values);
    drive.wake();
    drive.suit_wiring();
    for other in chip.part().channels().filter(|&other| !chip.is_gpio(other)) {
        drive.select(other, drive.dark_selector(other));
    }
    let is_spare = |&generator: &Generator| {
        chip.part().channels().all(|other| drive.selector(other) != Selector::Shared(generator))
    };
    match Generator::BOTH.into_iter().find(is_spare).filter(|_| !is_full) {
        _ if drive.has_own_pwms() && !is_full => drive.modulate(channel, QUARTER),
        Some(generator) => {
            let code = if drive.is_inverted(channel) { QUARTER.wrapping_neg() } else { QUARTER };
            drive.set(Role::Prescaler(generator), 0);
            drive.set(Role::GeneratorDuty(generator), code);
            drive.select(channel, Selector::Shared(generator));
        }
        None if drive.is_inverted(channel) => drive.select(channel, Selector::Off),
        None => drive.select(channel, Selector::On),
    }
    drive.edits
}
