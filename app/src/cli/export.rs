//! `ledbench export`: code that takes the chips from power-up to their present state.

use ledbench_core::export::{self, Format};
use serde::Serialize;

use super::plan::Plan;
use super::{Failure, Options, output};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// c, rust, python, i2cset, script or dts
    #[arg(long, default_value_t)]
    format: Format,
}

#[derive(Serialize)]
struct Source<'a> {
    format: &'a str,
    text: &'a str,
}

pub(super) fn run(&Arguments { format }: &Arguments, options: &Options) -> Result<(), Failure> {
    Plan::new(options)?.wanting_chips().run(|setup| {
        setup.read_unknown()?;
        let text = export::set_up(setup.bench.board(), |chip| setup.bench.values(chip), format);
        print(format.id(), &text, options)
    })
}

/// Prints generated `text`, which is in the format with this id.
pub(super) fn print(format: &str, text: &str, options: &Options) -> Result<(), Failure> {
    output::print(Source { format, text }, options.json, |out| out.write_all(text.as_bytes()))
}
