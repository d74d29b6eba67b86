//! The I²C analyser's export of Logic 1, Logic 2 and KingstVIS: a row for each data byte, and none
//! for START or STOP.

use std::time::Duration;

use ledbench_chips::{Direction, Time};

use super::cells::Row;
use super::times::TimeColumn;
use super::{Opening, Reader, RowReader};
use crate::capture::decoded::{Decoded, Dialect, Event, Number, direction, is_ack};
use crate::capture::{AddressBits, Capture, Radix, limits};
use crate::text::{excerpt, parse_number, seconds};

/// A byte at 10 kHz, the slowest clock of SMBus.
const LONGEST_BYTE: Duration = Duration::from_micros(900);
const NO_STOPS: &str = "This export has no STARTs or STOPs, so each packet counts as a transfer.";

struct Entry {
    at: Time,
    packet: Option<u32>,
    address: Number,
    direction: Direction,
    /// Absent for an address that was refused.
    data: Option<Number>,
    is_acked: bool,
}

impl Entry {
    /// Whether only the packet ID or the time can tell that this begins a new message.
    fn may_continue(&self, before: &Self) -> bool {
        (self.address, self.direction) == (before.address, before.direction) && self.data.is_some()
    }

    /// Whether firmware carried on with this byte, though its address was `refused`.
    fn ignores_refusal(&self, refused: &Self, gap: Option<Duration>) -> bool {
        let is_near = gap.map(|gap| self.at - refused.at < gap);
        match self.direction {
            Direction::Write => !self.is_acked && is_near.unwrap_or(true),
            Direction::Read => is_near.unwrap_or(false),
        }
    }
}

/// Keeps every row, since only the whole file shows how far apart the bytes of a message are.
struct ByteRows {
    times: TimeColumn,
    packet: Option<usize>,
    address: usize,
    data: usize,
    direction: usize,
    ack: usize,
    given_gap: Option<Duration>,
    decoded: Decoded,
    entries: Vec<Entry>,
}

pub(super) fn open(Opening { heading, options, .. }: &Opening) -> Option<Reader> {
    let (ack, usual_bits) = match heading.find("acknak") {
        Some(saleae) => (saleae, AddressBits::Seven),
        None => (heading.find("ack")?, AddressBits::Eight),
    };
    let dialect =
        Dialect { radixes: &[Radix::Decimal, Radix::Ascii], usual_bits: Some(usual_bits) };
    Some(Reader::Rows(Box::new(ByteRows {
        times: TimeColumn::under(heading, options.time_unit)?,
        packet: heading.find("packetid"),
        address: heading.find("address")?,
        data: heading.find("data")?,
        direction: heading.find("readwrite")?,
        ack,
        given_gap: options.gap,
        decoded: Decoded::new(dialect, options),
        entries: Vec::new(),
    })))
}

impl ByteRows {
    /// Logic 2 gives every packet the ID 0.
    fn has_packet_ids(&self) -> bool {
        let mut ids = self.entries.iter().filter_map(|entry| entry.packet);
        ids.next().is_some_and(|first| ids.any(|id| id != first))
    }

    /// The times between data bytes that may be of one message, or between those that cannot.
    fn gaps(&self, may_continue: bool) -> impl Iterator<Item = Duration> {
        let pairs = self.entries.array_windows().filter(move |[before, entry]| {
            before.data.and(entry.data).is_some() && entry.may_continue(before) == may_continue
        });
        pairs.map(|[before, entry]| entry.at - before.at).filter(|gap| !gap.is_zero())
    }

    /// The gap that begins a new message, and the reason for it.
    fn measure_gap(&self) -> Option<(Duration, String)> {
        let nearest = self.gaps(true).min()?;
        let shown = seconds(nearest.as_secs_f64());
        // A new message has an address byte first, which doubles the gap.
        let gap = nearest.saturating_mul(7) / 4;
        let is_even = self.gaps(true).all(|own| own < gap);
        let fits_an_address = self.gaps(false).any(|own| own < nearest.saturating_mul(5) / 4);
        Some(if fits_an_address || is_even && nearest > LONGEST_BYTE {
            (nearest, format!("even the nearest, at {shown}, have time for an address between"))
        } else {
            (gap, format!("the nearest are {shown} apart, and an address doubles that"))
        })
    }
}

impl RowReader for ByteRows {
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let at = self.times.read(row)?;
        let packet = packet_id(self.packet.map_or("", |column| row.cell(column)))?;
        let direction = direction(row.cell(self.direction))?;
        let is_acked = is_ack(row.cell(self.ack))?;
        let address = self.decoded.number(row.byte_cell(self.address))?;
        let data = match row.byte_cell(self.data) {
            "" if is_acked => return Err("the row has an ACK but no data".into()),
            "" => None,
            " " if packet.is_none() && !is_acked => None,
            cell => Some(self.decoded.number(cell)?),
        };
        self.entries.push(Entry { at, packet, address, direction, data, is_acked });
        limits::DATA_BYTES.check(self.entries.len() as u64)
    }

    fn finish(mut self: Box<Self>) -> Result<Capture, String> {
        let measured = self.measure_gap();
        let gap = self.given_gap.or(measured.as_ref().map(|(gap, _)| *gap));
        let trusts_ids = self.has_packet_ids() && self.given_gap.is_none();
        let mut has_used_gap = false;
        let mut before: Option<&Entry> = None;
        for entry in &self.entries {
            let shares_id = before.is_some_and(|before| before.packet == entry.packet);
            let is_in_packet = trusts_ids && shares_id && entry.packet.is_some();
            let continues = match before.filter(|before| entry.may_continue(before)) {
                Some(before) if before.data.is_none() => entry.ignores_refusal(before, gap),
                Some(before) if shares_id && !is_in_packet => {
                    has_used_gap = true;
                    // A controller that acknowledges a byte wants another, however long it pauses.
                    let wants_more = before.direction == Direction::Read && before.is_acked;
                    wants_more && self.given_gap.is_none()
                        || gap.is_none_or(|gap| entry.at - before.at < gap)
                }
                Some(_) => is_in_packet,
                None => false,
            };
            if !continues {
                if !is_in_packet {
                    self.decoded.push(Event::Stop)?;
                }
                let &Entry { at, address: number, direction, data, .. } = entry;
                self.decoded.push(Event::Start(Some(at)))?;
                let is_acked = data.is_some();
                self.decoded.push(Event::Address { number, direction, is_acked })?;
            }
            if let Some(number) = entry.data {
                self.decoded.push(Event::Data { number, is_acked: entry.is_acked })?;
            }
            before = Some(entry);
        }
        self.decoded.push(Event::Stop)?;

        let note = match measured.filter(|_| has_used_gap) {
            _ if self.given_gap.is_some() => None,
            Some((gap, why)) => Some(format!(
                "No STOP or packet ID ends a transfer here, so timing does: bytes {} or more apart \
                 are in different ones, since {why}. --gap overrules that.",
                seconds(gap.as_secs_f64())
            )),
            None => Some(NO_STOPS.into()),
        };
        self.decoded.finish(note.into_iter().chain(self.times.note()))
    }
}

fn packet_id(cell: &str) -> Result<Option<u32>, String> {
    match parse_number(cell, "") {
        Some(id) => Ok(Some(id as u32)),
        None if cell.is_empty() => Ok(None),
        None => Err(format!("`{}` is not a packet ID", excerpt(cell))),
    }
}
