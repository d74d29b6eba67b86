//! From a line to its words.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use crate::colour::Tone;
use crate::files::plain_line;

/// `text` in plain characters, with each line that ends in `\` joined to the next. Lines keep
/// their numbers.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && memchr::memchr2(0x1B, b'\\', text.as_bytes()).is_none() {
        return Cow::Borrowed(text);
    }
    // A `#` with no space before it is a root prompt's.
    let has_comment = |line: &str| line.starts_with('#') || line.contains(" #");
    let (mut plain, mut line_ends) = (String::new(), 0);
    for line in text.lines().map(plain_line) {
        let continued = line.trim_end().strip_suffix('\\').filter(|rest| !has_comment(rest));
        plain += continued.unwrap_or(&line);
        line_ends += 1;
        if continued.is_none() {
            plain += &"\n".repeat(std::mem::take(&mut line_ends));
        }
    }
    plain.into()
}

/// Splits at spaces outside double quotes, which it leaves in, and drops the comment.
pub(super) fn split(line: &str) -> Result<Vec<&str>, String> {
    let mut words = Vec::with_capacity(8);
    // After `plain`, every space is ASCII.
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
