//! Logic 2's table: a row for each START, address, byte and STOP.

use ledbench_chips::{Address, Direction};

use super::RowReader;
use super::cells::{Heading, Row};
use super::numbers::{Radix, Stopwatch};
use crate::capture::Capture;
use crate::capture::collector::Collector;
use crate::suggest::excerpt;

pub(super) struct Columns {
    analyser: Option<usize>,
    kind: usize,
    time: usize,
    ack: usize,
    address: usize,
    read: usize,
    /// Absent if no address was followed by data.
    data: Option<usize>,
}

impl Columns {
    pub fn under(heading: &Heading) -> Option<Self> {
        Some(Self {
            analyser: heading.find("name"),
            kind: heading.find("type")?,
            time: heading.find("starttime")?,
            ack: heading.find("ack")?,
            address: heading.find("address")?,
            read: heading.find("read")?,
            data: heading.find("data"),
        })
    }
}

pub(super) struct Events {
    columns: Columns,
    collector: Collector,
    stopwatch: Stopwatch,
    radix: Radix,
    /// The table mixes the rows of all analysers. This one gave the first START.
    analyser: Option<String>,
    has_others: bool,
}

impl Events {
    pub fn new(columns: Columns) -> Self {
        let (collector, stopwatch, radix, analyser, has_others) = Default::default();
        Self { columns, collector, stopwatch, radix, analyser, has_others }
    }

    fn address(&mut self, row: &Row) -> Result<(), String> {
        let byte = self.byte(row, self.columns.address)?;
        let address = Address::new(byte).map_err(|error| error.to_string())?;
        let is_read = truth(row.cell(self.columns.read))?;
        let direction = if is_read { Direction::Read } else { Direction::Write };
        self.collector.address(address, direction, self.is_acked(row)?)
    }

    fn data(&mut self, row: &Row) -> Result<(), String> {
        let value = self.byte(row, self.columns.data.ok_or("there is no `data` column")?)?;
        self.collector.data(value, self.is_acked(row)?)
    }

    fn byte(&mut self, row: &Row, column: usize) -> Result<u8, String> {
        let cell = row.cell(column);
        // `0x3` would pass for a byte, though it is half of one.
        if row.stops_at(column) && cell.len() < "0x00".len() {
            return Err("the row is incomplete".into());
        }
        self.radix.byte(cell)
    }

    /// The cell is empty where the ninth clock never came.
    fn is_acked(&self, row: &Row) -> Result<bool, String> {
        match row.cell(self.columns.ack) {
            "" => Ok(false),
            cell => truth(cell),
        }
    }
}

impl RowReader for Events {
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let analyser = self.columns.analyser.map_or("", |column| row.cell(column));
        let is_other = |chosen: &String| !chosen.eq_ignore_ascii_case(analyser);
        if self.analyser.as_ref().is_some_and(is_other) && !row.cell(self.columns.time).is_empty() {
            self.has_others = true;
            return Ok(());
        }
        let at = self.stopwatch.read(row.cell(self.columns.time))?;
        match row.cell(self.columns.kind).to_ascii_lowercase().as_str() {
            "start" => {
                self.analyser.get_or_insert_with(|| analyser.to_owned());
                self.collector.start(at);
            }
            "address" | "data" if self.analyser.is_none() => self.collector.stray(),
            "address" => self.address(row)?,
            "data" => self.data(row)?,
            "stop" => self.collector.stop(),
            _ if self.analyser.is_none() => self.has_others = true,
            other => {
                return Err(format!("`{}` is not start, address, data or stop", excerpt(other)));
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        let mut capture = self.collector.finish().ok_or("no I²C found: no row has an address")?;
        if let Some(analyser) = self.analyser.filter(|_| self.has_others) {
            let analyser = excerpt(&analyser);
            capture.notes.push(format!("Rows of other analysers than `{analyser}` are left out."));
        }
        Ok(capture)
    }
}

/// A spreadsheet writes these in its own language.
fn truth(cell: &str) -> Result<bool, String> {
    match cell.to_lowercase().as_str() {
        "true" | "1" | "yes" | "wahr" | "vrai" | "verdadero" | "vero" | "waar" => Ok(true),
        "false" | "0" | "no" | "falsch" | "faux" | "falso" | "onwaar" => Ok(false),
        _ => Err(format!("`{}` is neither true nor false", excerpt(cell))),
    }
}
