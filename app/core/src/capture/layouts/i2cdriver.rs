//! The capture of Excamera's I²CDriver: `START,WRITE,98,ACK` as CSV, or `<START 0x62 WRITE ACK>`
//! on the terminal. Neither has times.

use ledbench_chips::Direction;

use super::{Opening, Reader, is_comment};
use crate::capture::decoded::{Decoded, Dialect, Event, direction, is_ack};
use crate::capture::text::LineReader;
use crate::capture::{Capture, Radix};
use crate::files::Line;
use crate::text::excerpt;

const DIALECT: Dialect = Dialect { radixes: &[Radix::Decimal], usual_bits: None };

struct Log(Decoded);

pub(super) fn open(opening: &Opening) -> Option<Reader> {
    start(&words(&opening.text.to_ascii_lowercase()))?;
    Some(Reader::Lines(Box::new(Log(Decoded::new(DIALECT, opening.options)))))
}

fn words(text: &str) -> Vec<&str> {
    let words = text.split([',', ';', '\t', '|', ' ', '"', '<', '>']);
    words.filter(|word| !word.is_empty()).take(5).collect()
}

/// The address, the direction and the ACK, if `words` are those of a START.
fn start<'a>(words: &[&'a str]) -> Option<(&'a str, Direction, bool)> {
    let (["start", way @ ("read" | "write"), address, ack] | ["start", address, way, ack]) = *words
    else {
        return None;
    };
    Some((address, direction(way).ok()?, is_ack(ack).ok()?))
}

impl LineReader for Log {
    fn take(&mut self, line: Line) -> Result<(), String> {
        let (Self(decoded), lower) = (self, line.text.to_ascii_lowercase());
        let words = words(&lower);
        match words[..] {
            _ if let Some((address, direction, is_acked)) = start(&words) => {
                let number = decoded.number(address)?;
                decoded.push(Event::Start(None))?;
                decoded.push(Event::Address { number, direction, is_acked })
            }
            ["byte", "read" | "write", value, ack] | ["read" | "write", value, ack]
                if let Ok(is_acked) = is_ack(ack) =>
            {
                let number = decoded.number(value)?;
                decoded.push(Event::Data { number, is_acked })
            }
            ["stop"] => decoded.push(Event::Stop),
            [] | ["capture", "finished"] | ["^c"] => Ok(()),
            _ if is_comment(line.text) => Ok(()),
            _ => Err(format!("`{}` is not a START, a BYTE or a STOP", excerpt(line.text))),
        }
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.0.finish(None)
    }
}
