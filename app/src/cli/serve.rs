//! `ledbench serve`: the virtual board as a serial adapter.

use std::io::{self, Write};
use std::time::Duration;

use ledbench_backends::{Protocol, Server};
use serde::Serialize;

use super::output::{self, Answer};
use super::plan::Plan;
use super::{Failure, Options};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// i2cdriver, buspirate or firmata
    #[arg(long, default_value_t)]
    protocol: Protocol,
}

#[derive(Serialize)]
struct Served<'a> {
    port: &'a str,
}

pub(super) fn require_emulator(options: &Options) -> Result<(), Failure> {
    let refusal = || Failure::usage("only the emulator can be served: leave out --backend");
    options.spec().is_emulator().then_some(()).ok_or_else(refusal)
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    require_emulator(options)?;
    let emulator = Plan::new(options)?.into_setup()?.bench.emulator().cloned().unwrap_or_default();
    let server = Server::start(arguments.protocol, &emulator, || {})?;
    output::print(&Served { port: server.path() }, options.json)?;

    let mut last_warning = None;
    loop {
        std::thread::sleep(Duration::from_millis(200));
        // Nobody is watching.
        emulator.take_overheard();
        if let Some(warning) = server.warning().filter(|&w| last_warning.replace(w) != Some(w)) {
            output::complain("warning", &warning);
        }
    }
}

impl Answer for Served<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.port)
    }
}
