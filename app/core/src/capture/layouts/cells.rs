//! Splits a line of CSV into cells, and finds columns by name.
//!
//! A CSV crate does not suit: Logic writes the byte 0x22 as a bare `"`, which opens no quotation.

use crate::files::Line;

/// Among equally frequent ones, the last is taken. A comma may be a decimal one.
const DELIMITERS: [u8; 4] = *b"|,;\t";

pub(super) struct Splitter {
    delimiter: u8,
    column_count: usize,
    /// Where each cell of the latest line ends.
    ends: Vec<usize>,
}

impl Splitter {
    /// For the rows under `heading`, with the delimiter that gives it the most columns.
    pub fn for_heading(heading: &str) -> Self {
        let mut ends = Vec::new();
        let counts = DELIMITERS.map(|delimiter| {
            find_ends(heading, delimiter, true, &mut ends);
            (ends.len(), delimiter)
        });
        let most = counts.into_iter().max_by_key(|&(count, _)| count);
        let (column_count, delimiter) = most.unwrap_or_default();
        Self { delimiter, column_count, ends }
    }

    pub fn split<'a>(&'a mut self, line: Line<'a>) -> Row<'a> {
        // Quotes hide delimiters only in a line that has too many.
        find_ends(line.text, self.delimiter, false, &mut self.ends);
        if self.ends.len() > self.column_count {
            find_ends(line.text, self.delimiter, true, &mut self.ends);
        }
        Row { line, ends: &self.ends }
    }
}

fn find_ends(text: &str, delimiter: u8, heeds_quotes: bool, ends: &mut Vec<usize>) {
    ends.clear();
    let mut is_quoted = false;
    for (at, byte) in text.bytes().enumerate() {
        if byte == b'"' && heeds_quotes {
            is_quoted = !is_quoted;
        } else if byte == delimiter && !is_quoted {
            ends.push(at);
        }
    }
    ends.push(text.len());
}

pub(super) struct Row<'a> {
    pub line: Line<'a>,
    ends: &'a [usize],
}

impl Row<'_> {
    /// The text in `column` without spaces or quotes around it. It is empty if the row is shorter.
    pub fn cell(&self, column: usize) -> &str {
        self.padded_cell(column).trim()
    }

    /// The same, for a byte that may be written as a character: a space is one.
    pub fn byte_cell(&self, column: usize) -> &str {
        match self.padded_cell(column) {
            " " => " ",
            other => other.trim(),
        }
    }

    fn padded_cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before] + 1);
        let text = &self.line.text[start..end];
        text.trim().strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(text)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|column| self.cell(column))
    }

    /// Whether the file stops in or before `column`, with no line end.
    pub fn stops_at(&self, column: usize) -> bool {
        !self.line.is_ended && column + 1 >= self.ends.len()
    }
}

/// The names of the columns.
pub(super) struct Heading {
    pub names: Vec<String>,
    /// The letters and digits of each name, in lower case: `times` for `Time [s]`.
    pub keys: Vec<String>,
}

impl Heading {
    pub fn new(row: &Row) -> Self {
        Self {
            names: row.cells().map(str::to_owned).collect(),
            keys: row.cells().map(key).collect(),
        }
    }

    pub fn find(&self, key: &str) -> Option<usize> {
        self.keys.iter().position(|own| own == key)
    }
}

/// The letters and digits of `name`, in lower case.
pub(super) fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
