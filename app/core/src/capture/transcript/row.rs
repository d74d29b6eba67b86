//! One row of an `i2cdump`, such as `00: 11 05 XX`.

use crate::text::excerpt;

/// The cells in a full row.
pub(super) const WIDTH: usize = 16;
/// The characters that a cell takes, with the space before it.
pub(super) const PITCH: usize = 3;

pub(super) struct Row {
    /// The number before the colon.
    pub base: usize,
    pub content: Content,
}

pub(super) enum Content {
    Bytes(Cells),
    Words,
}

pub(super) struct Cells {
    /// The column of the first value, going by the spaces before it.
    pub column: usize,
    pub values: Vec<Option<u8>>,
    /// What stands where the next cell would.
    pub stray: Option<String>,
    /// Whether the column of characters shows that there were more cells.
    pub has_lost_some: bool,
}

impl Row {
    pub fn parse(line: &str) -> Option<Self> {
        let (base, rest) = split_label(line)?;
        let words = || without_characters(rest).split_whitespace().take(WIDTH);
        let is_word_cell = |word: &str| {
            word.split_at_checked(2).is_some_and(|(high, low)| cell(high).and(cell(low)).is_some())
        };

        let first = words().next().filter(|_| rest.starts_with([' ', '\t']))?;
        let content = if is_word_cell(first) && base.is_multiple_of(WIDTH / 2) {
            Content::Words
        } else if base.is_multiple_of(WIDTH) && words().take(2).any(|word| cell(word).is_some()) {
            Content::Bytes(Cells::parse(rest))
        } else {
            return None;
        };
        Some(Self { base, content })
    }
}

impl Cells {
    fn parse(text: &str) -> Self {
        let values: Vec<_> = text.split_whitespace().take(WIDTH).map_while(cell).collect();
        if values.len() == WIDTH {
            return Self { column: 0, values, stray: None, has_lost_some: false };
        }
        let table = without_characters(text);
        let values: Vec<_> = table.split_whitespace().map_while(cell).collect();
        let stray = table.split_whitespace().nth(values.len()).map(excerpt);
        let has_lost_some = text.trim_start()[table.len()..].trim().chars().count() == WIDTH;
        Self {
            has_lost_some,
            column: (text.len() - text.trim_start().len()) / PITCH,
            values,
            stray,
        }
    }
}

/// The number before the colon of a row, and what follows the colon.
pub(super) fn split_label(line: &str) -> Option<(usize, &str)> {
    let (label, rest) = line.trim_matches('"').split_once(':')?;
    Some((usize::from(hex(label.trim_end())?), rest.trim_end()))
}

/// Whether `line` is the one above the rows of a dump or a scan.
pub(super) fn is_heading(line: &str) -> bool {
    let words = || line.trim_matches('"').split_whitespace();
    words().take(4).eq(["0", "1", "2", "3"]) || words().take(2).eq(["0,8", "1,9"])
}

/// A wider gap leads to the column of characters, which can look like cells.
fn without_characters(text: &str) -> &str {
    text.trim_start().split("   ").next().unwrap_or_default()
}

/// A value, or `Some(None)` for the `XX` of a failed read.
fn cell(word: &str) -> Option<Option<u8>> {
    if word.eq_ignore_ascii_case("XX") { Some(None) } else { hex(word).map(Some) }
}

pub(super) fn hex(word: &str) -> Option<u8> {
    let is_two_digits = word.len() == 2 && word.bytes().all(|byte| byte.is_ascii_hexdigit());
    u8::from_str_radix(word, 16).ok().filter(|_| is_two_digits)
}
