//! `ledbench export`: code that takes the chips from power-up to their present state.

use std::io::{self, Write};

use ledbench_core::export::{self, Format};
use serde::Serialize;

use super::output::{self, Answer};
use super::plan::Plan;
use super::{Failure, Options};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// c, rust, python, i2cset, script or dts
    #[arg(long, default_value_t)]
    format: Format,
}

#[derive(Serialize)]
pub(super) struct Source {
    pub(super) format: &'static str,
    pub(super) text: String,
}

pub(super) fn run(&Arguments { format }: &Arguments, options: &Options) -> Result<(), Failure> {
    Plan::new(options)?.wanting_chips().run(|setup| {
        setup.read_unknown()?;
        let text = export::set_up(setup.bench.board(), |chip| setup.bench.values(chip), format);
        output::print(&Source { format: format.id(), text }, options.json)
    })
}

impl Answer for Source {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.text.as_bytes())
    }
}
