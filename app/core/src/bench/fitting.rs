//! Keeping the mirror, and an emulator's virtual chips, in step with the board.

use std::sync::Arc;

use ledbench_backends::{Emulator, Fault};
use ledbench_chips::{Address, Branch, ChipId, Layout, Level, Pin};

use crate::board::{Board, BoardChip, State};
use crate::mirror::{Mirror, Presence};

/// Gives a new emulator the chips and the time of `mirror`.
pub(super) fn furnish(emulator: &Emulator, mirror: &Mirror) {
    emulator.idle_until(mirror.wire.now());
    emulator.fit(mirror.board().layout());
    for (id, chip) in mirror.board().each_chip() {
        chip.tied_level().inspect(|&(pin, level)| emulator.drive(id, pin, level));
    }
}

/// Makes the virtual chips what `mirror` has seen, down to those that did not answer.
pub(super) fn imitate(emulator: &Emulator, mirror: &Mirror) {
    emulator.restore(mirror.bus.clone(), mirror.wire.now());
    for (id, _) in mirror.board().each_chip() {
        if mirror.seen(id).is_some_and(|seen| seen.presence == Presence::Absent) {
            emulator.inject(id, Some(Fault::Absent));
        }
    }
}

/// Starts virtual chips in `state`, or has the mirror expect it of real ones.
pub(super) fn resume(mirror: &mut Mirror, emulator: Option<&Emulator>, state: &State) {
    for (&id, &values) in &state.chips {
        if let Some(emulator) = emulator {
            values.frame(id).for_each(|((_, reg), value)| emulator.load(id, reg, value));
            mirror.load(id, values);
        } else {
            mirror.expect(id, values);
        }
    }
}

/// Moves both to `board`, whose chips come from `origins`.
pub(super) fn refit(
    mirror: &mut Mirror,
    emulator: Option<&Emulator>,
    board: &Arc<Board>,
    origins: &[Option<ChipId>],
) {
    let before = Arc::clone(mirror.board());
    let (layout, old_layout) = (board.layout(), before.layout());
    emulator.inspect(|emulator| emulator.rearrange(layout.clone(), origins));
    mirror.refit(board, origins);
    for (id, chip) in board.each_chip() {
        let old = origins[id.0].and_then(|old| before.chip(old));
        // A virtual chip moves with its address. On a real bus, another device is there.
        let has_moved = |old: &BoardChip| {
            old.address() != chip.address()
                || way_to(&old_layout, old.behind) != way_to(&layout, chip.behind)
        };
        if emulator.is_none() && old.is_some_and(has_moved) {
            mirror.forget_chip(id);
        }
        if let Some((pin, level)) = level_after_edit(chip, old) {
            mirror.drive(id, pin, level);
            emulator.inspect(|emulator| emulator.drive(id, pin, level));
        }
    }
}

/// The level that a chip's OE or RESET goes to when the chip `before` becomes `chip`, if it moves.
fn level_after_edit(chip: &BoardChip, before: Option<&BoardChip>) -> Option<(Pin, Level)> {
    let pin = chip.part().control_pin()?;
    let is_rewired = chip.control.as_ref() != before.and_then(|old| old.control.as_ref());
    let working = if pin == Pin::Reset { Level::High } else { Level::Low };
    chip.tied_level().or(is_rewired.then_some((pin, working)))
}

/// The address and the channel of each multiplexer on the way to `branch`.
fn way_to(layout: &Layout, branch: Option<Branch>) -> Vec<(Address, u8)> {
    layout.ascent(branch).map(|step| (layout.muxes[step.mux.0].address, step.channel)).collect()
}
