//! From one command to its action.

use ledbench_backends::internal::shell::commands::{is_message, messages, program_name};

use super::{KEYWORDS, named, words};
use crate::action::Action;
use crate::board::Board;
use crate::terminal;
use crate::text::{excerpt, instead_of};

pub(super) fn parse_command(command: &str, board: &Board) -> Result<Option<Action>, String> {
    let words = words::split(command)?;
    if memchr::memchr(b'"', command.as_bytes()).is_none() {
        return parse_words(&words, board);
    }
    let unquoted: Vec<_> = words.into_iter().map(words::unquoted).collect();
    parse_words(&unquoted.iter().map(String::as_str).collect::<Vec<_>>(), board)
}

fn parse_words(words: &[&str], board: &Board) -> Result<Option<Action>, String> {
    let words = terminal::without_wrappers(words);
    let Some((first, rest)) = words.split_first() else { return Ok(None) };
    if is_message(first) {
        return messages(words).map(|transfer| Some(Action::Transfer(transfer)));
    }
    Ok(Some(match program_name(first).to_ascii_lowercase().as_str() {
        "set" => named::set(rest, board)?,
        "expect" => named::expect(rest, board)?,
        "pin" => named::pin(rest, board)?,
        "color" | "colour" => named::colour(rest, board)?,
        "wait" => named::wait(&rest.join(" "))?,
        "sleep" => named::sleep(&rest.join(" "))?,
        _ => {
            let hint = instead_of(first, KEYWORDS.into_iter().chain(["w2@0x62 0x00 0x01"]));
            return Err(format!("`{}` is not a step: {hint}", excerpt(first)));
        }
    }))
}
