//! Logic 2's terminal view: `write to 0x62 ack data: 0x08 0xAA`, with no times.

use ledbench_chips::Direction;

use super::{Opening, Reader, is_comment};
use crate::capture::decoded::{Decoded, Dialect, direction, is_ack};
use crate::capture::text::LineReader;
use crate::capture::{Capture, Radix};
use crate::files::Line;
use crate::text::excerpt;

const DIALECT: Dialect = Dialect { radixes: &[Radix::Decimal], usual_bits: None };
const ASSUMED: &str = "This view has no STOPs, and no ACKs of data, so each line counts as a \
                       transfer whose bytes were answered as its address was.";

struct Terminal(Decoded);

struct Message<'a> {
    direction: Direction,
    address: &'a str,
    is_acked: bool,
    data: &'a str,
}

pub(super) fn open(opening: &Opening) -> Option<Reader> {
    message(opening.text)?;
    Some(Reader::Lines(Box::new(Terminal(Decoded::new(DIALECT, opening.options)))))
}

fn message(text: &str) -> Option<Message<'_>> {
    let (head, data) = text.split_once(':').unwrap_or((text, ""));
    let words: Vec<_> = head.split_whitespace().take(6).collect();
    let (way, to, address, ack) = match words[..] {
        [way, to, address, ack] if data.is_empty() => (way, to, address, ack),
        [way, to, address, ack, last] if last.eq_ignore_ascii_case("data") => {
            (way, to, address, ack)
        }
        _ => return None,
    };
    let (direction, is_acked) = (direction(way).ok()?, is_ack(ack).ok()?);
    to.eq_ignore_ascii_case("to").then_some(Message { direction, address, is_acked, data })
}

impl LineReader for Terminal {
    fn take(&mut self, line: Line) -> Result<(), String> {
        if is_comment(line.text) {
            return Ok(());
        }
        let Message { direction, address, is_acked, data } =
            message(line.text).ok_or_else(|| {
                format!("`{}` is not like `write to 0x62 ack data: 0x08`", excerpt(line.text))
            })?;
        let Self(decoded) = self;
        let (number, data) = (decoded.number(address)?, decoded.numbers(data, line.is_ended)?);
        decoded.push_transfer(None, (number, direction), is_acked, &data)
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.0.finish([ASSUMED.into()])
    }
}
