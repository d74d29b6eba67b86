//! `ledbench doctor`: why it is dark, wrong or hot.

use std::io::{self, Write};

use ledbench_core::action::Action;
use ledbench_core::bench::Problem;
use ledbench_core::doctor::{self, Finding};
use ledbench_core::examine::Examination;
use ledbench_core::units::counted;
use serde::Serialize;

use super::output::{self, Answer};
use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options};

#[derive(Serialize)]
struct Findings {
    findings: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    code: &'static str,
    severity: &'static str,
    address: u8,
    channels: Vec<u8>,
    message: String,
    fix: Vec<String>,
}

impl From<Finding> for Entry {
    fn from(finding: Finding) -> Self {
        Self {
            code: finding.code.word(),
            severity: finding.severity.word(),
            address: finding.address.get(),
            channels: finding.channels.iter().map(|channel| channel.get()).collect(),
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

    let findings = doctor::findings(&setup.bench);
    let faults = findings.iter().filter(|finding| finding.is_fault()).count();
    output::print(
        &Findings { findings: findings.into_iter().map(Entry::from).collect() },
        setup.options.json,
    )?;
    match faults {
        0 => Ok(()),
        _ => Err(Failure::Refused(format!("the doctor found {}", counted(faults, "fault")))),
    }
}

impl Answer for Findings {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.findings.is_empty() {
            return writeln!(out, "No findings.");
        }
        for Entry { code, severity, message, fix, .. } in &self.findings {
            writeln!(out, "{severity} [{code}] {message}")?;
            fix.iter().try_for_each(|line| writeln!(out, "    fix: {line}"))?;
        }
        Ok(())
    }
}
