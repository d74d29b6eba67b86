//! `ledbench adapters`: what is plugged in, or which buses a board has.

use ledbench_backends::Adapter;
use serde::Serialize;

use super::{Failure, Options, output};

#[derive(Serialize)]
struct Listed<'a> {
    spec: &'a str,
    description: &'a str,
}

pub(super) fn run(options: &Options) -> Result<(), Failure> {
    let spec = options.spec();
    let found = if spec.adapter().has_buses() { spec.buses()? } else { Adapter::find_all() };
    let adapters =
        found.iter().map(|found| Listed { spec: &found.spec, description: &found.description });
    let width = found.iter().map(|found| found.spec.len()).max().unwrap_or(0);
    output::print(output::named("adapters", Vec::from_iter(adapters)), options.json, |out| {
        found
            .iter()
            .try_for_each(|found| writeln!(out, "{:<width$}  {}", found.spec, found.description))
    })
}
