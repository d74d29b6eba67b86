//! DSView's export of a decoder's row: sigrok's words, each with its time.

use super::cells::Row;
use super::sigrok_words::Words;
use super::times::TimeColumn;
use super::{Opening, Reader, RowReader};
use crate::capture::{Capture, Radix};

struct DecoderRows {
    times: TimeColumn,
    text: usize,
    words: Words,
}

pub(super) fn open(Opening { heading, options, .. }: &Opening) -> Option<Reader> {
    Some(Reader::Rows(Box::new(DecoderRows {
        text: heading.keys.iter().position(|key| key.ends_with("addressdata"))?,
        times: TimeColumn::under(heading, options.time_unit)?.in_any_order(),
        words: Words::new(&[Radix::Hex, Radix::Decimal], options),
    })))
}

impl RowReader for DecoderRows {
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let at = self.times.read(row)?;
        // Half of a hexadecimal byte would pass for a decimal one.
        let text = row.cell(self.text);
        if row.stops_at(self.text) && text.contains(':') {
            return Err("the row may be incomplete".into());
        }
        self.words.take(at.as_nanos(), text)
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.words.finish(Some(1.0), self.times.note())
    }
}
