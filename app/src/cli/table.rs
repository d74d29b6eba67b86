//! `ledbench table`: a palette or a dimming curve, as register values for firmware.

use ledbench_core::colour::{Tone, Wish};
use ledbench_core::internal::table;
use ledbench_core::internal::table::TableFormat;

use super::plan::Plan;
use super::{Failure, Options, export};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// The fixture's name in the board file
    fixture: String,

    /// The colours of a palette [default: the board's swatches]
    #[arg(value_name = "COLOR")]
    colors: Vec<Tone>,

    /// Make a curve that dims this colour evenly to the eye, in place of a palette
    #[arg(long, value_name = "COLOR", conflicts_with = "colors")]
    dim: Option<Tone>,

    /// The number of rows of the curve
    #[arg(long, default_value_t = 32, requires = "dim")]
    steps: usize,

    /// c, rust or csv
    #[arg(long, default_value_t)]
    format: TableFormat,
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    let &Arguments { ref fixture, ref colors, dim, steps, format } = arguments;
    let plan = Plan::new(options)?;
    let missing = || Failure::Usage(plan.board.no_such_fixture(fixture));
    let (id, _) = plan.board.fixture_named(fixture).ok_or_else(missing)?;
    let tones = if colors.is_empty() { &plan.board.swatches } else { colors };
    let palette: Vec<_> =
        tones.iter().map(|&tone| (tone.to_string(), Wish { tone, brightness: 1.0 })).collect();
    if dim.is_none() && palette.is_empty() {
        return Err(Failure::usage("name some colours, or one with --dim"));
    }

    plan.run(|setup| {
        setup.read_unknown()?;
        let text = match dim {
            Some(tone) => table::dimming_curve(&setup.bench, id, tone, steps, format),
            None => table::palette(&setup.bench, id, &palette, format),
        };
        export::print(format.word(), &text.map_err(Failure::Usage)?, options)
    })
}
