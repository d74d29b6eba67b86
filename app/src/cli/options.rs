//! The options that every command and the window share.

use std::path::PathBuf;

use ledbench_backends::{Spec, Speed};

// A doc comment here would replace the help of each command that takes these.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Bench options")]
pub(super) struct Options {
    /// A board file
    #[arg(long, value_name = "FILE")]
    pub(super) board: Option<PathBuf>,

    /// A chip on the board, such as pca9633@0x62; repeatable, named U1, U2 and so on
    #[arg(long = "chip", value_name = "PART@ADDRESS")]
    pub(super) chips: Vec<String>,

    /// The adapter, such as ft232h or i2cdriver:/dev/ttyUSB0; `adapters` lists them [default: emulator]
    #[arg(long, value_name = "SPEC")]
    pub(super) backend: Option<Spec>,

    /// The bus clock, such as 400k [default: 100k]
    #[arg(long)]
    pub(super) speed: Option<Speed>,

    /// Run this script first; repeatable, and - is standard input
    #[arg(long = "script", value_name = "FILE")]
    pub(super) scripts: Vec<PathBuf>,

    /// Read back what the scripts and the command wrote, and fail if it differs
    #[arg(long)]
    pub(super) verify: bool,

    /// Go on with a script after a NACK or a failed expect
    #[arg(long)]
    pub(super) keep_going: bool,

    /// Print one JSON value, and nothing else, on standard output
    #[arg(long)]
    pub(super) json: bool,
}

impl Options {
    pub(super) fn spec(&self) -> Spec {
        self.backend.clone().unwrap_or_default()
    }

    /// Adds the options that came later on the command line.
    pub(super) fn extend(&mut self, later: Self) {
        self.board = later.board.or(self.board.take());
        self.chips.extend(later.chips);
        self.backend = later.backend.or(self.backend.take());
        self.speed = later.speed.or(self.speed);
        self.scripts.extend(later.scripts);
        self.keep_going |= later.keep_going;
        self.verify |= later.verify;
        self.json |= later.json;
    }
}
