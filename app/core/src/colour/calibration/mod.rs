//! Telling ledbench what a fixture's LEDs really give: from a meter, from its files, or by eye.

mod by_colour;
mod cells;
mod collector;
mod columns;
mod import;
mod layouts;
mod matching;
mod meter_file;
mod reading;
mod subject;
mod together;

pub use import::{Imported, import};
pub use meter_file::MeterFile;
pub use reading::parse_reading;
pub use together::{Deviation, Together};

use super::sandbox::Sandbox;
use super::{Achieved, Lighting, Wish, tune};
use crate::board::{Fixture, FixtureId, Xyy};
pub use crate::light::measured::check;
use crate::light::measured::{LEAST_LUMINANCE, MOST_LUMINANCE, fault_of};
use crate::light::{Mixer, space::Uv};

/// `fixture` with each emitter's duty multiplied by its gain, for the same white.
///
/// An emitter that needs less duty is a brighter one, and that is how the gain is stored.
/// A gain is held between 0.01 and 100, and a missing one is 1.
pub fn trimmed(fixture: &Fixture, gains: &[f64]) -> Fixture {
    let mut trimmed = fixture.clone();
    let lights = Mixer::new(fixture).lights;
    for (index, (emitter, light)) in trimmed.emitters.iter_mut().zip(lights).enumerate() {
        let gain = gains.get(index).filter(|gain| !gain.is_nan());
        let gain = gain.map_or(1.0, |gain| gain.clamp(0.01, 100.0));
        let luminance = (light.y / gain).clamp(LEAST_LUMINANCE, MOST_LUMINANCE);
        let tidy = |uv: Uv| uv.xy().map(|part| (part * 1e6).round() / 1e6);
        let xy = emitter.measured.map(|own| [own.x, own.y]).or_else(|| Uv::of(light).map(tidy));
        emitter.measured = xy.map(|[x, y]| Xyy { x, y, luminance });
    }
    trimmed
}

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
