//! Output which shows that the commands above it did not all run.

use ledbench_backends::internal::shell::Refusal;
use ledbench_backends::internal::shell::commands::program_name;
use ledbench_backends::internal::shell::reply::Reply;

use super::{Prompt, is_own_step, runs_tool};

pub(super) const NOT_RUN: &str = "the output below says that this was not run, or not all of it";
const NOT_FOUND: &str = "a command was not found, so this was not run, or not all of it";
const INTERRUPTED: &str = "this was stopped with Ctrl+C, and the log does not show how much ran";

/// Programs that speak in their own name only when they do not start a command.
const STARTERS: [&str; 10] =
    ["sh", "ash", "bash", "dash", "fish", "ksh", "zsh", "doas", "sudo", "sudo-rs"];
/// What a shell or sudo says under a script's name, or under none.
#[rustfmt::skip]
const REFUSALS: [&str; 7] = [
    "syntax error", ": parse error", "is not in the sudoers file", "incorrect password attempt",
    "is not allowed to execute", "is not allowed to run sudo", "may not run sudo",
];

/// Why the commands above `line` do not count, if it shows that. It has this `prompt` and `reply`.
pub(super) fn why_unrun(line: &str, prompt: Prompt, reply: Option<&Reply>) -> Option<&'static str> {
    if line.starts_with("^C") {
        return Some(INTERRUPTED);
    } else if reply == Some(&Reply::Failure(Refusal::NoTool)) {
        return Some(NOT_FOUND);
    } else if prompt != Prompt::None
        || matches!(reply, Some(Reply::Bytes(_)))
        || runs_tool(line)
        || is_own_step(line)
    {
        return None;
    }
    let lower = line.to_lowercase();
    let speaker =
        lower.split_once(": ").map(|(name, _)| program_name(name.trim_start_matches('-')));
    let is_starters = speaker.is_some_and(|name| STARTERS.contains(&name));
    if line.ends_with("^C") {
        Some(INTERRUPTED)
    } else if lower.contains("not found") && (is_starters || lower.contains("command")) {
        Some(NOT_FOUND)
    } else {
        let is_refused = is_starters && !lower.contains("warning")
            || lower.ends_with(": not found")
            || REFUSALS.iter().any(|words| lower.contains(words));
        is_refused.then_some(NOT_RUN)
    }
}
