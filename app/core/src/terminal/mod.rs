//! The lines of a terminal's text, for scripts and transcripts alike.

mod entered;
mod foreign;
mod history;
mod listener;
mod prompt;
mod session;
mod shown;
mod split;
mod typed;
mod unrun;

pub(crate) use foreign::{NEEDS_A_SHELL, foreign};
use ledbench_backends::internal::shell::commands::{self, program_name};
pub(crate) use listener::{Event, Listener, Place};
pub(crate) use prompt::{Prompt, split_prompt, undecorated};
pub(crate) use session::Session;
pub(crate) use shown::{Shown, UNOWNED, why_unsent};
pub(crate) use split::words_of;
use split::{commands_in, without_echoed, without_remark};

pub(crate) const PROSE: &str = "this is neither an I²C command nor its output";

/// The steps that only ledbench has.
const OWN_STEPS: [&str; 6] = ["set", "expect", "pin", "wait", "color", "colour"];
/// Words that only lead up to a program.
const WRAPPERS: [&str; 7] = ["sudo", "-E", "doas", "busybox", "adb", "shell", "time"];
/// Commands that touch no chip, and whose output is of no use.
#[rustfmt::skip]
const IDLE_COMMANDS: [&str; 17] = [
    "cd", "clear", "date", "device", "dmesg", "exit", "help", "history", "ls", "lsmod", "man", "pwd",
    "su", "true", "uname", "version", "which",
];
/// Commands that print a file, which may hold more commands or a trace.
const VIEWERS: [&str; 6] = ["cat", "head", "less", "more", "tail", "type"];
/// Commands that only pick from what is piped into them.
const FILTERS: [&str; 6] = ["cut", "egrep", "grep", "sort", "uniq", "wc"];
/// Commands that work, unless the shell says that they did not.
const SURE_COMMANDS: [&str; 8] = ["cd", "clear", "date", "echo", "pwd", "sleep", "true", "usleep"];
/// How the lines begin that a terminal adds anywhere.
const FILLERS: [&str; 6] =
    ["[sudo]", "sudo: unable to resolve", "┌", "=~=~=", "Script started on ", "Script done on "];

/// A command that is not for the I²C bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Aside {
    /// It changes no chip, and its output can be passed over.
    Idle,
    /// It changes no chip, and its output is to be read.
    Viewer,
}

/// What kind of harmless line `text` is, if all of its commands are harmless.
fn aside(text: &str) -> Option<Aside> {
    let kinds: Option<Vec<_>> = commands_in(text).map(kind_of_aside).collect();
    kinds?.into_iter().max().filter(|_| foreign(text).is_none())
}

fn kind_of_aside(command: &str) -> Option<Aside> {
    let masked = without_echoed(command);
    let mut programs =
        masked.split('|').map(|own| words_of(own).first().map(|own| program_name(own)));
    let program = programs.next()??;
    // Writing to a file can reach a driver, but switching the trace on cannot.
    let is_for_trace = command.contains("/tracing/");
    let only_shows = |own: &str| {
        VIEWERS.contains(&own) || FILTERS.contains(&own) || own == "tee" && is_for_trace
    };
    let only_prints = program == "echo" && (!masked.contains('>') || is_for_trace);
    if !programs.flatten().all(only_shows)
        || mentions_tool(command) && program != "man" && !only_prints
    {
        None
    } else if IDLE_COMMANDS.contains(&program) {
        Some(Aside::Idle)
    } else {
        (only_prints || VIEWERS.contains(&program) || sets_shell_option(command))
            .then_some(Aside::Viewer)
    }
}

/// Whether `command` may have failed with no error that is known here, as a test does.
fn may_fail_unseen(command: &str) -> bool {
    let is_sure = words_of(command).first().is_some_and(|word| SURE_COMMANDS.contains(word));
    let is_ours = runs_tool(command) || is_own_step(command) || commands::is_message(command);
    !(is_sure || is_ours) || without_echoed(command).replace("||", "").contains('|')
}

/// Whether `text` begins with the shell's `set -e` or the like, and not with the step `set`.
fn sets_shell_option(text: &str) -> bool {
    text.strip_prefix("set ").is_some_and(|rest| rest.starts_with(['-', '+']))
}

/// Whether `line` is blank, a Markdown fence, or something else that can stand anywhere.
fn is_filler(line: &str) -> bool {
    let is_fence = line.strip_prefix("```").is_some_and(|rest| !rest.trim().contains(' '));
    line.is_empty() || is_fence || FILLERS.iter().any(|start| line.starts_with(start))
}

/// Whether `line` begins with a step that no shell has.
pub(crate) fn is_own_step(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    OWN_STEPS.iter().any(|own| own.eq_ignore_ascii_case(first)) && !sets_shell_option(line)
}

fn is_wrapper(word: &str) -> bool {
    let name = program_name(word);
    WRAPPERS.iter().any(|wrapper| wrapper.eq_ignore_ascii_case(name))
}

/// Whether `command` names BusyBox before its program.
fn runs_busybox(command: &str) -> bool {
    let words = command.split_whitespace().map(|word| word.trim_matches(['"', '\'']));
    words.take_while(|word| is_wrapper(word)).any(|word| program_name(word) == "busybox")
}

/// `words` from the program's name on.
pub(crate) fn without_wrappers<'a, 'b>(words: &'a [&'b str]) -> &'a [&'b str] {
    &words[words.iter().take_while(|word| is_wrapper(word)).count()..]
}

/// Whether `text` begins with an I²C command of one of the shells.
pub(crate) fn runs_tool(text: &str) -> bool {
    // Only the start is looked at, since this is asked at many places of a line.
    let start = &text[..text.floor_char_boundary(100)];
    let mut words = start.split([' ', '\t', ';', '"']).filter(|own| !own.is_empty());
    let first = words.find(|word| !is_wrapper(word));
    first.is_some_and(|first| commands::program(first, words.next()).is_some())
}

/// The part of `text` from the first I²C command that it names, even in mid-sentence.
pub(crate) fn from_tool(text: &str) -> Option<&str> {
    let digits = memchr::memchr_iter(b'2', text.as_bytes());
    digits.filter_map(|at| text.get(at.checked_sub(1)?..)).find(|rest| {
        rest.starts_with(['i', 'I']) && runs_tool(rest.split_once('`').map_or(rest, |own| own.0))
    })
}

pub(crate) fn mentions_tool(text: &str) -> bool {
    from_tool(text).is_some()
}

/// Whether the I²C command in `text` has a word that the shell would work out first.
fn has_variable(text: &str) -> bool {
    from_tool(text)
        .is_some_and(|own| without_remark(own).trim_end_matches('`').contains(['$', '`']))
}

/// Whether the bus that a command names is the one that the user calls `wanted`.
pub(crate) fn is_same_bus(bus: &str, wanted: &str) -> bool {
    let number = wanted.trim_start_matches("/dev/").trim_start_matches("i2c-");
    bus.eq_ignore_ascii_case(wanted) || bus == number
}
