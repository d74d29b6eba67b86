//! History expansion, such as `!!` or `^old^new`. The shell prints the line that it makes of it.

use super::unrun::why_unrun;
use super::{Prompt, split_prompt};

/// What stands before the first part of `command` that asks for an earlier line, if one does.
pub(super) fn before_recall(command: &str) -> Option<&str> {
    if command.starts_with('^') {
        return (!command.contains("^C")).then_some("");
    }
    let (before, after) = command.split_once('!')?;
    after.starts_with(|c| !" \t=(\"'".contains(c)).then_some(before)
}

/// Whether `line` is what the shell made of `command`, and not a prompt, an error or output.
pub(super) fn is_expansion(line: &str, command: &str) -> bool {
    before_recall(command).is_some_and(|start| line.starts_with(start))
        && split_prompt(line).0 == Prompt::None
        && why_unrun(line, Prompt::None, None).is_none()
}
