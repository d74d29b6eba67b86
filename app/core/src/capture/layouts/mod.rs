//! The text layouts of captures. Each is a module, and a line of [`LAYOUTS`].

mod annotations;
mod beagle;
mod byte_rows;
mod cells;
mod dsview;
mod i2cdriver;
mod logic_search;
mod logic_table;
mod logic_terminal;
mod message_rows;
mod preamble;
mod samples;
mod sigrok_words;
mod timebase;
mod times;

use super::text::LineReader;
use super::{Capture, ReadOptions, vcd};
use crate::files::Line;
use cells::{Heading, Row, Splitter};
pub(super) use preamble::Preamble;

/// Each gives its reader if the line opens a file of its layout. No line opens two.
const LAYOUTS: [fn(&Opening) -> Option<Reader>; 11] = [
    |opening| vcd::open(opening.text, opening.options).map(Reader::Lines),
    annotations::open,
    beagle::open,
    byte_rows::open,
    dsview::open,
    i2cdriver::open,
    logic_search::open,
    logic_table::open,
    logic_terminal::open,
    message_rows::open,
    samples::open,
];

const OTHER_ANALYSER: &str = "only the first I²C analyser is read, from its first START on";

/// The name of the analyser that is read, in an export that mixes the rows of several.
#[derive(Default)]
struct FirstAnalyser(Option<String>);

impl FirstAnalyser {
    /// Whether a row of the analyser `name` is read. The first row that `is_start` chooses it.
    fn admits(&mut self, name: &str, is_start: bool) -> bool {
        if is_start {
            self.0.get_or_insert_with(|| name.to_owned());
        }
        self.0.as_ref().is_some_and(|chosen| chosen.eq_ignore_ascii_case(name))
    }
}

/// A line that may be the first of a capture.
struct Opening<'a> {
    text: &'a str,
    /// The line as the names of columns.
    heading: Heading,
    preamble: &'a Preamble,
    options: &'a ReadOptions,
}

enum Reader {
    /// For a layout without a heading. It takes the opening line too.
    Lines(Box<dyn LineReader>),
    /// For the rows under a heading.
    Rows(Box<dyn RowReader>),
    /// For rows of which the opening line is the first.
    BareRows(Box<dyn RowReader>),
}

/// A layout that is read a row of cells at a time.
trait RowReader {
    fn take(&mut self, row: &Row) -> Result<(), String>;

    fn finish(self: Box<Self>) -> Result<Capture, String>;
}

struct Table {
    splitter: Splitter,
    rows: Box<dyn RowReader>,
}

/// The reader of the capture that begins at `line`, if one does.
pub(super) fn reader_from(
    line: Line,
    preamble: &Preamble,
    options: &ReadOptions,
) -> Option<Result<Box<dyn LineReader>, String>> {
    let mut splitter = Splitter::for_heading(line.text);
    let heading = Heading::new(&splitter.split(line));
    let opening = Opening { text: line.text, heading, preamble, options };
    let mut reader: Box<dyn LineReader> = match LAYOUTS.iter().find_map(|open| open(&opening))? {
        Reader::Lines(reader) => reader,
        Reader::Rows(rows) => return Some(Ok(Box::new(Table { splitter, rows }))),
        Reader::BareRows(rows) => Box::new(Table { splitter, rows }),
    };
    Some(reader.take(line).map(|()| reader))
}

/// Whether a line is a person's remark. The space tells one from a spreadsheet's `#VALUE!`.
fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with("# ") || text.starts_with("//") || text.trim_end() == "#"
}

impl LineReader for Table {
    fn take(&mut self, line: Line) -> Result<(), String> {
        let row = self.splitter.split(line);
        if row.cells().all(str::is_empty) || is_comment(row.cell(0)) {
            return Ok(());
        }
        self.rows.take(&row)
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.rows.finish()
    }
}
