//! `ledbench calibrate`: a meter's readings into the board file.

use std::io::{self, Write};
use std::path::PathBuf;

use ledbench_core::board::{BoardFile, Xyy};
use ledbench_core::internal::calibration;
use ledbench_core::internal::calibration::{Deviation, MeterFile};
use serde::Serialize;

use super::{Failure, Options, output};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// The fixture's name in the board file
    fixture: String,
    /// A meter's exports or spectra, one for each LED, or a table of them all
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
}

#[derive(Serialize)]
struct Calibrated {
    emitters: Vec<Emitter>,
    #[serde(skip_serializing_if = "Option::is_none")]
    check: Option<Check>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

#[derive(Serialize)]
struct Emitter {
    color: &'static str,
    #[serde(rename = "xyY")]
    light: [f64; 3],
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    luminance_assumed: bool,
}

/// A reading of all emitters together, beside the sum of their own.
#[derive(Serialize)]
struct Check {
    measured: [f64; 3],
    predicted: [f64; 3],
    delta_uv: f64,
    luminance_error: Option<f64>,
    holds: bool,
    message: String,
}

pub(super) fn run(
    Arguments { fixture, files }: &Arguments,
    options: &Options,
) -> Result<(), Failure> {
    let no_board = || Failure::usage("name the board file to change with --board");
    let path = options.board.as_ref().ok_or_else(no_board)?;
    let mut file = BoardFile::open(path)?;
    let mut board = file.board().clone();
    let missing = || Failure::Usage(board.no_such_fixture(fixture));
    let (id, old) = board.fixture_named(fixture).ok_or_else(missing)?;
    let files = files.iter().map(|path| MeterFile::open(path)).collect::<Result<Vec<_>, _>>()?;
    let imported = calibration::import(&files, old, &board)?;
    imported.notes.iter().for_each(output::note);
    board.fixtures[id.0] = imported.fixture.clone();
    file.save(&board, path)?;

    let emitters = imported.fixture.emitters.iter().enumerate().filter_map(|(index, emitter)| {
        Some(Emitter {
            color: emitter.colour.word(),
            light: numbers(emitter.measured?),
            luminance_assumed: imported.assumed.contains(&index),
        })
    });
    let deviation = imported.together.and_then(|together| together.deviation(&imported.fixture));
    let (emitters, check) = (emitters.collect(), deviation.map(Check::of));
    let answer = Calibrated { emitters, check, notes: imported.notes };
    output::print(&answer, options.json, |out| answer.write_text(out))
}

fn numbers(Xyy { x, y, luminance }: Xyy) -> [f64; 3] {
    [x, y, luminance]
}

impl Check {
    fn of(deviation: Deviation) -> Self {
        Self {
            measured: numbers(deviation.measured),
            predicted: numbers(deviation.predicted),
            delta_uv: deviation.delta_uv,
            luminance_error: deviation.luminance_error,
            holds: deviation.is_small(),
            message: deviation.to_string(),
        }
    }
}

impl Calibrated {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for Emitter { color, light: [x, y, luminance], luminance_assumed } in &self.emitters {
            let luminance = match luminance_assumed {
                true => format!("{luminance:.3} (assumed)"),
                false => luminance.to_string(),
            };
            writeln!(out, "{color:<10}  x {x:.4}  y {y:.4}  Y {luminance}")?;
        }
        self.check.as_ref().map_or(Ok(()), |check| writeln!(out, "{}", check.message))
    }
}
