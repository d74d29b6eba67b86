//! `ledbench dump`: every register of every chip, read over the bus.

use std::io::{self, Write};

use ledbench_chips::ChipId;
use ledbench_core::action::Action;
use ledbench_core::bench::Problem;
use ledbench_core::board::BoardChip;
use ledbench_core::registers::Values;
use serde::Serialize;

use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options, output};

#[derive(Serialize)]
struct Chip {
    name: String,
    part: &'static str,
    address: u8,
    registers: Vec<Register>,
    #[serde(skip)]
    heading: String,
}

#[derive(Serialize)]
struct Register {
    address: u8,
    name: &'static str,
    /// `None` if the chip did not answer.
    value: Option<u8>,
    #[serde(skip)]
    meaning: String,
}

pub(super) fn run(options: &Options) -> Result<(), Failure> {
    Plan::new(options)?.wanting_chips().run(print)
}

/// After a recording, it prints what that showed, and reads nothing.
pub(super) fn print(setup: &mut Setup) -> Result<(), Failure> {
    let (mut chips, mut refusal) = (Vec::new(), None);
    for (index, chip) in setup.bench.board().chips.clone().iter().enumerate() {
        let read = setup.bench.replay().is_none().then_some(Action::Read(ChipId(index)));
        let values = match read.and_then(|read| setup.bench.perform(read).problem) {
            None => setup.bench.values(ChipId(index)),
            Some(problem @ Problem::Trouble(_)) => return Err(problem.into()),
            Some(problem) => {
                refusal.get_or_insert(problem);
                Values::default()
            }
        };
        chips.push(Chip::new(chip, values));
    }
    output::print(output::named("chips", &chips), setup.options.json, |out| {
        write_text(out, &chips)
    })?;
    refusal.map_or(Ok(()), |problem| Err(problem.into()))
}

impl Chip {
    fn new(chip: &BoardChip, values: Values) -> Self {
        let file = values.to_file(chip.part());
        let registers = chip.part().registers().iter().map(|register| {
            let value = values.get(register.address);
            let meaning =
                value.map_or("not read".into(), |v| register.meaning_among(&file, v, &chip.socket));
            Register { address: register.address.get(), name: &register.name, value, meaning }
        });
        Self {
            name: chip.name.clone(),
            part: chip.part().id(),
            address: chip.address().get(),
            registers: registers.collect(),
            heading: chip.to_string(),
        }
    }
}

fn write_text(out: &mut dyn Write, chips: &[Chip]) -> io::Result<()> {
    for (index, chip) in chips.iter().enumerate() {
        writeln!(out, "{}{}", if index == 0 { "" } else { "\n" }, chip.heading)?;
        for Register { address, name, value, meaning } in &chip.registers {
            let value = value.map_or("  ??".into(), |value| format!("0x{value:02X}"));
            writeln!(out, "  {address:02X}  {name:<10}  {value}  {meaning}")?;
        }
    }
    Ok(())
}
