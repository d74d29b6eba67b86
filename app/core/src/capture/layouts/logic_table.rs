//! Logic 2's table: a row for each START, address, byte and STOP.

use ledbench_chips::Direction;

use super::cells::Row;
use super::times::TimeColumn;
use super::{FirstAnalyser, OTHER_ANALYSER, Opening, Reader, RowReader};
use crate::capture::decoded::{Decoded, Dialect, Event, Number};
use crate::capture::{Capture, Radix, TimeUnit};
use crate::text::excerpt;

const DIALECT: Dialect = Dialect { radixes: &[Radix::Decimal, Radix::Ascii], usual_bits: None };

struct Table {
    name: Option<usize>,
    kind: usize,
    times: TimeColumn,
    ack: usize,
    address: usize,
    read: usize,
    /// Absent if no address was followed by data.
    data: Option<usize>,
    decoded: Decoded,
    analyser: FirstAnalyser,
}

pub(super) fn open(Opening { heading, options, .. }: &Opening) -> Option<Reader> {
    let unit = options.time_unit.or(Some(TimeUnit::SECOND));
    Some(Reader::Rows(Box::new(Table {
        name: heading.find("name"),
        kind: heading.find("type")?,
        times: TimeColumn::new(heading.find("starttime")?, unit),
        ack: heading.find("ack")?,
        address: heading.find("address")?,
        read: heading.find("read")?,
        data: heading.find("data"),
        decoded: Decoded::new(DIALECT, options),
        analyser: FirstAnalyser::default(),
    })))
}

impl Table {
    fn number(&mut self, row: &Row, column: usize) -> Result<Number, String> {
        let cell = row.byte_cell(column);
        // `0x3` would pass for a byte, though it is half of one.
        if row.stops_at(column) && cell.len() < "0x00".len() {
            return Err("the row is incomplete".into());
        }
        self.decoded.number(cell)
    }

    /// The cell is empty where the ninth clock never came.
    fn is_acked(&self, row: &Row) -> Result<bool, String> {
        match row.cell(self.ack) {
            "" => Ok(false),
            cell => truth(cell),
        }
    }
}

impl RowReader for Table {
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let name = self.name.map_or("", |column| row.cell(column));
        let kind = row.cell(self.kind).to_ascii_lowercase();
        if !self.analyser.admits(name, kind == "start") && !row.cell(self.times.column).is_empty() {
            self.decoded.left_out.add(row.line.number, OTHER_ANALYSER);
            return Ok(());
        }
        let at = self.times.read(row)?;
        let event = match kind.as_str() {
            "start" => Event::Start(Some(at)),
            "address" => {
                let is_read = truth(row.cell(self.read))?;
                let direction = if is_read { Direction::Read } else { Direction::Write };
                let is_acked = self.is_acked(row)?;
                Event::Address { number: self.number(row, self.address)?, direction, is_acked }
            }
            "data" => {
                let column = self.data.ok_or("there is no `data` column")?;
                Event::Data { is_acked: self.is_acked(row)?, number: self.number(row, column)? }
            }
            "stop" => Event::Stop,
            other => {
                return Err(format!("`{}` is not start, address, data or stop", excerpt(other)));
            }
        };
        self.decoded.push(event)
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.decoded.finish(None)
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
