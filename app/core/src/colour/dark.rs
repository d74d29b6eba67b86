//! Making a chip's LEDs dark, whatever their wiring.

use ledbench_chips::{Channel, Chip, ChipId, Generator, Level, Pin, Selector, Switch};

use super::drive::Drive;
use crate::board::BoardChip;
use crate::registers::{Edits, Values};

/// The register values that darken every LED of `chip`, whose present state is `model`.
pub(crate) fn darken(id: ChipId, chip: &BoardChip, values: Values, model: &Chip) -> Edits {
    let any_lit = chip.leds().any(|channel| chip.lit_share(model, channel) > 0.0);

    let mut drive = Drive::new(id, chip, values);
    if any_lit {
        drive.suit_wiring();
    }
    for channel in chip.leds() {
        drive.select(channel, drive.dark_selector(channel));
    }
    // A sleeping chip's outputs are frozen, lit or not.
    if any_lit || chip.leds().any(|channel| drive.dark_selector(channel) == Selector::On) {
        drive.turn(Switch::Sleep, false);
    }
    let is_disabled = model.pin(Pin::OutputEnable) == Level::High;
    if any_lit && is_disabled {
        let floats_dark = chip.leds().all(|c| !chip.load_on(c).is_lit(Level::Floating));
        let level = if floats_dark { Level::Floating } else { Level::Low };
        drive.write(chip.part().disabling_to(level));
    }
    drive.edits
}

/// The register values that light some channels alone: fully, or for a quarter of the time.
pub(crate) fn light_alone(
    id: ChipId,
    chip: &BoardChip,
    values: Values,
    channels: &[Channel],
    is_full: bool,
) -> Edits {
    const QUARTER: f64 = 0.25;
    let mut drive = Drive::ready(id, chip, values);
    for other in chip.leds() {
        drive.select(other, drive.dark_selector(other));
    }
    let is_spare = |&generator: &Generator| drive.users(Selector::Shared(generator)).is_empty();
    let spare = chip.part().generators().iter().copied().find(is_spare).filter(|_| !is_full);
    for &channel in channels {
        match spare {
            _ if drive.has_own_pwms() && !is_full => drive.modulate(channel, QUARTER),
            Some(generator) => {
                let scale = chip.part().channel_scale(Selector::Shared(generator));
                let code = scale.code(drive.lit_for(channel, QUARTER));
                drive.use_generator(channel, generator, code);
            }
            None if drive.is_inverted(channel) => drive.select(channel, Selector::Off),
            None => drive.select(channel, Selector::On),
        }
    }
    drive.edits
}
