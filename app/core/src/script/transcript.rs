//! Telling commands from prompts and output in a pasted terminal session.

use super::{KEYWORDS, i2c_tools};

const TOOLS: [&str; 5] = ["i2cset", "i2cget", "i2ctransfer", "i2cdetect", "i2cdump"];

/// How the lines begin that i2c-tools print besides data.
#[rustfmt::skip]
const CHATTER: [&str; 12] = [
    "error:", "warning", "i will ", "continue?", "no size specified", "[sudo]", "value 0x",
    "msg ", "data address", "address 0x", "using ", "old value",
];

#[derive(Default)]
pub(super) struct Transcript {
    /// Whether the last command was one of the tools, so that output may follow.
    after_tool: bool,
}

impl Transcript {
    /// The command on a line, without its prompt, or `None` if the line is a tool's output.
    pub(super) fn command_in<'a>(&mut self, line: &'a str) -> Option<&'a str> {
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') {
            return None;
        }
        if i2c_tools::is_message(line) {
            // The commonest line of a long script is spared the search for a prompt.
            self.after_tool = false;
            return Some(line);
        }
        let command = match after_prompt(line) {
            Some(command) => command,
            None if is_table(line) || self.after_tool && is_output(line) => return None,
            None => line,
        };
        self.after_tool = tool_in(command).is_some();
        Some(command)
    }
}

/// `i2cset` from `/usr/sbin/i2cset`.
pub(super) fn program_name(word: &str) -> &str {
    &word[word.bytes().rposition(|byte| byte == b'/').map_or(0, |slash| slash + 1)..]
}

pub(super) fn without_sudo<'a, 'b>(words: &'a [&'b str]) -> &'a [&'b str] {
    match words {
        [sudo, rest @ ..] if sudo.eq_ignore_ascii_case("sudo") => rest,
        _ => words,
    }
}

/// The i2c-tools program that `command` runs.
pub(super) fn tool_in(command: &str) -> Option<&'static str> {
    let program = command.split_whitespace().find(|word| !word.eq_ignore_ascii_case("sudo"))?;
    TOOLS.into_iter().find(|tool| tool.eq_ignore_ascii_case(program_name(program)))
}

fn after_prompt(line: &str) -> Option<&str> {
    let first = line.split_whitespace().next()?;
    let is_keyword = KEYWORDS.iter().chain(&["colour"]).any(|own| own.eq_ignore_ascii_case(first));
    if is_keyword || tool_in(line).is_some() {
        return None;
    }
    if first == "➜" {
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
    lower.split_whitespace().all(is_hex) || CHATTER.iter().any(|start| lower.starts_with(start))
}
