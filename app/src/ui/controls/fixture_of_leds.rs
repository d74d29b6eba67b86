//! Making a fixture of the ticked LEDs, in one step.

use ledbench_chips::ChipId;
use ledbench_core::action::Action;
use ledbench_core::board::{Board, Emitter, EmitterColour, Fixture, FixtureId};

use crate::ui::context::PaneContext;
use crate::ui::shared::Intent;

/// The first of Light1, Light2 and so on that is free.
pub(in crate::ui) fn spare_name(board: &Board) -> String {
    let mut names = (1..).map(|number| format!("Light{number}"));
    names.find(|name| board.fixture_named(name).is_none()).unwrap_or_default()
}

/// An LED keeps the colour that the board gives it. The others get the usual ones for their number.
pub(in crate::ui) fn add(cx: &mut PaneContext, shown: ChipId) {
    use EmitterColour::*;
    let mut board = cx.board_to_edit().clone();
    let origins = board.chip_origins(cx.board());
    let Some(chip) = origins.iter().position(|&origin| origin == Some(shown)).map(ChipId) else {
        return;
    };
    let ticked = &cx.selection.ticked;
    let usual: &[_] = match ticked.len() {
        2 => &[WarmWhite, CoolWhite],
        count if count % 3 == 0 => &[Red, Green, Blue],
        count if count % 4 == 0 => &[Red, Green, Blue, White],
        _ => &[White],
    };
    let emitters = ticked.iter().zip(usual.iter().cycle()).map(|(&channel, &usual)| {
        Emitter::new(chip, channel, board.colour_of(chip, channel).unwrap_or(usual))
    });
    let fixture = Fixture::new(spare_name(&board), emitters.collect());
    let leds = fixture.emitters.iter().map(|own| format!("{} {}", own.channel, own.colour.word()));
    let note = format!(
        "{} is {}. Double-click it in the list to change that.",
        fixture.name,
        leds.collect::<Vec<_>>().join(", ")
    );
    let id = FixtureId(board.fixtures.len());
    board.fixtures.push(fixture);
    if let Err(error) = board.check() {
        return cx.send(Intent::Tell(error.to_string()));
    }
    cx.selection.pick_fixture(&board, id);
    cx.send(Action::EditBoard(Box::new(board)));
    cx.send(Intent::Tell(note));
}
