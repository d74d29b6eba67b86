//! `ledbench power`: current and heat, against the data sheets' limits.

use std::io::{self, Write};

use ledbench_core::board::BoardChip;
use ledbench_core::power::{Budget, Draw};
use serde::Serialize;

use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options, output};

#[derive(Serialize)]
struct Chip {
    name: String,
    address: u8,
    pins: Vec<Current>,
    banks: Vec<Current>,
    heat: Option<Heat>,
}

#[derive(Serialize)]
struct Current {
    channels: Vec<u8>,
    peak_ma: f64,
    mean_ma: f64,
    limit_ma: f64,
    over: bool,
    #[serde(skip)]
    label: String,
}

#[derive(Serialize)]
struct Heat {
    total_mw: f64,
    ambient_c: f64,
    junction_c: f64,
    above_case_c: f64,
    limit_c: f64,
    over: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    lower_bound: bool,
}

impl From<&Draw> for Current {
    fn from(draw @ &Draw { peak_ma, mean_ma, limit_ma, .. }: &Draw) -> Self {
        let channels = (draw.channels.start().get()..=draw.channels.end().get()).collect();
        Self { channels, peak_ma, mean_ma, limit_ma, over: draw.is_over(), label: draw.label() }
    }
}

impl Chip {
    fn new(chip: &BoardChip, budget: &Budget) -> Self {
        Self {
            name: chip.name.clone(),
            address: chip.address().get(),
            pins: budget.pins.iter().map(Current::from).collect(),
            banks: budget.banks.iter().map(Current::from).collect(),
            heat: budget.heat.map(|heat| Heat {
                total_mw: heat.total_mw,
                ambient_c: heat.ambient_c,
                junction_c: heat.junction_c,
                above_case_c: heat.above_case_c,
                limit_c: heat.limit_c,
                over: heat.is_over(),
                lower_bound: heat.is_lower_bound,
            }),
        }
    }

    fn is_over(&self) -> bool {
        let mut currents = self.pins.iter().chain(&self.banks);
        currents.any(|current| current.over) || self.heat.as_ref().is_some_and(|heat| heat.over)
    }
}

pub(super) fn run(options: &Options) -> Result<(), Failure> {
    Plan::new(options)?.run(print)
}

fn print(setup: &mut Setup) -> Result<(), Failure> {
    setup.read_unknown()?;
    let bench = &setup.bench;
    let chips = bench.board().each_chip();
    let chips: Vec<_> = chips
        .filter_map(|(id, chip)| Some(Chip::new(chip, &Budget::of(chip, bench.model(id)?)?)))
        .collect();
    if chips.is_empty() {
        return Err(Failure::usage("no chip has a current: give current_ma in a board file"));
    }
    output::print(output::named("chips", &chips), setup.options.json, |out| {
        write_text(out, &chips)
    })?;
    let is_over = chips.iter().any(Chip::is_over);
    if is_over { Err(Failure::refused("a limit is passed")) } else { Ok(()) }
}

fn write_text(out: &mut dyn Write, chips: &[Chip]) -> io::Result<()> {
    let verdict = |over| if over { "  OVER" } else { "" };
    for chip in chips {
        writeln!(out, "{:<16} {:>10} {:>10} {:>10}", chip.name, "peak", "mean", "limit")?;
        for current in chip.pins.iter().chain(&chip.banks) {
            let Current { label, peak_ma, mean_ma, limit_ma, over, .. } = current;
            write!(out, "  {label:<14} {peak_ma:7.1} mA {mean_ma:7.1} mA ")?;
            writeln!(out, "{limit_ma:7.0} mA{}", verdict(*over))?;
        }
        if let Some(Heat { total_mw, ambient_c, junction_c, limit_c, over, .. }) = chip.heat {
            write!(out, "  {total_mw:.0} mW: the junction is at {junction_c:.1} °C in air at ")?;
            writeln!(out, "{ambient_c} °C, limit {limit_c} °C{}", verdict(over))?;
        }
        if chip.heat.as_ref().is_some_and(|heat| heat.lower_bound) {
            writeln!(out, "  That is the least: spare LED supply voltage heats the chip too.")?;
        }
    }
    Ok(())
}
