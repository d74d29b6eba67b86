//! Logic 1's "Decoded Protocols" export: `Setup Write to [0xC4] + ACK`, then `0x08 + ACK`.

use super::cells::Row;
use super::times::TimeColumn;
use super::{FirstAnalyser, OTHER_ANALYSER, Opening, Reader, RowReader};
use crate::capture::decoded::{Decoded, Dialect, Event, direction, is_ack};
use crate::capture::{AddressBits, Capture, Radix};
use crate::text::excerpt;

const DIALECT: Dialect =
    Dialect { radixes: &[Radix::Decimal, Radix::Ascii], usual_bits: Some(AddressBits::Seven) };
const NO_STOPS: &str = "This export has no STOPs, so each address begins a transfer.";

struct Search {
    times: TimeColumn,
    name: usize,
    result: usize,
    decoded: Decoded,
    analyser: FirstAnalyser,
}

pub(super) fn open(Opening { heading, options, .. }: &Opening) -> Option<Reader> {
    Some(Reader::Rows(Box::new(Search {
        name: heading.find("analyzername")?,
        result: heading.find("decodedprotocolresult")?,
        times: TimeColumn::under(heading, options.time_unit)?,
        decoded: Decoded::new(DIALECT, options),
        analyser: FirstAnalyser::default(),
    })))
}

/// The direction and the address in `Setup Write to [0xC4]`.
fn setup(text: &str) -> Option<(&str, &str)> {
    let (words, rest) = text.split_once('[')?;
    let mut words = words.split_whitespace();
    words.next().filter(|first| first.eq_ignore_ascii_case("setup"))?;
    Some((words.next()?, rest.rsplit_once(']')?.0))
}

impl RowReader for Search {
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let (name, result) = (row.cell(self.name), row.cell(self.result));
        if !self.analyser.admits(name, setup(result).is_some()) && !name.is_empty() {
            self.decoded.left_out.add(row.line.number, OTHER_ANALYSER);
            return Ok(());
        }
        let at = self.times.read(row)?;
        let (byte, ack) = (result.rsplit_once('+'))
            .ok_or_else(|| format!("`{}` does not end in + ACK or + NAK", excerpt(result)))?;
        let is_acked = is_ack(ack.trim())?;
        let Some((way, address)) = setup(byte) else {
            let byte = if byte.trim().is_empty() { " " } else { byte.trim() };
            let number = self.decoded.number(byte)?;
            return self.decoded.push(Event::Data { number, is_acked });
        };
        let (direction, number) = (direction(way)?, self.decoded.number(address)?);
        self.decoded.push(Event::Stop)?;
        self.decoded.push(Event::Start(Some(at)))?;
        self.decoded.push(Event::Address { number, direction, is_acked })
    }

    fn finish(mut self: Box<Self>) -> Result<Capture, String> {
        self.decoded.push(Event::Stop)?;
        self.decoded.finish([NO_STOPS.into()].into_iter().chain(self.times.note()))
    }
}
