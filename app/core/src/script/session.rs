//! The steps of a board's shell commands, and what their pasted output says of each.

use std::collections::BTreeSet;

use ledbench_backends::Transfer;
use ledbench_backends::shell::Refusal;
use ledbench_backends::shell::commands::{Command, Interpreter};
use ledbench_backends::shell::reply::Reply;

use super::Step;
use super::step::parse_command;
use crate::action::Action;
use crate::bench::{Problem, Report};
use crate::board::Board;
use crate::files::LeftOut;
use crate::terminal::{self, Shown};
use crate::words::bytes_as_read;

const UNOWNED: &str = "this output belongs to no command that is run";

#[derive(Default)]
pub(super) struct Session<'a> {
    /// The bus whose commands are run, if the user has chosen one.
    wanted_bus: Option<&'a str>,
    pub(super) interpreter: Interpreter,
    /// The buses that commands have named.
    pub(super) buses: BTreeSet<String>,
    pub(super) left_out: LeftOut,
    /// The last line of commands.
    last: Last,
}

#[derive(Default)]
struct Last {
    line: usize,
    command_count: usize,
    has_other_bus: bool,
    replies: Vec<Reply>,
    first_reply_line: usize,
}

impl<'a> Session<'a> {
    pub(super) fn on(wanted_bus: Option<&'a str>) -> Self {
        Self { wanted_bus, ..Self::default() }
    }

    /// What the commands of one line do.
    pub(super) fn actions(
        &mut self,
        line: usize,
        text: &str,
        board: &Board,
    ) -> Result<Vec<Action>, String> {
        self.last = Last { line, ..Last::default() };
        let mut actions = Vec::new();
        for command in terminal::commands_in(text) {
            let Some(call) = self.interpreter.read(&terminal::words_of(command)) else {
                if terminal::aside(command).is_none() {
                    actions.extend(parse_command(command, board)?);
                }
                continue;
            };
            let call = call?;
            let Command::Transfers(transfers) = call.command else { continue };
            if self.takes_bus(line, call.bus)? {
                self.last.command_count += 1;
                actions.extend(transfers.into_iter().map(Action::Transfer));
            }
        }
        Ok(actions)
    }

    fn takes_bus(&mut self, line: usize, bus: Option<String>) -> Result<bool, String> {
        let Some(bus) = bus else { return Ok(true) };
        let is_taken = self.wanted_bus.is_none_or(|wanted| terminal::is_same_bus(&bus, wanted));
        if !is_taken {
            self.left_out.add(line, &format!("this is for bus {bus}"));
            self.last.has_other_bus = true;
        } else if let Some(other) = self.buses.first().filter(|own| !own.eq_ignore_ascii_case(&bus))
        {
            return Err(format!(
                "this line is for bus {bus}, and an earlier one for bus {other}: choose one with --bus"
            ));
        } else {
            self.buses.insert(bus);
        }
        Ok(is_taken)
    }

    pub(super) fn take_reply(&mut self, line: usize, reply: Reply) {
        if reply == Reply::Failure(Refusal::NoBus) {
            self.interpreter.note_missing_bus();
        }
        if matches!(reply, Reply::Bytes(_) | Reply::Failure(_)) && !self.last.has_other_bus {
            if self.last.replies.is_empty() {
                self.last.first_reply_line = line;
            }
            self.last.replies.push(reply);
        }
    }

    /// Hands the output so far to the steps of its line, which are the last of `steps`.
    pub(super) fn end_output(&mut self, steps: &mut [Step]) {
        let last = std::mem::take(&mut self.last);
        if last.replies.is_empty() {
            return;
        }
        let transfer = |step: &Step| match &step.action {
            Action::Transfer(transfer) => Some(transfer.clone()),
            _ => None,
        };
        let own = steps.iter().rev().take_while(|step| step.line == last.line).count();
        let (_, steps) = steps.split_at_mut(steps.len() - own);
        let transfers: Vec<Transfer> = steps.iter().filter_map(transfer).collect();
        let shown = terminal::share_out(&transfers, &last.replies, last.command_count == 1);
        if shown.iter().all(|own| matches!(own, Shown::Done(bytes) if bytes.is_empty())) {
            self.left_out.add(last.first_reply_line, UNOWNED);
        }
        let steps = steps.iter_mut().filter(|step| matches!(step.action, Action::Transfer(_)));
        for (step, shown) in steps.zip(shown) {
            step.pasted = Some(Box::new(shown));
        }
    }
}

/// Adds a warning to `report` if it disagrees with the output that was `pasted` below its step.
pub(super) fn compare(pasted: Option<Box<Shown>>, mut report: Report) -> Report {
    let Some(pasted) = pasted else { return report };
    let difference = match (*pasted, &report.problem) {
        (Shown::Done(then), None) if !report.read.starts_with(&then) => {
            format!(
                "it read {}, but now it reads {}",
                bytes_as_read(&then),
                bytes_as_read(&report.read)
            )
        }
        (Shown::Done(then), Some(Problem::Nack { .. })) if !then.is_empty() => {
            format!("it read {}, but now it is refused", bytes_as_read(&then))
        }
        (Shown::Failed(_), None) => "it failed, but now it works".into(),
        (Shown::Unclear, None) => "a command of this line failed, but now this one works".into(),
        _ => return report,
    };
    report.warning =
        Some(format!("In the pasted output {difference}. --from judges what was pasted."));
    report
}
