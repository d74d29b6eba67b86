//! The options that every command and the window share.

use std::path::PathBuf;

use clap::{ArgMatches, FromArgMatches};
use ledbench_backends::{Spec, Speed};
use ledbench_core::internal::Guard;
use ledbench_core::internal::demo::Example;

use super::capture_options::CaptureOptions;
use super::{Failure, exec};

// A doc comment here would replace the help of each command that takes these.
#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Bench options")]
pub(super) struct Options {
    /// A board file
    #[arg(long, value_name = "FILE")]
    pub(super) board: Option<PathBuf>,

    /// A board that comes with ledbench: demo, grove, lamp, wall or slots
    #[arg(long, value_name = "NAME", value_parser = example)]
    pub(super) example: Option<Example>,

    /// On a real adapter, first send the board file's saved state; the emulator always starts in it
    #[arg(long)]
    pub(super) restore: bool,

    /// First go to this scene of the board
    #[arg(long, value_name = "NAME")]
    pub(super) scene: Option<String>,

    /// A chip on the board, such as pca9633@0x62 or pca9552@0x60,behind=U1.2; repeatable,
    /// named U1, U2 and so on
    #[arg(long = "chip", value_name = "PART@ADDRESS")]
    pub(super) chips: Vec<String>,

    /// The adapter, such as ft232h or i2cdriver:/dev/ttyUSB0; `adapters` lists them [default: emulator]
    #[arg(long, value_name = "SPEC")]
    pub(super) backend: Option<Spec>,

    /// The bus clock, such as 400k [default: 100k]
    #[arg(long)]
    pub(super) speed: Option<Speed>,

    /// First replay a capture, a terminal transcript, a dump or a kernel trace into the model; nothing is sent
    #[arg(long, value_name = "FILE")]
    pub(super) from: Option<PathBuf>,

    /// After the first scripts, give a virtual chip a fault: absent:U1, brown-out:U1, nacks:U1 or stuck-bit:U1.PWM0.3=1
    #[arg(long = "fault", value_name = "FAULT")]
    pub(super) faults: Vec<String>,

    /// Save every transfer as CSV
    #[arg(long, value_name = "FILE.csv")]
    pub(super) log: Option<PathBuf>,

    /// Run this script first; repeatable, and - is standard input
    #[arg(long = "script", value_name = "FILE")]
    pub(super) scripts: Vec<PathBuf>,

    /// Then run this shell command, for which every /dev/i2c-N is the virtual board (Linux only)
    #[arg(long, value_name = "COMMAND")]
    pub(super) exec: Option<String>,

    /// Read back what the scripts and the command wrote, and fail if it differs
    #[arg(long)]
    pub(super) verify: bool,

    /// Go on with a script after a NACK or a failed expect
    #[arg(long)]
    pub(super) keep_going: bool,

    /// Print one JSON value, and nothing else, on standard output
    #[arg(long)]
    pub(super) json: bool,

    #[command(flatten)]
    pub(super) capture: CaptureOptions,

    /// What every output is written through.
    #[arg(skip)]
    pub(super) guard: Guard,
}

fn example(id: &str) -> Result<Example, String> {
    let ids = || Example::ALL.iter().map(|example| example.id).collect::<Vec<_>>().join(", ");
    Example::named(id).ok_or_else(|| format!("use one of {}", ids()))
}

impl Options {
    pub(super) fn names_a_board(&self) -> bool {
        self.board.is_some() || !self.chips.is_empty()
    }

    pub(super) fn spec(&self) -> Spec {
        self.backend.clone().unwrap_or_default()
    }

    /// Refuses what cannot go together.
    pub(super) fn check(&self) -> Result<(), Failure> {
        if self.example.is_some() && self.board.is_some() {
            return Err(Failure::usage("--example and a board file both name the board: give one"));
        }
        if self.restore && self.board.is_none() {
            return Err(Failure::usage(
                "--restore sends a board file's saved state: name the file",
            ));
        }
        if self.restore && self.from.is_some() {
            return Err(Failure::usage(
                "--restore and --from both give the chips' state: give one",
            ));
        }
        if self.exec.is_some() && !self.spec().is_emulator() {
            return Err(Failure::usage(exec::NEEDS_THE_EMULATOR));
        }
        Ok(())
    }

    /// Adds the options that came later on the command line.
    pub(super) fn extend(&mut self, later: &ArgMatches) -> Result<(), clap::Error> {
        // An update keeps a single value that is not given again, but neither lists nor flags.
        let earlier = self.clone();
        (self.chips, self.faults, self.scripts) = Default::default();
        self.update_from_arg_matches(later)?;
        self.chips.splice(..0, earlier.chips);
        self.faults.splice(..0, earlier.faults);
        self.scripts.splice(..0, earlier.scripts);
        self.restore |= earlier.restore;
        self.keep_going |= earlier.keep_going;
        self.verify |= earlier.verify;
        self.json |= earlier.json;
        Ok(())
    }
}
