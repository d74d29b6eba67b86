//! The CSV of Total Phase's Data Center, from a Beagle: a row for each message.

use super::cells::Row;
use super::times::TimeColumn;
use super::{Opening, Reader, RowReader};
use crate::capture::decoded::{Decoded, Dialect, Event, direction};
use crate::capture::{Capture, Radix, TimeUnit};
use crate::text::excerpt;

const DIALECT: Dialect = Dialect { radixes: &[Radix::Hex], usual_bits: None };

struct Beagle {
    times: TimeColumn,
    length: Option<usize>,
    error: Option<usize>,
    conditions: usize,
    address: usize,
    record: usize,
    data: usize,
    decoded: Decoded,
    first_error: Option<String>,
}

pub(super) fn open(Opening { heading, options, .. }: &Opening) -> Option<Reader> {
    let time = heading.find("msmsus").or_else(|| heading.find("msmsusns"))?;
    Some(Reader::Rows(Box::new(Beagle {
        times: TimeColumn::new(time, Some(TimeUnit::SECOND)),
        length: heading.find("len"),
        error: heading.find("err"),
        conditions: heading.find("sp")?,
        address: heading.find("addr")?,
        record: heading.find("record")?,
        data: heading.find("data")?,
        decoded: Decoded::new(DIALECT, options),
        first_error: None,
    })))
}

/// Reads `1:29.722.525`.
fn seconds(cell: &str) -> Option<f64> {
    let (minutes, rest) = cell.split_once(':')?;
    let (whole, fraction) = rest.split_once(['.', ','])?;
    let whole =
        f64::from(minutes.parse::<u32>().ok()?) * 60.0 + f64::from(whole.parse::<u8>().ok()?);
    let fraction: f64 = format!("0.{}", fraction.replace(['.', ','], "")).parse().ok()?;
    (fraction < 1.0).then_some(whole + fraction)
}

/// A byte without the star that marks a NACK, and whether there was none.
fn starless(cell: &str) -> (&str, bool) {
    cell.strip_suffix('*').map_or((cell, true), |rest| (rest, false))
}

impl RowReader for Beagle {
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let time = row.cell(self.times.column);
        let time_s = seconds(time).ok_or_else(|| format!("`{}` is not a time", excerpt(time)))?;
        let record = row.cell(self.record).to_ascii_lowercase();
        if record.starts_with("capture st") {
            return Ok(());
        }
        let Some(Ok(direction)) = record.strip_suffix(" transaction").map(direction) else {
            self.decoded.left_out.add(row.line.number, "this is neither a read nor a write");
            return Ok(());
        };
        let (starts, stops) = match row.cell(self.conditions).to_ascii_uppercase().as_str() {
            "SP" => (true, true),
            "S" => (true, false),
            "P" => (false, true),
            other => return Err(format!("`{}` is not S, P or SP", excerpt(other))),
        };
        let (address, is_acked) = starless(row.cell(self.address));
        let number = self.decoded.number(address)?;
        let byte =
            |(text, is_acked)| Ok(Event::Data { number: self.decoded.number(text)?, is_acked });
        let words = row.cell(self.data).split_whitespace();
        let data: Vec<_> = words.map(starless).map(byte).collect::<Result<_, String>>()?;
        let length =
            self.length.and_then(|column| row.cell(column).split(' ').next()?.parse().ok());
        if let Some(length) = length.filter(|&length: &usize| length != data.len()) {
            return Err(format!("its length is {length}, but its data has {}", data.len()));
        }
        if let Some(error) = self.error.map(|column| row.cell(column)).filter(|it| !it.is_empty()) {
            let (error, line) = (excerpt(error), row.line.number);
            self.first_error.get_or_insert_with(|| {
                format!("The analyser marks errors, the first as `{error}` on line {line}.")
            });
        }

        let at = self.times.at(time_s, time)?;
        if starts {
            self.decoded.push(Event::Start(Some(at)))?;
        }
        self.decoded.push(Event::Address { number, direction, is_acked })?;
        data.into_iter().try_for_each(|byte| self.decoded.push(byte))?;
        if stops { self.decoded.push(Event::Stop) } else { Ok(()) }
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.decoded.finish(self.first_error)
    }
}
