//! The CSV exports of Saleae's Logic 1 and Logic 2.

mod cells;
mod events;
mod numbers;
mod packets;
mod raw;

use super::text::LineReader;
use super::{Capture, Wires};
use crate::files::Line;
use cells::{Heading, Row, Splitter};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// One kind of export, read a row at a time.
trait RowReader {
    fn take(&mut self, row: &Row) -> Result<(), String>;

    fn finish(self: Box<Self>) -> Result<Capture, String>;
}

enum Layout {
    Events(events::Columns),
    Packets(packets::Columns),
    Raw(raw::Columns),
}

struct Table {
    splitter: Splitter,
    rows: Box<dyn RowReader>,
}

pub(super) fn begins_at(line: &str) -> bool {
    layout_of(line).is_some()
}

/// The reader of the rows under `line`, if that is the header row of an export.
pub(super) fn reader_from(
    line: &str,
    wires: &Wires,
) -> Result<Option<Box<dyn LineReader>>, String> {
    let Some((splitter, layout)) = layout_of(line) else { return Ok(None) };
    let rows: Box<dyn RowReader> = match layout {
        Layout::Events(columns) => Box::new(events::Events::new(columns)),
        Layout::Packets(columns) => Box::new(packets::Packets::new(columns)),
        Layout::Raw(columns) => Box::new(raw::Raw::new(columns, wires)?),
    };
    Ok(Some(Box::new(Table { splitter, rows })))
}

fn layout_of(line: &str) -> Option<(Splitter, Layout)> {
    // Every export has a column of times, and this is far cheaper than splitting.
    if line.trim_start().starts_with('#') || !line.to_ascii_lowercase().contains("time") {
        return None;
    }
    DELIMITERS.into_iter().find_map(|delimiter| {
        let mut splitter = Splitter::new(delimiter);
        let heading = Heading::new(&splitter.split(line, true));
        let layout = (events::Columns::under(&heading).map(Layout::Events))
            .or_else(|| packets::Columns::under(&heading).map(Layout::Packets))
            .or_else(|| raw::Columns::under(&heading).map(Layout::Raw))?;
        Some((splitter, layout))
    })
}

impl LineReader for Table {
    fn take(&mut self, line: Line) -> Result<(), String> {
        let row = self.splitter.split(line.text, line.is_ended);
        // The space tells a comment from a spreadsheet's `#VALUE!`.
        if row.cells().all(str::is_empty) || row.cell(0).starts_with("# ") {
            return Ok(());
        }
        self.rows.take(&row)
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.rows.finish()
    }
}
