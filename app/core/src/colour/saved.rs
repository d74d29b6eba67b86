//! The colours of a saved state, against its registers.

use ledbench_chips::ChipId;

use super::tune::{Lighting, tune};
use super::{Mixer, Wish};
use crate::board::{Board, FixtureId, State};
use crate::registers::Values;

/// A duty this far from the one that its colour needs is more than rounding.
const DUTY_TOLERANCE: f64 = 0.05;

/// A board in a state, with power-up values for the registers that the state lacks.
pub struct Saved<'a> {
    /// The board.
    pub board: &'a Board,
    /// Its state.
    pub state: &'a State,
}

impl Lighting for Saved<'_> {
    fn board(&self) -> &Board {
        self.board
    }

    fn values(&self, id: ChipId) -> Values {
        let power_up = self.board.chip(id).map(|chip| Values::at_power_up(chip.part()));
        self.state.chips.get(&id).copied().unwrap_or_default().or(power_up.unwrap_or_default())
    }

    fn wish(&self, id: FixtureId) -> Wish {
        let given = || Some(Mixer::new(self.board.fixture(id)?).wish_for(&self.duties(id)));
        self.state.colours.get(&id).copied().or_else(given).unwrap_or(Wish::DARK)
    }
}

/// The share of time that each emitter of a fixture is lit for in `state`.
pub(crate) fn duties_in(board: &Board, state: &State, fixture: FixtureId) -> Vec<f64> {
    Saved { board, state }.duties(fixture)
}

/// Works out the registers of each colour whose chips have none in `state`. Elsewhere the
/// registers win. Returns a note for each colour that does not come about.
pub(crate) fn complete(board: &Board, state: &mut State) -> Vec<String> {
    let given: Vec<_> = state.chips.keys().copied().collect();
    let mut notes = Vec::new();
    for (id, wish) in state.colours.clone() {
        let Some(fixture) = board.fixture(id) else { continue };
        let saved = Saved { board, state };
        let edits = match tune(&saved, id, wish) {
            Ok(tuning) => tuning.edits,
            Err(why) => {
                notes.push(why);
                continue;
            }
        };
        let mut solved = State::default();
        for emitter in &fixture.emitters {
            let values = solved.chips.entry(emitter.chip).or_insert(saved.values(emitter.chip));
            edits.show_in(emitter.chip, values);
        }
        let needed = duties_in(board, &solved, id);
        state.chips.extend(solved.chips.into_iter().filter(|(chip, _)| !given.contains(chip)));
        let mut both = duties_in(board, state, id).into_iter().zip(needed);
        if both.any(|(held, needed)| (held - needed).abs() > DUTY_TOLERANCE) {
            notes.push(format!(
                "The saved registers do not give {} its color, {wish}. The registers are used: set the colour again to change them.",
                fixture.name
            ));
        }
    }
    notes
}
