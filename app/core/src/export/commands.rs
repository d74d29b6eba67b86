//! A set-up as one command on each line, for the shell or for ledbench.

use std::time::Duration;

use ledbench_chips::Address;

use super::listing::{NOTHING_TO_DO, SUMMARY, WHY_WAIT, paragraphs};
use super::sequence::{self, ORDINARY_ADDRESSES};
use super::target::Goal;
use crate::text::source_code::Language::Shell;

/// It has no `set -e` line and no variable, so that ledbench can read it as a script too.
pub(super) fn shell_script(goal: &Goal<'_>) -> String {
    let usage = ["Usage: sh -e FILE [BUS]", "BUS is the N of /dev/i2c-N, and 1 if it is left out."];
    let wait = |time: Duration| format!("sleep {}", time.as_secs_f64());
    format!("#!/bin/sh -e\n{}", script(goal, &usage, i2cset, wait))
}

pub(super) fn ledbench_script(goal: &Goal<'_>) -> String {
    script(goal, &[], transfer, |time| format!("wait {}us", time.as_micros()))
}

fn i2cset(address: Address, bytes: &[String]) -> String {
    let options = if ORDINARY_ADDRESSES.contains(&address.get()) { "-y" } else { "-y -a" };
    let mode = if bytes.len() > 2 { " i" } else { "" };
    format!(r#"i2cset {options} "${{1:-1}}" {address} {}{mode}"#, bytes.join(" "))
}

fn transfer(address: Address, bytes: &[String]) -> String {
    format!("w{}@{address} {}", bytes.len(), bytes.join(" "))
}

fn script(
    goal: &Goal<'_>,
    usage: &[&str],
    command: fn(Address, &[String]) -> String,
    wait: fn(Duration) -> String,
) -> String {
    let writes = sequence::writes(goal);
    let mut steps = vec![Shell.block_comment(&goal.heading(SUMMARY, usage))];
    steps.extend(writes.is_empty().then(|| Shell.comment(NOTHING_TO_DO)));
    for write in &writes {
        let (mut remarks, mut bytes) = (vec![write.title.clone()], Vec::new());
        for byte in &write.bytes {
            remarks.push(format!("  0x{:02X}  {}", byte.value, byte.remark));
            bytes.push(format!("0x{:02X}", byte.value));
        }
        let command = command(write.to.address, &bytes);
        steps.push(format!("{}\n{command}", Shell.block_comment(&remarks)));
        if let Some(time) = write.wait {
            steps.push(format!("{}\n{}", Shell.comment(WHY_WAIT), wait(time)));
        }
    }
    paragraphs(steps) + "\n"
}
