//! `ledbench save`: the board, with its registers and colours.

use std::path::PathBuf;

use serde::Serialize;

use super::plan::Plan;
use super::{Failure, Options, output};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// A new file, or that of --board
    #[arg(value_name = "FILE.toml")]
    pub(super) file: PathBuf,
}

#[derive(Serialize)]
struct Saved {
    file: String,
    format: u32,
}

pub(super) fn run(Arguments { file }: &Arguments, options: &Options) -> Result<(), Failure> {
    Plan::new(options)?.wanting_chips().run(|setup| {
        setup.read_unknown()?;
        let (state, saved) = (setup.bench.state(), setup.file.state());
        let is_of_real_chips = !setup.bench.is_emulated() && setup.bench.replay().is_none();
        let is_unsent = is_of_real_chips && !options.restore;
        if is_unsent
            && file.is_file()
            && saved.chips.iter().any(|(id, own)| state.chips.get(id) != Some(own))
        {
            return Err(Failure::Usage(format!(
                "{} has a saved state that these chips do not hold, and saving would erase it: \
                 send it first with --restore, or name a new file",
                file.display()
            )));
        }
        setup.file.save_with_state(setup.bench.board(), &state, file)?;
        let saved = Saved { file: file.display().to_string(), format: setup.file.format() };
        output::print(&saved, options.json, |out| {
            writeln!(out, "Saved the board and its state in {}", saved.file)
        })
    })
}
