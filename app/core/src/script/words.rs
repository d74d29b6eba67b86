//! From a line to its words.

use std::ops::RangeInclusive;

use crate::colour::Tone;

/// Splits at spaces outside double quotes, which it leaves in, and drops the comment.
pub(super) fn split(line: &str) -> Result<Vec<&str>, String> {
    let mut words = Vec::with_capacity(8);
    // The reader of lines has made every space ASCII.
    let (mut rest, mut has_ended) = (line.trim_ascii_start(), false);
    while !rest.is_empty() && (!rest.starts_with('#') || starts_colour(&words, rest)) {
        if has_ended {
            return Err("put each step on a line of its own".into());
        }
        let mut is_quoted = rest.starts_with('"');
        let ends_word = |byte: u8| {
            is_quoted ^= byte == b'"';
            (byte.is_ascii_whitespace() || byte == b'#') && !is_quoted
        };
        // The first byte ends no word, even if it is a colour's `#`.
        let length = rest.bytes().skip(1).position(ends_word).map_or(rest.len(), |index| index + 1);
        if is_quoted {
            return Err("a quote is opened but not closed".into());
        }
        let word;
        (word, rest) = (&rest[..length], rest[length..].trim_ascii_start());
        has_ended = word.ends_with(';') || word == "&&";
        let word = if has_ended { word.trim_end_matches([';', '&']) } else { word };
        if !word.is_empty() {
            words.push(word);
        }
    }
    Ok(words)
}

/// Inside quotes, two quotes stand for one.
pub(super) fn unquoted(word: &str) -> String {
    let quotes = word.matches('"').count();
    let is_doubled =
        |n: usize, part: &str| part.is_empty() && n.is_multiple_of(2) && (1..quotes).contains(&n);
    word.split('"')
        .enumerate()
        .map(|(n, part)| if is_doubled(n, part) { "\"" } else { part })
        .collect()
}

/// Whether the `#` that begins `rest` is a hex colour's.
fn starts_colour(before: &[&str], rest: &str) -> bool {
    let [keyword, _fixture, others @ ..] = before else { return false };
    let is_colour =
        |run: RangeInclusive<usize>| unquoted(&others[run].concat()).parse::<Tone>().is_ok();
    ["color", "colour"].iter().any(|own| keyword.eq_ignore_ascii_case(own))
        && rest[1..].starts_with(char::is_alphanumeric)
        && !(0..others.len())
            .any(|first| (first..others.len()).take(3).any(|last| is_colour(first..=last)))
}
