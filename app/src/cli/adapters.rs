//! `ledbench adapters`: what is plugged in, or which buses a board has.

use std::io::{self, Write};

use ledbench_backends::Adapter;
use serde::Serialize;

use super::output::{self, Answer};
use super::{Failure, Options};

#[derive(Serialize)]
struct Adapters {
    adapters: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    spec: String,
    description: String,
}

pub(super) fn run(options: &Options) -> Result<(), Failure> {
    let spec = options.spec();
    let found = if spec.adapter().has_buses() { spec.buses()? } else { Adapter::find_all() };
    let adapters =
        found.into_iter().map(|found| Entry { spec: found.spec, description: found.description });
    output::print(&Adapters { adapters: adapters.collect() }, options.json)
}

impl Answer for Adapters {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let width = self.adapters.iter().map(|entry| entry.spec.len()).max().unwrap_or(0);
        let mut entries = self.adapters.iter();
        entries.try_for_each(|entry| writeln!(out, "{:<width$}  {}", entry.spec, entry.description))
    }
}
