//! KingstVIS's newer export: a row for each message, and no ACKs.

use super::cells::Row;
use super::times::TimeColumn;
use super::{Opening, Reader, RowReader};
use crate::capture::decoded::{Decoded, Dialect, direction};
use crate::capture::{AddressBits, Capture, Radix};

const DIALECT: Dialect =
    Dialect { radixes: &[Radix::Decimal, Radix::Hex], usual_bits: Some(AddressBits::Eight) };
const ASSUMED: &str = "This export has no STOPs or ACKs, so each row counts as a transfer, \
                       which was acknowledged if it has data.";

struct MessageRows {
    times: TimeColumn,
    address: usize,
    direction: usize,
    data: usize,
    decoded: Decoded,
}

pub(super) fn open(Opening { heading, options, .. }: &Opening) -> Option<Reader> {
    if heading.keys.iter().any(|key| key.starts_with("ack")) {
        return None;
    }
    Some(Reader::Rows(Box::new(MessageRows {
        times: TimeColumn::under(heading, options.time_unit)?,
        address: heading.find("address")?,
        direction: heading.find("readwrite")?,
        // With the data first, it is an export of byte rows that has lost its last column.
        data: heading.find("data").filter(|&data| heading.find("readwrite") < Some(data))?,
        decoded: Decoded::new(DIALECT, options),
    })))
}

impl RowReader for MessageRows {
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let at = self.times.read(row)?;
        let direction = direction(row.cell(self.direction))?;
        let number = self.decoded.number(row.cell(self.address))?;
        let data = self.decoded.numbers(row.cell(self.data), !row.stops_at(self.data))?;
        self.decoded.push_transfer(Some(at), (number, direction), !data.is_empty(), &data)
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.decoded.finish([ASSUMED.into()].into_iter().chain(self.times.note()))
    }
}
