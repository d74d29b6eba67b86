//! `ledbench doctor`: why it is dark, wrong or hot.

use std::io::{self, Write};

use ledbench_chips::Channel;
use ledbench_core::action::Action;
use ledbench_core::bench::Problem;
use ledbench_core::board::Board;
use ledbench_core::doctor::{Finding, Lights};
use ledbench_core::examine::Examination;
use ledbench_core::internal::{counted, reservation};
use serde::Serialize;

use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options, output};

#[derive(Serialize)]
struct Diagnosis {
    lights: Vec<LightsEntry>,
    findings: Vec<FindingEntry>,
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
    fn new(board: &Board, lights: &Lights) -> Self {
        let chip = &board.chips[lights.chip.0];
        Self {
            chip: chip.name.clone(),
            address: chip.address().get(),
            lit: numbers(&lights.lit),
            dark: numbers(&lights.dark),
            unknown: numbers(&lights.unknown),
            absent: lights.is_absent,
            assumed: lights.is_assumed,
            why: lights.why.clone(),
        }
    }
}

impl FindingEntry {
    fn new(board: &Board, finding: &Finding) -> Self {
        Self {
            code: finding.code.word(),
            severity: finding.severity.word(),
            chip: board.chips[finding.chip.0].name.clone(),
            address: finding.address.get(),
            channels: numbers(&finding.channels),
            message: finding.message.clone(),
            fix: finding.fix.clone(),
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
        lights: lights.iter().map(|lights| LightsEntry::new(board, lights)).collect(),
        findings: findings.iter().map(|finding| FindingEntry::new(board, finding)).collect(),
    };
    output::print(diagnosis, setup.options.json, |out| write_text(out, &lights, &findings))?;
    match faults {
        0 => Ok(()),
        _ => Err(Failure::Refused(format!("the doctor found {}", counted(faults, "fault")))),
    }
}

fn write_text(out: &mut dyn Write, lights: &[Lights], findings: &[Finding]) -> io::Result<()> {
    lights.iter().try_for_each(|lights| writeln!(out, "{lights}"))?;
    writeln!(out)?;
    if findings.is_empty() {
        return match reservation(lights) {
            Some(reservation) => writeln!(out, "No findings, but {reservation}."),
            None => writeln!(out, "No findings."),
        };
    }
    for Finding { code, severity, message, fix, .. } in findings {
        writeln!(out, "{} [{}] {message}", severity.word(), code.word())?;
        fix.iter().try_for_each(|line| writeln!(out, "    fix: {line}"))?;
    }
    Ok(())
}
