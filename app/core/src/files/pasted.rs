//! Undoing what web pages, word processors and terminals do to text.

use ledbench_backends::internal::shell::screen::without_escapes;

/// The plain form of a character, if it is one that shows.
pub(crate) fn plain_char(c: char) -> Option<char> {
    match c {
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => None,
        '\u{2212}' => Some('-'),
        '“' | '”' | '„' => Some('"'),
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    }
}

/// A line of plain characters, without a terminal's colour codes.
pub(crate) fn plain_line(line: &str) -> String {
    let mut plain = String::new();
    let line = if line.contains('\x1b') { &without_escapes(line) } else { line };
    let mut chars = line.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            // Only before an option, since a name may have a real dash in it.
            '–' | '—' | '‑'
                if plain.ends_with(' ') && chars.peek().is_some_and(char::is_ascii_alphabetic) =>
            {
                plain.push('-');
            }
            '×' if plain.ends_with('0') && chars.peek().is_some_and(char::is_ascii_hexdigit) => {
                plain.push('x')
            }
            _ => plain.extend(plain_char(c)),
        }
    }
    plain
}
