//! Cutting a shell's line into commands, and a command into words.

use super::is_wrapper;

/// What people pipe into a tool that asks whether to go on.
const CONSENTS: [&str; 4] = ["yes", "echo", "echo y", "echo yes"];

/// `text` with `_` for each byte that an `echo` has in quotes, where no sign means anything.
///
/// Other quotes stay, since `adb shell "…"` and a spreadsheet put whole commands in them.
pub(super) fn without_echoed(text: &str) -> String {
    let (mut masked, mut at) = (text.to_owned(), 0);
    while let Some(echo) = text[at..].find("echo ") {
        at += echo + 1;
        while let Some(next) = text[at..].find(['"', '\'', ';', '&', '|']) {
            let mark = char::from(text.as_bytes()[at + next]);
            at += next + 1;
            let is_quote = matches!(mark, '"' | '\'');
            let Some(length) = is_quote.then(|| text[at..].find(mark)).flatten() else { break };
            masked.replace_range(at..at + length, &"_".repeat(length));
            at += length + 1;
        }
    }
    masked
}

/// `text` without a comment, or a remark such as `<-- wrong`.
pub(super) fn without_remark(text: &str) -> &str {
    let (masked, marks) = (without_echoed(text), [" //", " <", " (", " ->", " -->", " =>", " ←"]);
    let mut hashes = masked.match_indices('#').map(|(at, _)| at);
    let comment = hashes.find(|&at| !is_hex_colour(&masked, at));
    let remarks = marks.iter().filter_map(|mark| masked.find(mark));
    text[..remarks.chain(comment).min().unwrap_or(text.len())].trim_end()
}

/// Whether the `#` at `at` begins the colour of a `color` step.
fn is_hex_colour(text: &str, at: usize) -> bool {
    let mut before = text[..at].rsplit([';', '&']).next().unwrap_or_default().split_whitespace();
    let mut digits = text[at + 1..].chars().take_while(|c| c.is_alphanumeric()).peekable();
    before.next().is_some_and(|word| ["color", "colour"].contains(&&*word.to_lowercase()))
        && !before.any(|word| word.contains('#'))
        && digits.peek().is_some()
        && digits.all(|c| c.is_ascii_hexdigit())
}

/// The commands that `;` or `&&` join on a line. What follows `|` or `||` belongs to the one before.
pub(super) fn commands_in(text: &str) -> impl Iterator<Item = &str> {
    joined_commands(text).into_iter().map(|(_, command)| command)
}

/// The same commands, each after whether `&&` stands before it.
pub(super) fn joined_commands(text: &str) -> Vec<(bool, &str)> {
    let text = without_remark(text);
    let (masked, mut start) = (without_echoed(text).replace("&&", ";;"), 0);
    let ends = masked.match_indices(';').map(|(end, _)| end).chain([text.len()]);
    let commands = ends.filter_map(|end| {
        let (before, command) = text[..end].split_at(std::mem::replace(&mut start, end + 1));
        let command = Some(command.trim()).filter(|command| !command.is_empty())?;
        Some((before.ends_with("&&"), without_consent(command)))
    });
    commands.collect()
}

fn without_consent(command: &str) -> &str {
    let is_consent =
        |own: &str| CONSENTS.contains(&own.replace(['"', '\''], "").to_lowercase().trim());
    command
        .split_once('|')
        .filter(|(first, _)| is_consent(first))
        .map_or(command, |own| own.1.trim())
}

/// The program and the arguments of `command`, without quotes, a pipe or a redirection.
pub(crate) fn words_of(command: &str) -> Vec<&str> {
    let (own, _) = command.split_once('|').unwrap_or((command, ""));
    let own = own.split_once('>').map_or(own, |(before, _)| without_descriptor(before));
    let words = own.split_whitespace().map(|word| word.trim_matches(['"', '\'']));
    words.skip_while(|word| is_wrapper(word)).collect()
}

/// What stands before a `>`, less the `2` of `2>` or the `&` of `&>`.
fn without_descriptor(before: &str) -> &str {
    let without_number = before.trim_end_matches(|c: char| c.is_ascii_digit());
    if without_number.ends_with([' ', '\t']) {
        without_number
    } else {
        before.trim_end_matches('&')
    }
}
