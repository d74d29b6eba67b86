//! `ledbench color`: lights a fixture, and says how near it came.

use std::io::{self, Write};

use ledbench_chips::Selector;
use ledbench_core::action::Action;
use ledbench_core::board::{Board, Fixture, FixtureId};
use ledbench_core::colour::{Achieved, Mixer, Wish, codes_of};
use serde::Serialize;

use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options, output};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// The fixture's name in the board file
    fixture: String,
    /// '#ff8800', 3000K or xy:0.31,0.33
    color: String,
    /// A share of the most light that the fixture gives at that colour [default: 100%]
    brightness: Option<String>,
}

#[derive(Serialize)]
struct Lit {
    codes: Vec<u8>,
    #[serde(rename = "xyY")]
    light: [f64; 3],
    delta_uv: f64,
    in_gamut: bool,
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    let wish =
        Wish::parse(&arguments.color, arguments.brightness.as_deref()).map_err(Failure::usage)?;
    let plan = Plan::new(options)?;
    let board = plan.board.clone();
    let missing = || Failure::Usage(board.no_such_fixture(&arguments.fixture));
    let (id, fixture) = board.fixture_named(&arguments.fixture).ok_or_else(missing)?;
    plan.run(|setup| light(setup, id, fixture, wish))
}

fn light(setup: &mut Setup, id: FixtureId, fixture: &Fixture, wish: Wish) -> Result<(), Failure> {
    setup.leave_recording();
    let report = setup.bench.perform(Action::Colour { fixture: id, wish }).into_result()?;
    report.notes.iter().for_each(output::note);
    let (board, mixer) = (setup.bench.board(), Mixer::new(fixture));
    let Achieved { light, delta_uv, in_gamut, .. } = mixer.achieved(&setup.bench.duties(id), wish);
    let lit = Lit {
        codes: codes_of(board, fixture, |chip| setup.bench.values(chip)),
        light: [light.x, light.y, light.luminance],
        delta_uv,
        in_gamut,
    };
    output::print(&lit, setup.options.json, |out| {
        write_codes(out, board, fixture, &lit.codes)?;
        let [x, y, luminance] = lit.light;
        let leds = if mixer.is_measured() { "the measured" } else { "typical" };
        write!(out, "Predicted for {leds} LEDs: x {x:.4}, y {y:.4}, Y {luminance:.4}, ")?;
        writeln!(out, "Δu′v′ {delta_uv:.4}{}", if in_gamut { "" } else { ", out of gamut" })
    })
}

fn write_codes(
    out: &mut dyn Write,
    board: &Board,
    fixture: &Fixture,
    codes: &[u8],
) -> io::Result<()> {
    let emitters = fixture.emitters.iter().filter_map(|emitter| {
        let chip = board.chip(emitter.chip)?;
        let is_reversed = chip.part().channel_scale(Selector::Pwm).is_reversed();
        let name = format!("{} {} {}", chip.name, emitter.channel, emitter.colour.word());
        Some((name, if is_reversed { "  (0 is fully on, 255 is off)" } else { "" }))
    });
    let width = emitters.clone().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    emitters.zip(codes).try_for_each(|((emitter, remark), code)| {
        writeln!(out, "{emitter:<width$}  {code:>3}  0x{code:02X}{remark}")
    })
}
