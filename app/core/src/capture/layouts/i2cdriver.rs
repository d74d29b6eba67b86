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

enum Token {
    Start { address: String, direction: Direction, is_acked: bool },
    Byte { value: String, is_acked: bool },
    Stop,
    Nothing,
}

pub(super) fn open(opening: &Opening) -> Option<Reader> {
    let reader = || Reader::Lines(Box::new(Log(Decoded::new(DIALECT, opening.options))));
    matches!(token(opening.text)?, Token::Start { .. }).then(reader)
}

fn token(text: &str) -> Option<Token> {
    let lower = text.to_ascii_lowercase();
    let words = lower.split([',', ';', '\t', '|', ' ', '"', '<', '>']).filter(|it| !it.is_empty());
    Some(match words.take(5).collect::<Vec<_>>()[..] {
        ["start", way @ ("read" | "write"), address, ack] | ["start", address, way, ack] => {
            let (direction, is_acked) = (direction(way).ok()?, is_ack(ack).ok()?);
            Token::Start { address: address.into(), direction, is_acked }
        }
        ["byte", "read" | "write", value, ack] | ["read" | "write", value, ack] => {
            Token::Byte { value: value.into(), is_acked: is_ack(ack).ok()? }
        }
        ["stop"] => Token::Stop,
        [] | ["capture", "finished"] | ["^c"] => Token::Nothing,
        _ if is_comment(text) => Token::Nothing,
        _ => return None,
    })
}

impl LineReader for Log {
    fn take(&mut self, line: Line) -> Result<(), String> {
        let Self(decoded) = self;
        match token(line.text) {
            Some(Token::Start { address, direction, is_acked }) => {
                let number = decoded.number(&address)?;
                decoded.push(Event::UntimedStart)?;
                decoded.push(Event::Address { number, direction, is_acked })
            }
            Some(Token::Byte { value, is_acked }) => {
                let number = decoded.number(&value)?;
                decoded.push(Event::Data { number, is_acked })
            }
            Some(Token::Stop) => decoded.push(Event::Stop),
            Some(Token::Nothing) => Ok(()),
            None => Err(format!("`{}` is not a START, a BYTE or a STOP", excerpt(line.text))),
        }
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.0.finish(None)
    }
}
