//! Telling commands from prompts and output in a pasted terminal session.

use super::{KEYWORDS, i2c_tools};

const TOOLS: [&str; 5] = ["i2cset", "i2cget", "i2ctransfer", "i2cdetect", "i2cdump"];

/// Commands that touch no chip, and whose output is of no use.
const IDLE_COMMANDS: [&str; 10] =
    ["cd", "clear", "date", "dmesg", "exit", "history", "ls", "lsmod", "pwd", "uname"];
/// Commands whose output is the script.
const VIEWERS: [&str; 4] = ["cat", "less", "more", "type"];
/// Words that only lead up to a program.
const WRAPPERS: [&str; 6] = ["sudo", "-E", "doas", "busybox", "adb", "shell"];

/// How the lines begin that i2c-tools print besides data.
#[rustfmt::skip]
const CHATTER: [&str; 12] = [
    "error:", "warning", "i will ", "continue?", "no size specified", "value 0x",
    "msg ", "data address", "address 0x", "using ", "old value", "example (",
];
/// How the lines begin that a terminal, a shell script or a forum adds anywhere.
const TRIMMINGS: [&str; 4] = ["```", "[sudo]", "┌", "set -"];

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
}

impl Transcript {
    /// The command on a line, without its prompt, or `None` if the line holds no step.
    pub(super) fn command_in<'a>(&mut self, line: &'a str) -> Option<&'a str> {
        let line = line.trim();
        // The commonest line of a long script is spared the search for a prompt.
        if i2c_tools::is_message(line) {
            self.output = Output::None;
            return Some(line);
        }
        if is_root_command(line) {
            self.output = Output::OfTool;
        }
        if line.is_empty()
            || line.starts_with('#')
            || TRIMMINGS.iter().any(|it| line.starts_with(it))
        {
            return None;
        }
        let is_noise = match self.output {
            Output::None => false,
            Output::OfTool => is_output(line),
            Output::Anything => !begins_a_step(line),
        };
        let prompted = after_prompt(line);
        let command = prompted.or(Some(line).filter(|_| !is_table(line) && !is_noise))?;
        let program = prompted.and_then(program_in).unwrap_or_default();
        let prints_usage = |command: &str| command.split(' ').any(i2c_tools::asks_for_help);
        self.output = match tool_in(command) {
            Some(_) if prompted.is_some_and(prints_usage) => Output::Anything,
            Some(_) => Output::OfTool,
            None if IDLE_COMMANDS.contains(&program) => Output::Anything,
            None => Output::None,
        };
        (self.output != Output::Anything && !VIEWERS.contains(&program)).then_some(command)
    }
}

/// Whether `line` is a step whatever came before it.
pub(super) fn stands_alone(line: &str) -> bool {
    i2c_tools::is_message(line) || tool_in(line).is_some()
}

/// Whether `line` is a tool's command behind a bare `#`, which makes it a comment.
pub(super) fn is_root_command(line: &str) -> bool {
    line.trim().strip_prefix('#').is_some_and(|rest| tool_in(rest).is_some())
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

/// `i2cset` from `/usr/sbin/i2cset`.
pub(super) fn program_name(word: &str) -> &str {
    &word[word.bytes().rposition(|byte| byte == b'/').map_or(0, |slash| slash + 1)..]
}

fn is_wrapper(word: &str) -> bool {
    WRAPPERS.iter().any(|wrapper| wrapper.eq_ignore_ascii_case(word))
}

pub(super) fn without_wrappers<'a, 'b>(words: &'a [&'b str]) -> &'a [&'b str] {
    &words[words.iter().take_while(|word| is_wrapper(word)).count()..]
}

fn program_in(command: &str) -> Option<&str> {
    command.split_whitespace().find(|word| !is_wrapper(word)).map(program_name)
}

/// The i2c-tools program that `command` runs.
fn tool_in(command: &str) -> Option<&'static str> {
    let program = program_in(command)?;
    TOOLS.into_iter().find(|tool| tool.eq_ignore_ascii_case(program))
}

fn begins_a_step(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    KEYWORDS.iter().chain(&["colour", "sleep"]).any(|own| own.eq_ignore_ascii_case(first))
        || tool_in(line).is_some()
}

fn after_prompt(line: &str) -> Option<&str> {
    if begins_a_step(line) {
        return None;
    }
    if line.starts_with('➜') {
        // This prompt of zsh has no mark at its end.
        let starts = line.match_indices(' ').map(|(space, _)| line[space..].trim_start());
        return starts.chain([""]).find(|rest| rest.is_empty() || tool_in(rest).is_some());
    }
    let (prompt, command) = line.split_once(['$', '#', '%', '>', '❯'])?;
    let is_host = |host: &str| host.starts_with(char::is_alphabetic) || host.contains(['.', ':']);
    let names_a_place = prompt.split(' ').any(|word| {
        word.split_once('@').is_some_and(|(_, host)| is_host(host))
            || word.starts_with(['~', '/'])
            || [":~", ":/", "\\"].iter().any(|mark| word.contains(mark))
    });
    let is_a_shell = prompt.starts_with(['[', '(']) || !prompt.contains([' ', '=']);
    let is_prompt = (names_a_place || is_a_shell) && !is_table(line);
    is_prompt.then(|| command.trim_start_matches('>').trim())
}

/// A heading or a row of what `i2cdump` and `i2cdetect` print.
fn is_table(line: &str) -> bool {
    let is_row = matches!(line.as_bytes(), [high, b'0', b':'] | [high, b'0', b':', b' ' | b'\t', ..] if high.is_ascii_hexdigit());
    is_row || line.split_whitespace().take(4).eq(["0", "1", "2", "3"])
}

fn is_output(line: &str) -> bool {
    let lower = line.to_lowercase();
    let is_hex =
        |word: &str| word.strip_prefix("0x").is_some_and(|n| u16::from_str_radix(n, 16).is_ok());
    // The second half of the question that i2cset asks without `-y`.
    let is_wrapped = lower.starts_with("0x") && lower.contains(", ");
    lower.split_whitespace().all(is_hex)
        || is_wrapped
        || CHATTER.iter().any(|start| lower.starts_with(start))
}
