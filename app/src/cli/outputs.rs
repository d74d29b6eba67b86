//! `ledbench outputs`: what each pin does, as the model works it out from the registers.

use std::io::{self, Write};

use ledbench_chips::{Channel, Level, Waveform};
use ledbench_core::board::BoardChip;
use ledbench_core::internal::{percent, seconds};
use serde::Serialize;

use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options, output};

#[derive(Serialize)]
struct Output {
    chip: String,
    address: u8,
    channel: u8,
    low: f64,
    high: f64,
    floating: f64,
    lit: f64,
    period_s: Option<f64>,
    #[serde(skip)]
    heading: String,
}

pub(super) fn run(options: &Options) -> Result<(), Failure> {
    Plan::new(options)?.wanting_chips().run(print)
}

fn print(setup: &mut Setup) -> Result<(), Failure> {
    setup.read_unknown()?;

    let mut outputs = Vec::new();
    for (id, chip) in setup.bench.board().each_chip() {
        let Some(model) = setup.bench.model(id) else { continue };
        let channels = chip.part().channels();
        outputs.extend(channels.map(|channel| Output::new(chip, channel, model.waveform(channel))));
        for assumption in model.assumptions() {
            output::note(format_args!("{}: the model assumes that {assumption}", chip.name));
        }
    }
    let answer = output::named("outputs", &outputs);
    output::print(answer, setup.options.json, |out| write_text(out, &outputs))
}

impl Output {
    fn new(chip: &BoardChip, channel: Channel, waveform: Waveform) -> Self {
        Self {
            chip: chip.name.clone(),
            address: chip.address().get(),
            channel: channel.get(),
            low: waveform.share(Level::Low),
            high: waveform.share(Level::High),
            floating: waveform.share(Level::Floating),
            lit: waveform.lit_share(chip.load_on(channel)),
            period_s: waveform.period_s(),
            heading: chip.to_string(),
        }
    }
}

fn write_text(out: &mut dyn Write, outputs: &[Output]) -> io::Result<()> {
    let row = |out: &mut dyn Write, [pin, lit, low, high, floating, period]: [&str; 6]| {
        writeln!(out, "  {pin:<5} {lit:>9} {low:>9} {high:>9} {floating:>9} {period:>10}")
    };
    for (index, output) in outputs.iter().enumerate() {
        if output.channel == 0 {
            let gap = if index == 0 { "" } else { "\n" };
            writeln!(out, "{gap}{}, simulated", output.heading)?;
            row(out, ["pin", "lit", "low", "high", "floating", "period"])?;
        }
        let [lit, low, high, floating] =
            [output.lit, output.low, output.high, output.floating].map(percent);
        let pin = Channel::new(output.channel).to_string();
        let period = output.period_s.map_or("steady".into(), seconds);
        row(out, [&pin, &lit, &low, &high, &floating, &period])?;
    }
    Ok(())
}
