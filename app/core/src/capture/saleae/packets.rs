//! Logic 1's I²C export: a row for each data byte, and none for START or STOP.

use std::time::Duration;

use ledbench_chips::{Address, Direction, Time};

use super::RowReader;
use super::cells::{Heading, Row};
use super::numbers::{Radix, Stopwatch};
use crate::capture::collector::Collector;
use crate::capture::{Capture, limits};
use crate::suggest::excerpt;
use crate::units::parse_number;

pub(super) struct Columns {
    time: usize,
    packet: Option<usize>,
    address: usize,
    data: usize,
    direction: usize,
    ack: usize,
}

impl Columns {
    pub fn under(heading: &Heading) -> Option<Self> {
        Some(Self {
            time: heading.find("times").or_else(|| heading.find("time"))?,
            packet: heading.find("packetid"),
            address: heading.find("address")?,
            data: heading.find("data")?,
            direction: heading.find("readwrite")?,
            ack: heading.find("acknak")?,
        })
    }
}

struct Entry {
    at: Time,
    packet: Option<u32>,
    /// In seven bits or eight.
    address: u8,
    direction: Direction,
    /// Absent for an address that was refused.
    data: Option<u8>,
    is_acked: bool,
}

impl Entry {
    fn continues(&self, before: &Self, byte_time: Duration) -> bool {
        let is_next = match (before.packet, self.packet) {
            // A new message has an address byte first, which doubles the gap.
            (None, None) => (self.at - before.at) < byte_time.saturating_mul(7) / 4,
            (before, packet) => before == packet,
        };
        let is_alike = (self.address, self.direction) == (before.address, before.direction);
        is_next && is_alike && self.data.is_some() && before.data.is_some()
    }
}

/// Keeps every row, since only the whole file shows how to read its addresses and gaps.
pub(super) struct Packets {
    columns: Columns,
    stopwatch: Stopwatch,
    radix: Radix,
    entries: Vec<Entry>,
}

impl Packets {
    pub fn new(columns: Columns) -> Self {
        let (stopwatch, radix, entries) = Default::default();
        Self { columns, stopwatch, radix, entries }
    }

    /// Older versions write the address with its direction bit.
    fn has_shifted_addresses(&self) -> bool {
        let mut seen = [false; 256];
        self.entries.iter().for_each(|entry| seen[usize::from(entry.address)] = true);
        let has_direction_bit =
            |it: &Entry| (it.address & 1 == 1) == (it.direction == Direction::Read);
        let has_both_forms = seen.as_chunks().0.contains(&[true, true]);
        seen[0x80..].contains(&true) || has_both_forms && self.entries.iter().all(has_direction_bit)
    }

    fn byte_time(&self) -> Duration {
        let gaps = self.entries.array_windows().map(|[before, entry]| entry.at - before.at);
        gaps.filter(|gap| !gap.is_zero()).min().unwrap_or(Duration::MAX)
    }
}

impl RowReader for Packets {
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let columns = &self.columns;
        let data = Some(row.cell(columns.data)).filter(|cell| !cell.is_empty());
        let entry = Entry {
            at: self.stopwatch.read(row.cell(columns.time))?,
            packet: packet_id(columns.packet.map_or("", |column| row.cell(column)))?,
            address: self.radix.byte(row.cell(columns.address))?,
            direction: direction(row.cell(columns.direction))?,
            data: data.map(|cell| self.radix.byte(cell)).transpose()?,
            is_acked: is_ack(row.cell(columns.ack))?,
        };
        if entry.is_acked && entry.data.is_none() {
            return Err("the row has an ACK but no data".into());
        }
        self.entries.push(entry);
        limits::DATA_BYTES.check(self.entries.len() as u64)
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        let (is_shifted, byte_time) = (self.has_shifted_addresses(), self.byte_time());
        let mut collector = Collector::default();
        let mut before: Option<&Entry> = None;
        for entry in &self.entries {
            if !before.is_some_and(|before| entry.continues(before, byte_time)) {
                if entry.packet.is_none() || before.is_some_and(|it| it.packet != entry.packet) {
                    collector.stop();
                }
                collector.start(entry.at);
                let address = Address::from_shifted(entry.address << u8::from(!is_shifted));
                collector.address(address, entry.direction, entry.data.is_some())?;
            }
            if let Some(value) = entry.data {
                collector.data(value, entry.is_acked)?;
            }
            before = Some(entry);
        }
        collector.stop();

        let mut capture = collector.finish().ok_or("no I²C found: it has no rows")?;
        let mut note = |text: &str| capture.notes.push(text.into());
        note("This export has no STARTs or STOPs, so each packet counts as a transfer.");
        if self.entries.iter().any(|entry| entry.packet.is_none() && entry.data.is_some()) {
            note("Bytes without a packet ID are grouped by their timing.");
        }
        if is_shifted {
            note("The addresses are written in 8 bits, and are read as such.");
        }
        Ok(capture)
    }
}

fn packet_id(cell: &str) -> Result<Option<u32>, String> {
    match parse_number(cell, "") {
        Some(id) => Ok(Some(id as u32)),
        None if cell.is_empty() => Ok(None),
        None => Err(format!("`{}` is not a packet ID", excerpt(cell))),
    }
}

fn direction(cell: &str) -> Result<Direction, String> {
    match cell.to_ascii_lowercase().as_str() {
        "read" => Ok(Direction::Read),
        "write" => Ok(Direction::Write),
        _ => Err(format!("`{}` is neither Read nor Write", excerpt(cell))),
    }
}

fn is_ack(cell: &str) -> Result<bool, String> {
    match cell.to_ascii_lowercase().as_str() {
        "ack" => Ok(true),
        "nak" | "nack" | "missing ack/nak" => Ok(false),
        _ => Err(format!("`{}` is neither ACK nor NAK", excerpt(cell))),
    }
}
