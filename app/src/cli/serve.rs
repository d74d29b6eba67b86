//! `ledbench serve`: the virtual board as a serial adapter.

use std::time::Duration;

use ledbench_backends::{Protocol, Server};

use super::plan::Plan;
use super::{Failure, Options, output};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// i2cdriver, buspirate or firmata
    #[arg(long, default_value_t)]
    protocol: Protocol,
}

pub(super) fn require_emulator(options: &Options) -> Result<(), Failure> {
    let refusal = || Failure::usage("only the emulator can be served: leave out --backend");
    options.spec().is_emulator().then_some(()).ok_or_else(refusal)
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    require_emulator(options)?;
    let emulator = Plan::new(options)?.into_setup()?.bench.emulator().cloned().unwrap_or_default();
    let server = Server::start(arguments.protocol, &emulator, || {})?;
    let port = server.path();
    output::print(output::named("port", port), options.json, |out| writeln!(out, "{port}"))?;

    let mut last_warning = None;
    loop {
        std::thread::sleep(Duration::from_millis(200));
        // Nobody is watching.
        emulator.take_overheard();
        if let Some(warning) = server.warning().filter(|&w| last_warning.replace(w) != Some(w)) {
            output::warn(warning);
        }
    }
}
