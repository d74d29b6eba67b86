//! What a calibration changes.

use crate::board::{Fixture, FixtureId};
use crate::colour::sandbox::Sandbox;
use crate::colour::{Achieved, Lighting, Mixer, Wish, tune};

/// The light of the `measured` LEDs for `wish`: first with the duties that typical LEDs would
/// get, then with their own. `measured` is the fixture `id` with other readings. Nothing is sent.
pub fn before_and_after(
    lighting: &impl Lighting,
    id: FixtureId,
    measured: &Fixture,
    wish: Wish,
) -> Option<[Achieved; 2]> {
    let typical = measured.unmeasured();
    let tuned_as = |assumed: Fixture| {
        let mut board = lighting.board().clone();
        *board.fixtures.get_mut(id.0)? = assumed;
        let sandbox = Sandbox::new(lighting, &board);
        let duties = sandbox.with(tune(&sandbox, id, wish).ok()?.edits.into()).duties(id);
        Some(Mixer::new(measured).achieved(&duties, wish))
    };
    Some([tuned_as(typical)?, tuned_as(measured.clone())?])
}
