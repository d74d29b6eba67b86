//! Telling a command from what a terminal, a log or a forum puts before it.

use super::{aside, is_own_step, runs_tool};

const MARKS: [char; 8] = ['$', '#', '%', '>', '❯', '»', 'λ', '→'];
/// The arrow that ends each part of a Powerline prompt.
const POWERLINE: char = '\u{e0b0}';
const LONGEST_PROMPT: usize = 200;
/// The words with which zsh says what is still open, as in `for then>`.
#[rustfmt::skip]
const OPEN_IN_ZSH: [&str; 32] = [
    "always", "array", "bquote", "brace", "braceparam", "case", "cmdand", "cmdor", "cmdsubst",
    "cond", "cursh", "dquote", "elif", "elif-then", "else", "errpipe", "for", "foreach", "function",
    "heredoc", "heredocd", "if", "math", "mathsubst", "pipe", "quote", "repeat", "select", "subsh",
    "then", "until", "while",
];

/// What stands before a command.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Prompt {
    #[default]
    None,
    /// A bare `#`, which may as well begin a comment.
    Root,
    /// The `+` of `sh -x`, after which variables and loops have been worked out.
    Traced,
    Shell,
}

impl Prompt {
    /// Whether it shows for sure that a shell took the command.
    pub(crate) fn is_a_shells(self) -> bool {
        matches!(self, Self::Shell | Self::Traced)
    }
}

/// `line` without a log's time, the marks of a quotation or a list, or backticks around it.
pub(crate) fn undecorated(line: &str) -> &str {
    let is_time = |own: &str| {
        own.contains([':', '.'])
            && own.chars().all(|c| c.is_ascii_digit() || " .,:-/+TZ".contains(c))
    };
    let stamped = line.trim_start().strip_prefix('[').and_then(|rest| rest.split_once(']'));
    let line = stamped.filter(|(time, _)| is_time(time)).map_or(line, |(_, rest)| rest);
    // A build's log has a bare date and time, in one word or two.
    let ends = line.match_indices(' ').take(2).map(|(end, _)| line.split_at(end));
    let mut stamps = ends.filter(|(time, _)| is_time(time) && time.matches(':').count() >= 2);
    let line = stamps.next().map_or(line, |(_, rest)| rest);
    let line = after_zsh_continuation(line).unwrap_or(line).trim_start_matches([' ', '\t', '>']);
    let unnumbered = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let item = ["- ", "* ", ". ", ") "].iter().find_map(|mark| unnumbered.strip_prefix(mark));
    item.unwrap_or(line).trim_matches([' ', '\t', '`'])
}

/// What follows the prompt with which zsh asks for the rest of a command.
pub(super) fn after_zsh_continuation(line: &str) -> Option<&str> {
    let (open, rest) = line.split_once('>')?;
    open.trim_start().split(' ').all(|word| OPEN_IN_ZSH.contains(&word)).then_some(rest)
}

/// The prompt of a trimmed `line`, and what follows it.
pub(crate) fn split_prompt(line: &str) -> (Prompt, &str) {
    if is_own_step(line) || runs_tool(line) {
        (Prompt::None, line)
    } else if let Some(rest) = line.strip_prefix('#') {
        (Prompt::Root, rest.trim_start())
    } else if let Some(rest) = line.strip_prefix('+').map(|own| own.trim_start_matches('+'))
        && rest.starts_with(' ')
    {
        (Prompt::Traced, rest.trim_start())
    } else {
        let command = after_usual_prompt(line).or_else(|| tool_after_any_prompt(line));
        command.map_or((Prompt::None, line), |command| (Prompt::Shell, command))
    }
}

fn after_usual_prompt(line: &str) -> Option<&str> {
    if let Some((_, command)) = line.rsplit_once(POWERLINE) {
        return Some(command.trim());
    } else if line.starts_with('➜') {
        // This prompt of zsh has no mark at its end.
        let starts = line.match_indices(' ').map(|(space, _)| &line[space + 1..]);
        return starts.chain([""]).find(|rest| rest.is_empty() || runs_tool(rest)).map(str::trim);
    }
    let (prompt, command) = line.split_once(MARKS)?;
    let is_host = |host: &str| host.starts_with(char::is_alphabetic) || host.contains(['.', ':']);
    let names_a_place = prompt.split(' ').any(|word| {
        word.split_once('@').is_some_and(|(_, host)| is_host(host))
            || word.starts_with(['~', '/'])
            || [":~", ":/", "\\"].iter().any(|mark| word.contains(mark))
    });
    let is_uboot = prompt.ends_with('=') && line[prompt.len()..].starts_with('>');
    let prompt = if is_uboot { prompt.trim_end_matches(['=', ' ']) } else { prompt };
    let is_a_shell = prompt.starts_with(['[', '(']) || !prompt.contains([' ', '=']);
    (names_a_place || is_a_shell).then(|| command.trim_start_matches('>').trim())
}

/// A prompt such as `rockchip #` is known only by the I²C command after it.
fn tool_after_any_prompt(line: &str) -> Option<&str> {
    let marks = line.match_indices(MARKS).take_while(|&(at, _)| at <= LONGEST_PROMPT);
    let (prompt, command) = marks
        .map(|(at, mark)| (&line[..at], &line[at + mark.len()..]))
        .find(|(_, rest)| runs_tool(rest))?;
    let is_command = prompt.trim_end_matches('=').contains('=') || aside(prompt).is_some();
    (!is_command && prompt.split_whitespace().count() <= 4).then(|| command.trim())
}
