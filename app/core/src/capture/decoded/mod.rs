//! From the STARTs, bytes and STOPs that another tool decoded to transfers.
//!
//! They are kept until the end, since only the whole file shows its radix and address width.

mod addresses;
mod numbers;

use std::collections::BTreeSet;

use ledbench_chips::{Address, Direction, Time};

use super::collector::Collector;
use super::{AddressBits, Capture, Radix, ReadOptions, limits};
use crate::files::LeftOut;
use crate::text::excerpt;
use addresses::Sighting;
pub(super) use numbers::Number;
use numbers::Numbers;

const NANOS_BETWEEN_UNTIMED: u64 = 1_000_000;
const UNTIMED: &str = "The file has no times, so its transfers are laid out 1 ms apart, \
                       and nothing that depends on time is judged.";

/// How a tool writes its numbers.
pub(super) struct Dialect {
    /// Those of a number without `0x` or `0b`, the likeliest first.
    pub radixes: &'static [Radix],
    /// The likelier width of an address, or `None` for a tool that always writes seven bits.
    pub usual_bits: Option<AddressBits>,
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    /// A START or repeated START, with its time if the file gives one.
    Start(Option<Time>),
    Address {
        number: Number,
        direction: Direction,
        is_acked: bool,
    },
    Data {
        number: Number,
        is_acked: bool,
    },
    Stop,
}

pub(super) struct Decoded {
    numbers: Numbers,
    usual_bits: Option<AddressBits>,
    options: ReadOptions,
    events: Vec<Event>,
    pub left_out: LeftOut,
}

impl Decoded {
    pub fn new(dialect: Dialect, options: &ReadOptions) -> Self {
        Self {
            numbers: Numbers::new(dialect.radixes, options.radix),
            usual_bits: dialect.usual_bits,
            options: options.clone(),
            events: Vec::new(),
            left_out: LeftOut::default(),
        }
    }

    /// Reads an address or a data byte.
    pub fn number(&mut self, text: &str) -> Result<Number, String> {
        self.numbers.read(text)
    }

    /// Reads bytes that spaces separate. Unless their line `is_ended`, the last may be cut short.
    pub fn numbers(&mut self, text: &str, is_ended: bool) -> Result<Vec<Number>, String> {
        let is_partial = |last: &str| last.starts_with('0') && last.len() < "0x00".len();
        let last = text.split_whitespace().next_back().filter(|_| text.contains(['x', 'X']));
        if !is_ended && last.is_some_and(is_partial) {
            return Err("the row is incomplete".into());
        }
        text.split_whitespace().map(|word| self.number(word)).collect()
    }

    pub fn push(&mut self, event: Event) -> Result<(), String> {
        if let Event::Address { number, .. } = event
            && self.options.address_bits.or(self.usual_bits).is_none()
        {
            Address::new(self.numbers.value(number)).map_err(|error| error.to_string())?;
        }
        self.events.push(event);
        limits::EVENTS.check(self.events.len() as u64)
    }

    /// Adds a transfer of one message, from a layout that has no ACKs of data. Each byte is answered
    /// as the address was, but for the last of a read.
    pub fn push_transfer(
        &mut self,
        at: Option<Time>,
        (number, direction): (Number, Direction),
        is_acked: bool,
        data: &[Number],
    ) -> Result<(), String> {
        self.push(Event::Start(at))?;
        self.push(Event::Address { number, direction, is_acked })?;
        for (count, &number) in (1..).zip(data) {
            let ends_read = count == data.len() && direction == Direction::Read;
            self.push(Event::Data { number, is_acked: is_acked && !ends_read })?;
        }
        self.push(Event::Stop)
    }

    /// The capture, with the layout's own `notes` after those on how it was read.
    pub fn finish(self, notes: impl IntoIterator<Item = String>) -> Result<Capture, String> {
        let (bits, bits_note) =
            addresses::choose(&self.sightings(), self.usual_bits, &self.options)?;
        let mut collector = Collector::default();
        let (mut untimed_at, mut has_times) = (0, true);
        for &event in &self.events {
            match event {
                Event::Start(Some(at)) => collector.start(at),
                Event::Start(None) => {
                    untimed_at += if collector.is_open() { 0 } else { NANOS_BETWEEN_UNTIMED };
                    has_times = false;
                    collector.start(Time::from_nanos(untimed_at));
                }
                Event::Address { number, direction, is_acked } => {
                    let address = addresses::read(self.numbers.value(number), bits)?;
                    collector.address(address, direction, is_acked)?;
                }
                Event::Data { number, is_acked } => {
                    collector.data(self.numbers.value(number), is_acked)?;
                }
                Event::Stop => collector.stop(),
            }
        }
        let mut capture = collector.finish().ok_or("no I²C found: no row has an address")?;
        capture.has_times = has_times;
        let choices = [self.numbers.note(), bits_note, (!has_times).then(|| UNTIMED.into())];
        capture.notes.extend(choices.into_iter().flatten().chain(notes));
        capture.notes.extend(self.left_out.sentences());
        Ok(capture)
    }

    fn sightings(&self) -> BTreeSet<Sighting> {
        let mut sightings = BTreeSet::new();
        for &event in &self.events {
            if let Event::Address { number, direction, is_acked } = event {
                let (byte, is_read) = (self.numbers.value(number), direction == Direction::Read);
                sightings.insert(Sighting { byte, is_read, is_acked });
            }
        }
        sightings
    }
}

/// Reads `Read` or `Write`.
pub(super) fn direction(word: &str) -> Result<Direction, String> {
    match word.to_ascii_lowercase().as_str() {
        "read" => Ok(Direction::Read),
        "write" => Ok(Direction::Write),
        _ => Err(format!("`{}` is neither Read nor Write", excerpt(word))),
    }
}

/// Reads `ACK`, or one of the words for its absence.
pub(super) fn is_ack(word: &str) -> Result<bool, String> {
    match word.to_ascii_lowercase().as_str() {
        "ack" => Ok(true),
        "nak" | "nack" | "missing ack/nak" => Ok(false),
        _ => Err(format!("`{}` is neither ACK nor NAK", excerpt(word))),
    }
}
