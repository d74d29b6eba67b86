//! Splits a line of CSV into cells, and finds columns by name.

use csv_core::{Reader, ReaderBuilder};

pub(super) struct Splitter {
    reader: Box<Reader>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        let reader = Box::new(ReaderBuilder::new().delimiter(delimiter).build());
        Self { reader, bytes: Vec::new(), ends: Vec::new() }
    }

    pub fn split(&mut self, line: &str, is_ended: bool) -> Row<'_> {
        self.bytes.resize(line.len() + 1, 0);
        self.ends.resize(line.len() + 2, 0);
        self.reader.reset();
        let (mut length, mut count) = (0, 0);
        // Empty input ends the record, even inside quotes.
        for input in [line.as_bytes(), &[]] {
            let (_, _, bytes, ends) =
                self.reader.read_record(input, &mut self.bytes[length..], &mut self.ends[count..]);
            (length, count) = (length + bytes, count + ends);
        }
        let text = str::from_utf8(&self.bytes[..length]).unwrap_or_default();
        Row { text, ends: &self.ends[..count], is_ended }
    }
}

pub(super) struct Row<'a> {
    text: &'a str,
    ends: &'a [usize],
    is_ended: bool,
}

impl Row<'_> {
    /// The trimmed text in `column`, which is empty if the row is shorter.
    pub fn cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        // Quotes that follow a space are still there.
        self.text.get(start..end).unwrap_or_default().trim().trim_matches('"')
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|column| self.cell(column))
    }

    /// Whether the file stops in or before `column`, with no line end.
    pub fn stops_at(&self, column: usize) -> bool {
        !self.is_ended && column + 1 >= self.ends.len()
    }
}

/// The names of the columns.
pub(super) struct Heading {
    pub names: Vec<String>,
}

impl Heading {
    pub fn new(row: &Row) -> Self {
        Self { names: row.cells().map(str::to_owned).collect() }
    }

    /// The column whose letters and digits are `key`: `times` finds `Time [s]`.
    pub fn find(&self, key: &str) -> Option<usize> {
        self.names.iter().position(|name| {
            name.chars()
                .filter(|c| c.is_alphanumeric())
                .flat_map(char::to_lowercase)
                .eq(key.chars())
        })
    }
}
