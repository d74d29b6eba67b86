//! From a line to its words.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use crate::colour::Tone;
use crate::files::plain_char;

/// Undoes what web pages, word processors and terminals do to a line.
pub(super) fn plain(line: &str) -> Cow<'_, str> {
    if line.is_ascii() && !line.contains('\x1b') {
        return Cow::Borrowed(line);
    }
    let mut plain = String::new();
    let mut chars = line.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\x1b' => match chars.next() {
                Some('[') => drop(chars.find(|c| ('@'..='~').contains(c))),
                Some(']') => drop(chars.find(|&c| c == '\x07')),
                _ => {}
            },
            // Only before an option, since a name may have a real dash in it.
            '–' | '—' | '‑'
                if plain.ends_with(' ') && chars.peek().is_some_and(char::is_ascii_alphabetic) =>
            {
                plain.push('-');
            }
            _ => plain.extend(plain_char(c)),
        }
    }
    Cow::Owned(plain)
}

/// Splits at spaces outside double quotes, and drops the comment.
pub(super) fn split(line: &str) -> Result<Vec<Cow<'_, str>>, String> {
    let mut words: Vec<Cow<'_, str>> = Vec::new();
    let (mut rest, mut has_ended) = (line.trim_start(), false);
    while !rest.is_empty() && (!rest.starts_with('#') || starts_colour(&words, rest)) {
        let mut quoted = false;
        let ends_word = |&(index, c): &(usize, char)| {
            quoted ^= c == '"';
            !quoted && index > 0 && (c.is_whitespace() || c == '#')
        };
        let end = rest.char_indices().find(ends_word).map_or(rest.len(), |(index, _)| index);
        if quoted {
            return Err("a quote is opened but not closed".into());
        }
        if has_ended {
            return Err("put each step on a line of its own".into());
        }
        let word = &rest[..end];
        has_ended = word.ends_with(';') || word == "&&";
        let word = if word == "&&" { "" } else { word.trim_end_matches(';') };
        words.extend((!word.is_empty()).then(|| unquoted(word)));
        rest = rest[end..].trim_start();
    }
    Ok(words)
}

/// Inside quotes, two quotes stand for one.
fn unquoted(word: &str) -> Cow<'_, str> {
    if !word.contains('"') {
        return word.into();
    }
    let last = word.matches('"').count();
    let parts = word.split('"').enumerate();
    parts
        .map(
            |(n, part)| {
                if part.is_empty() && n % 2 == 0 && 0 < n && n < last { "\"" } else { part }
            },
        )
        .collect()
}

/// Whether the `#` that begins `rest` is a hex colour's.
fn starts_colour(before: &[Cow<'_, str>], rest: &str) -> bool {
    let [keyword, _fixture, others @ ..] = before else { return false };
    let is_colour = |run: RangeInclusive<usize>| others[run].concat().parse::<Tone>().is_ok();
    ["color", "colour"].iter().any(|own| keyword.eq_ignore_ascii_case(own))
        && rest[1..].starts_with(char::is_alphanumeric)
        && !(0..others.len())
            .any(|first| (first..others.len()).take(3).any(|last| is_colour(first..=last)))
}
