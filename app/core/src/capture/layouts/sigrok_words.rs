//! The words of sigrok's I²C decoder, which sigrok-cli, PulseView and DSView all print.

use ledbench_chips::{Direction, Time};

use crate::capture::decoded::{Decoded, Dialect, Event, Number, direction};
use crate::capture::{AddressBits, Capture, Radix, ReadOptions, limits};
use crate::text::excerpt;

const NO_ACKS: &str = "The file has no ACKs, so every byte without a NACK counts as acknowledged.";
const NO_STARTS: &str = "The file has no STARTs, so each address begins a transfer.";

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Start,
    RepeatedStart,
    Address(Number, Direction),
    Data(Number),
    Ack,
    Nack,
    Stop,
}

pub(super) struct Words {
    pub decoded: Decoded,
    /// Each with the time or the sample at which it begins.
    words: Vec<(u64, Word)>,
}

impl Words {
    pub fn new(radixes: &'static [Radix], options: &ReadOptions) -> Self {
        let dialect = Dialect { radixes, usual_bits: Some(AddressBits::Seven) };
        Self { decoded: Decoded::new(dialect, options), words: Vec::new() }
    }

    /// Takes an annotation such as `Data write: 08`.
    pub fn take(&mut self, tick: u64, text: &str) -> Result<(), String> {
        let (name, value) = text.split_once(':').unwrap_or((text, ""));
        let name = name.trim().to_ascii_lowercase();
        let word = match name.split_once(' ').unwrap_or((&name, "")) {
            ("start", "") => Word::Start,
            ("start", "repeat") => Word::RepeatedStart,
            ("address", way) => {
                let direction = direction(way)?;
                Word::Address(self.decoded.number(value.trim())?, direction)
            }
            ("data", "read" | "write") => Word::Data(self.decoded.number(value.trim())?),
            ("ack", "") => Word::Ack,
            ("nack", "") => Word::Nack,
            ("stop", "") => Word::Stop,
            // The bytes say the same as their bits.
            ("0" | "1" | "read" | "write", "") => return Ok(()),
            _ => return Err(format!("`{}` is not a word of the I²C decoder", excerpt(text))),
        };
        self.words.push((tick, word));
        limits::EVENTS.check(self.words.len() as u64)
    }

    /// The user may have had only some kinds of word printed.
    pub fn finish(
        mut self,
        nanos_per_tick: Option<f64>,
        notes: impl IntoIterator<Item = String>,
    ) -> Result<Capture, String> {
        self.words.sort_by_key(|&(tick, _)| tick);
        let has = |wanted| self.words.iter().any(|&(_, word)| word == wanted);
        let [has_starts, has_stops, has_acks] = [Word::Start, Word::Stop, Word::Ack].map(has);
        let time =
            |tick: u64| Some(Time::from_nanos((tick as f64 * nanos_per_tick?).round() as u64));
        let start = |tick| Event::Start(time(tick));
        let mut has_assumed_ack = false;
        for (index, &(tick, word)) in self.words.iter().enumerate() {
            let mut is_acked = || match self.words.get(index + 1) {
                Some((_, Word::Ack)) => true,
                Some((_, Word::Nack)) => false,
                _ => {
                    has_assumed_ack |= !has_acks;
                    !has_acks
                }
            };
            let events: &[Event] = match word {
                Word::Start => &[Event::Stop, start(tick)],
                Word::RepeatedStart => &[start(tick)],
                Word::Address(number, direction) => {
                    let address = Event::Address { number, direction, is_acked: is_acked() };
                    if has_starts { &[address] } else { &[Event::Stop, start(tick), address] }
                }
                Word::Data(number) => &[Event::Data { number, is_acked: is_acked() }],
                Word::Stop => &[Event::Stop],
                Word::Ack | Word::Nack => &[],
            };
            events.iter().try_for_each(|&event| self.decoded.push(event))?;
        }
        if !has_stops {
            self.decoded.push(Event::Stop)?;
        }
        let own = [(!has_starts).then_some(NO_STARTS), has_assumed_ack.then_some(NO_ACKS)];
        self.decoded.finish(own.into_iter().flatten().map(String::from).chain(notes))
    }
}
