//! `ledbench run`: a script, with the result of each line.

use std::io::{self, Write};
use std::path::PathBuf;

use ledbench_core::bench::{Problem, Report};
use ledbench_core::internal::counted;
use serde::Serialize;

use super::plan::Plan;
use super::{Failure, Options, output};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// The script, or - for standard input
    pub(super) file: PathBuf,
}

#[derive(Default, Serialize)]
struct Lines {
    lines: Vec<Line>,
    /// How many more were fine and read nothing. Only JSON lists those.
    #[serde(skip)]
    quiet: usize,
}

#[derive(Serialize)]
struct Line {
    line: usize,
    #[serde(flatten)]
    status: Status,
    read: Vec<u8>,
}

#[derive(PartialEq, Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
enum Status {
    Ok,
    Nack { message: Option<usize>, byte: Option<usize> },
    Unconfirmed,
    Failed,
}

impl Line {
    fn new(line: usize, report: &Report) -> Self {
        let status = match &report.problem {
            Some(Problem::Nack { at, .. }) => {
                Status::Nack { message: at.map(|at| at.message), byte: at.map(|at| at.byte) }
            }
            Some(Problem::Failed(_) | Problem::Trouble(_)) => Status::Failed,
            None if report.unconfirmed => Status::Unconfirmed,
            None => Status::Ok,
        };
        Self { line, status, read: report.read.clone() }
    }
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    let mut plan = Plan::new(options)?;
    let script = plan.open_script(&arguments.file)?;
    plan.run(|setup| {
        let mut answer = Lines::default();
        let played = setup.play(script, |line, report| match Line::new(line, report) {
            Line { status: Status::Ok, read, .. } if read.is_empty() && !options.json => {
                answer.quiet += 1
            }
            line => answer.lines.push(line),
        });
        output::print(&answer, options.json, |out| answer.write_text(out)).and(played)
    })
}

impl Lines {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for Line { line, read, .. } in self.lines.iter().filter(|line| !line.read.is_empty()) {
            write!(out, "line {line}:")?;
            read.iter().try_for_each(|byte| write!(out, " {byte:#04x}"))?;
            writeln!(out)?;
        }
        let count = |status| self.lines.iter().filter(|line| line.status == status).count();
        let (all, ok) = (self.quiet + self.lines.len(), self.quiet + count(Status::Ok));
        let unconfirmed = count(Status::Unconfirmed);
        write!(out, "{} run: {ok} ok", counted(all, "step"))?;
        let rest = [(unconfirmed, "unconfirmed"), (all - ok - unconfirmed, "failed")];
        for (count, word) in rest.into_iter().filter(|&(count, _)| count > 0) {
            write!(out, ", {count} {word}")?;
        }
        writeln!(out)
    }
}
