//! The cells of a meter's text and the numbers in them, however it was saved.

use std::cell::OnceCell;

use crate::files::plain_line;
use crate::text::{check_commas, excerpt};

/// In the order in which they are tried. The last two only part a key from its value.
const DELIMITERS: [u8; 7] = *b"\t;,| :=";

/// The cells of one line.
#[derive(Clone)]
pub(super) struct Record {
    pub(super) line: usize,
    pub(super) cells: Vec<String>,
}

impl Record {
    /// Empty past the last cell.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The number of cells that start as a number does.
    pub(super) fn figures(&self) -> usize {
        self.cells.iter().filter(|cell| is_figure(cell)).count()
    }

    /// The number of cells, without the empty ones at the end.
    pub(super) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

/// A file's text, which is split at each delimiter at most once.
pub(super) struct Text {
    plain: String,
    splits: [OnceCell<Vec<Record>>; DELIMITERS.len()],
}

impl Text {
    pub(super) fn new(text: &str) -> Self {
        let text = text.replace("\r\n", "\n");
        let lines: Vec<_> = text.split(['\n', '\r']).map(plain_line).collect();
        Self { plain: lines.join("\n"), splits: Default::default() }
    }

    /// The lines that are not blank, trimmed, with their numbers.
    pub(super) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.plain.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
    }

    /// Each delimiter that the text has, with the records that it gives. None of them is blank.
    pub(super) fn splits(&self) -> impl Iterator<Item = (u8, &[Record])> {
        let all = DELIMITERS.into_iter().zip(&self.splits);
        all.filter(|(delimiter, _)| self.plain.as_bytes().contains(delimiter)).map(
            |(delimiter, split)| {
                (delimiter, split.get_or_init(|| records(&self.plain, delimiter)).as_slice())
            },
        )
    }
}

fn records(text: &str, delimiter: u8) -> Vec<Record> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let records = builder.from_reader(text.as_bytes()).into_records().flatten();
    let located = records.filter_map(|record| {
        // A record's position is before any blank lines that lead up to it.
        let position = record.position()?;
        let rest = text.as_bytes().get(position.byte() as usize..)?;
        let line = position.line() as usize + rest.iter().take_while(|&&b| b == b'\n').count();
        let cells = record.iter().map(|cell| cell.trim().trim_matches(['"', '\'']).trim().into());
        let is_cell = |cell: &String| delimiter != b' ' || !cell.is_empty();
        Some(Record { line, cells: cells.filter(is_cell).collect() })
    });
    located.filter(|record| record.width() > 0).collect()
}

/// Whether `cell` starts as a number does.
pub(super) fn is_figure(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
}

/// `cd/m2` of `24.5 cd/m2`.
pub(super) fn unit_of(cell: &str) -> &str {
    cell.find(|c: char| c.is_alphabetic() && !"eE".contains(c)).map_or("", |start| &cell[start..])
}

/// The number that `digits` spell. An error calls it `name`.
pub(super) fn number(digits: &str, name: &str, has_decimal_commas: bool) -> Result<f64, String> {
    if !has_decimal_commas {
        check_commas(digits)?;
    }
    let number = digits.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| match digits {
        "" => format!("{} is missing", excerpt(name)),
        _ => format!("{} is `{}`, which is not a number", excerpt(name), excerpt(digits)),
    })
}

/// `cell` without the marks that group its digits. Its `row` and `column` may show that the mark in
/// `1,200` is one of those.
pub(super) fn without_grouping<'a>(
    cell: &str,
    row: &[&str],
    mut column: impl Iterator<Item = &'a str>,
) -> String {
    let digits = cell.replace(|c: char| c.is_whitespace() || "'’".contains(c), "");
    let Some(at) = digits.rfind(['.', ',']) else { return digits };
    let (whole, fraction) = (&digits[..at], &digits[at + 1..]);
    let other_mark = if digits[at..].starts_with('.') { ',' } else { '.' };
    let is_grouping = fraction.len() == 3
        && whole.starts_with(|c| matches!(c, '1'..='9'))
        && !whole.contains(other_mark)
        && row.iter().any(|cell| cell.starts_with(&format!("0{other_mark}")))
        && !column.any(|cell| cell.starts_with(&format!("0{}", &digits[at..=at])));
    if is_grouping { digits.replace(['.', ','], "") } else { digits.replace(other_mark, "") }
}
