//! `ledbench color`: lights a fixture, and says how near it came.

use std::io::{self, Write};

use ledbench_chips::Selector;
use ledbench_core::action::Action;
use ledbench_core::board::{Fixture, FixtureId};
use ledbench_core::colour::{Mixer, Wish, codes_of};
use serde::Serialize;

use super::output::{self, Answer};
use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options};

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
    /// Each one's name, and a remark on its code.
    #[serde(skip)]
    emitters: Vec<(String, &'static str)>,
    #[serde(skip)]
    is_measured: bool,
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    let wish =
        Wish::parse(&arguments.color, arguments.brightness.as_deref()).map_err(Failure::usage)?;
    let plan = Plan::new(options)?;
    let board = plan.board.clone();
    let missing = || Failure::Usage(board.no_such_fixture(&arguments.fixture));
    let (id, fixture) = board.fixture_named(&arguments.fixture).ok_or_else(missing)?;
    plan.run(|setup| output::print(&light(setup, id, fixture, wish)?, options.json))
}

fn light(setup: &mut Setup, id: FixtureId, fixture: &Fixture, wish: Wish) -> Result<Lit, Failure> {
    setup.leave_recording();
    let report = setup.bench.perform(Action::Colour { fixture: id, wish }).into_result()?;
    report.notes.iter().for_each(|note| output::complain("note", note));

    let (board, mixer) = (setup.bench.board(), Mixer::new(fixture));
    let achieved = mixer.achieved(&setup.bench.duties(id), wish);
    let emitters = fixture.emitters.iter().filter_map(|emitter| {
        let chip = board.chip(emitter.chip)?;
        let is_reversed = chip.part().channel_scale(Selector::Pwm).is_reversed();
        let name = format!("{} {} {}", chip.name, emitter.channel, emitter.colour.word());
        Some((name, if is_reversed { "  (0 is fully on, 255 is off)" } else { "" }))
    });
    Ok(Lit {
        codes: codes_of(board, fixture, |chip| setup.bench.values(chip)),
        light: [achieved.light.x, achieved.light.y, achieved.light.luminance],
        delta_uv: achieved.delta_uv,
        in_gamut: achieved.in_gamut,
        emitters: emitters.collect(),
        is_measured: mixer.is_measured(),
    })
}

impl Answer for Lit {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let width = self.emitters.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        for ((emitter, remark), code) in self.emitters.iter().zip(&self.codes) {
            writeln!(out, "{emitter:<width$}  {code:>3}  0x{code:02X}{remark}")?;
        }
        let [x, y, luminance] = self.light;
        let leds = if self.is_measured { "the measured" } else { "typical" };
        write!(out, "Predicted for {leds} LEDs: x {x:.4}, y {y:.4}, Y {luminance:.4}, ")?;
        let gamut = if self.in_gamut { "" } else { ", out of gamut" };
        writeln!(out, "Δu′v′ {:.4}{gamut}", self.delta_uv)
    }
}
