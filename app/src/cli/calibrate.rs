//! `ledbench calibrate`: a meter's readings into the board file.

use std::io::{self, Write};
use std::path::PathBuf;

use ledbench_core::board::BoardFile;
use ledbench_core::colour::calibration;
use serde::Serialize;

use super::output::{self, Answer};
use super::{Failure, Options};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// The fixture's name in the board file
    fixture: String,
    /// A CSV table with the x, y and Y of each LED
    table: PathBuf,
}

#[derive(Serialize)]
struct Calibrated {
    emitters: Vec<Emitter>,
}

#[derive(Serialize)]
struct Emitter {
    color: &'static str,
    #[serde(rename = "xyY")]
    light: [f64; 3],
}

pub(super) fn run(
    Arguments { fixture, table }: &Arguments,
    options: &Options,
) -> Result<(), Failure> {
    let path = options
        .board
        .as_ref()
        .ok_or_else(|| Failure::usage("name the board file to change with --board"))?;
    let mut file = BoardFile::open(path)?;
    let mut board = file.board().clone();
    let (id, old) = board
        .fixture_named(fixture)
        .ok_or_else(|| Failure::Usage(board.no_such_fixture(fixture)))?;
    let new = calibration::import(table, old, &board)?;
    let kept =
        old.emitters.iter().zip(&new.emitters).filter(|(a, b)| a == b && a.measured.is_some());
    for (emitter, _) in kept.filter(|_| new != *old) {
        let colour = emitter.colour.word();
        output::complain(
            "note",
            &format_args!("{colour} keeps its earlier reading: its Y must be in the same unit"),
        );
    }
    board.fixtures[id.0] = new;
    file.save(&board, path)?;

    let emitters = board.fixtures[id.0].emitters.iter().filter_map(|emitter| {
        let light = emitter.measured.map(|light| [light.x, light.y, light.luminance])?;
        Some(Emitter { color: emitter.colour.word(), light })
    });
    output::print(&Calibrated { emitters: emitters.collect() }, options.json)
}

impl Answer for Calibrated {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.emitters.iter().try_for_each(|Emitter { color, light: [x, y, luminance] }| {
            writeln!(out, "{color:<10}  x {x:.4}  y {y:.4}  Y {luminance}")
        })
    }
}
