//! `ledbench wave`: the pins' simulated waveforms as a VCD file.

use std::path::{Path, PathBuf};
use std::time::Duration;

use ledbench_core::examine::Progress;
use ledbench_core::internal::{Dump, Role, counted, parse_duration, seconds};
use serde::Serialize;

use super::plan::Plan;
use super::{Failure, Options, output};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// How much time the file covers
    #[arg(long, value_parser = parse_duration, default_value = "20ms")]
    duration: Duration,

    /// The file to write, or - for standard output
    #[arg(long, value_name = "FILE.vcd")]
    pub(super) out: PathBuf,
}

#[derive(Serialize)]
struct Saved {
    file: String,
    signals: usize,
    duration_s: f64,
}

pub(super) fn run(
    Arguments { duration, out }: &Arguments,
    options: &Options,
) -> Result<(), Failure> {
    let is_piped = out == Path::new("-");
    if is_piped && options.json {
        return Err(Failure::usage("--json and `--out -` both need standard output: name a file"));
    }
    if duration.is_zero() {
        return Err(Failure::usage("--duration must be more than 0"));
    }
    Plan::new(options)?.wanting_chips().run(|setup| {
        setup.read_unknown()?;
        // A chip that the last line woke has settled by then.
        let wake_times = setup.bench.board().chips.iter().filter_map(|c| c.part().wake_time());
        let start = setup.bench.now() + wake_times.max().unwrap_or_default();
        let dump = Dump::new(&setup.bench, start..start + *duration).map_err(Failure::Usage)?;
        if is_piped {
            return output::to_stdout(|out| dump.write(out, &Progress::default()));
        }
        options.guard.write(Role::Product, out, |out| dump.write(out, &Progress::default()))?;
        let (file, signals) = (out.display().to_string(), dump.signal_count());
        let saved = Saved { file, signals, duration_s: duration.as_secs_f64() };
        output::print(&saved, options.json, |out| {
            let (length, pins) = (seconds(saved.duration_s), counted(signals, "simulated pin"));
            writeln!(out, "Saved {length} of {pins} in {}", saved.file)
        })
    })
}
