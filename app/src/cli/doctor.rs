//! `ledbench doctor`: why it is dark, wrong or hot.

use std::io::{self, Write};

use ledbench_chips::Channel;
use ledbench_core::action::Action;
use ledbench_core::bench::Problem;
use ledbench_core::board::BoardChip;
use ledbench_core::doctor::{Finding, Lights};
use ledbench_core::examine::Examination;
use ledbench_core::internal::{counted, reservation};
use serde::Serialize;

use super::output::{self, Answer};
use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options};

#[derive(Serialize)]
struct Diagnosis {
    lights: Vec<LightsEntry>,
    findings: Vec<FindingEntry>,
    #[serde(skip)]
    reservation: Option<String>,
}

#[derive(Serialize)]
struct LightsEntry {
    chip: String,
    address: u8,
    lit: Vec<u8>,
    dark: Vec<u8>,
    unknown: Vec<u8>,
    absent: bool,
    assumed: bool,
    why: String,
    #[serde(skip)]
    line: String,
}

#[derive(Serialize)]
struct FindingEntry {
    code: &'static str,
    severity: &'static str,
    chip: String,
    address: u8,
    channels: Vec<u8>,
    message: String,
    fix: Vec<String>,
}

fn numbers(channels: &[Channel]) -> Vec<u8> {
    channels.iter().map(|channel| channel.get()).collect()
}

impl LightsEntry {
    fn new(chip: &BoardChip, lights: &Lights) -> Self {
        Self {
            chip: chip.name.clone(),
            address: chip.address().get(),
            lit: numbers(&lights.lit),
            dark: numbers(&lights.dark),
            unknown: numbers(&lights.unknown),
            absent: lights.is_absent,
            assumed: lights.is_assumed,
            why: lights.why.clone(),
            line: lights.to_string(),
        }
    }
}

impl FindingEntry {
    fn new(chip: &BoardChip, finding: Finding) -> Self {
        Self {
            code: finding.code.word(),
            severity: finding.severity.word(),
            chip: chip.name.clone(),
            address: finding.address.get(),
            channels: numbers(&finding.channels),
            message: finding.message,
            fix: finding.fix,
        }
    }
}

pub(super) fn run(options: &Options) -> Result<(), Failure> {
    // A line that is refused is a symptom.
    let options = Options { keep_going: true, ..options.clone() };
    Plan::new(&options)?.run(diagnose)
}

fn diagnose(setup: &mut Setup) -> Result<(), Failure> {
    setup.require_chips()?;
    if setup.bench.replay().is_none() {
        setup.bench.read_unknown();
        // A chip that refuses is a finding.
        let report = setup.bench.perform(Action::Examine(Examination::Identify));
        if let Some(trouble @ Problem::Trouble(_)) = report.problem {
            return Err(trouble.into());
        }
    }

    let board = setup.bench.board();
    let (lights, findings) = (setup.bench.case().lights(), setup.bench.case().findings());
    let faults = findings.iter().filter(|finding| finding.is_fault()).count();
    let diagnosis = Diagnosis {
        lights: lights.iter().map(|own| LightsEntry::new(&board.chips[own.chip.0], own)).collect(),
        findings: findings
            .into_iter()
            .map(|own| FindingEntry::new(&board.chips[own.chip.0], own))
            .collect(),
        reservation: reservation(&lights),
    };
    output::print(&diagnosis, setup.options.json)?;
    match faults {
        0 => Ok(()),
        _ => Err(Failure::Refused(format!("the doctor found {}", counted(faults, "fault")))),
    }
}

impl Answer for Diagnosis {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for lights in &self.lights {
            writeln!(out, "{}", lights.line)?;
        }
        writeln!(out)?;
        if self.findings.is_empty() {
            return match &self.reservation {
                Some(reservation) => writeln!(out, "No findings, but {reservation}."),
                None => writeln!(out, "No findings."),
            };
        }
        for FindingEntry { code, severity, message, fix, .. } in &self.findings {
            writeln!(out, "{severity} [{code}] {message}")?;
            fix.iter().try_for_each(|line| writeln!(out, "    fix: {line}"))?;
        }
        Ok(())
    }
}
