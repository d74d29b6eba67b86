//! Telling steps from prompts and output in a pasted terminal session.

use ledbench_backends::shell::commands::{asks_for_help, is_message};
use ledbench_backends::shell::reply::Reply;

use super::KEYWORDS;
use crate::terminal::{self, Aside, Prompt};

/// What a line of a script holds.
pub(super) enum Content<'a> {
    Nothing,
    /// A command that is not run.
    Aside,
    /// A step in ledbench's own words, or a mistake.
    Step(&'a str),
    /// Commands of a board's shell.
    Commands(&'a str),
    /// What the last of those printed.
    Reply(Reply),
    /// A row of an `i2cdump` or a scan.
    Table,
    /// A line below an `exit`.
    Unreached,
}

/// What may follow the last command.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Output {
    #[default]
    None,
    OfTool,
    Anything,
}

#[derive(Default)]
pub(super) struct Transcript {
    output: Output,
    pub(super) has_exited: bool,
}

impl Transcript {
    pub(super) fn content_of<'a>(&mut self, line: &'a str) -> Content<'a> {
        let line = line.trim();
        if self.has_exited {
            let is_comment = line.is_empty() || line.starts_with('#');
            return if is_comment { Content::Nothing } else { Content::Unreached };
        }
        // The commonest line of a long script is spared the search for a prompt.
        if is_message(line) {
            self.output = Output::None;
            return Content::Step(line);
        }
        if terminal::is_filler(line) {
            return Content::Nothing;
        }
        let line = terminal::undecorated(line);
        if is_table(line) {
            return Content::Table;
        }
        if self.output == Output::OfTool
            && let Some(reply) = Reply::of(terminal::without_remark(line))
        {
            return Content::Reply(reply);
        }
        let (prompt, text) = terminal::split_prompt(line);
        let is_command = terminal::commands_in(text).any(terminal::runs_tool)
            && !terminal::is_own_step(text)
            && !text.starts_with("for ");
        let is_step = terminal::is_own_step(text) || text.to_lowercase().starts_with("sleep ");
        let aside = || terminal::aside(text);
        let (content, output) = match prompt {
            Prompt::Root if is_command => (Content::Aside, Output::OfTool),
            Prompt::Root => return Content::Nothing,
            Prompt::Shell if is_command && text.split(' ').any(asks_for_help) => {
                (Content::Aside, Output::Anything)
            }
            _ if is_command => (Content::Commands(text), Output::OfTool),
            _ if is_step => (Content::Step(text), Output::None),
            Prompt::None if self.output == Output::Anything => return Content::Nothing,
            Prompt::None if terminal::words_of(text).first() == Some(&"exit") => {
                self.has_exited = true;
                (Content::Aside, Output::None)
            }
            Prompt::Shell if aside() == Some(Aside::Idle) => (Content::Aside, Output::Anything),
            _ if aside().is_some() => (Content::Aside, Output::None),
            Prompt::Traced if terminal::foreign(text) == Some(terminal::NEEDS_A_SHELL) => {
                return Content::Nothing;
            }
            Prompt::None => return Content::Step(text),
            _ => (Content::Step(text), Output::None),
        };
        self.output = output;
        content
    }
}

/// Whether `line` is a step whatever came before it.
pub(super) fn stands_alone(line: &str) -> bool {
    is_message(line) || terminal::runs_tool(line)
}

/// Whether `line` is a tool's command behind a bare `#`, which makes it a comment.
pub(super) fn is_root_command(line: &str) -> bool {
    line.trim().strip_prefix('#').is_some_and(terminal::runs_tool)
}

/// Whether a line above the first step, which is no step, reads as a heading and not as a slip.
pub(super) fn is_title(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    let is_like_a_step =
        KEYWORDS.iter().any(|own| strsim::osa_distance(own, &first.to_lowercase()) <= 2);
    let has_operands =
        line.contains(['=', '@', '%', '#']) || line.contains("0x") || first.contains('.');
    match first.chars().next() {
        Some(c) if c.is_alphanumeric() && has_operands => false,
        Some(c) if c.is_alphanumeric() && (is_like_a_step || c.is_lowercase()) => {
            line.split_whitespace().count() > 2 && !line.contains(|c: char| c.is_ascii_digit())
        }
        _ => !line.contains("0x"),
    }
}

/// A heading or a row of what `i2cdump` and `i2cdetect` print.
fn is_table(line: &str) -> bool {
    let is_row = matches!(line.as_bytes(), [high, b'0', b':'] | [high, b'0', b':', b' ' | b'\t', ..] if high.is_ascii_hexdigit());
    is_row || line.split_whitespace().take(4).eq(["0", "1", "2", "3"])
}
