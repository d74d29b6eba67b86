//! The bus log: each transfer in bytes and in the chips' words.

use std::collections::VecDeque;
use std::fmt::Write as _;
use std::io;
use std::ops::Range;

use ledbench_backends::{Outcome, Status, Transfer};
use ledbench_chips::{Address, Direction, Time};

use super::mirror::Access;
use super::{Bench, report};

const MOST_NAMED: usize = 32;

/// Who sent a transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The user, through the bench.
    Bench,
    /// The bench's polling.
    Poll,
    /// A scan or a self-test.
    Examination,
    /// A client of the served board.
    Guest,
    /// The firmware in a capture. This is the transfer's place in it, from 0.
    Capture(usize),
}

/// One transfer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// When it began.
    pub at: Time,
    /// Who sent it.
    pub origin: Origin,
    /// What was sent.
    pub transfer: Transfer,
    /// What came of it.
    pub outcome: Outcome,
    /// What it meant, such as `U1 LEDOUT ← 0xAA: PWM for all four`.
    pub words: String,
}

/// The latest transfers.
#[derive(Debug, Clone)]
pub struct Log {
    entries: VecDeque<Entry>,
    capacity: usize,
    dropped: usize,
    /// How many entries there were before it was last cleared.
    cleared: usize,
}

impl Entry {
    /// `ok`, `nack` or `unconfirmed`.
    pub fn status(&self) -> &'static str {
        match self.outcome.status {
            Status::Acked => "ok",
            Status::Nacked(_) => "nack",
            Status::Unconfirmed => "unconfirmed",
        }
    }

    /// What was sent and read, as `w1@0x62 0x80 r2@0x62 → 0x91 0x05`.
    pub fn bytes_text(&self) -> String {
        match self.read_text() {
            read if read.is_empty() => self.transfer.to_string(),
            read => format!("{} → {read}", self.transfer),
        }
    }

    fn read_text(&self) -> String {
        self.outcome.read.iter().map(|byte| format!("{byte:#04x}")).collect::<Vec<_>>().join(" ")
    }

    /// A script line that sends it again. One that was refused is commented out.
    pub fn script_line(&self) -> String {
        let mark = if matches!(self.outcome.status, Status::Nacked(_)) { "# " } else { "" };
        format!("{mark}{}  # {}", self.transfer, self.words)
    }
}

impl Log {
    /// Oldest first.
    pub fn entries(&self) -> &VecDeque<Entry> {
        &self.entries
    }

    /// How many older transfers are no longer here.
    pub fn dropped(&self) -> usize {
        self.dropped
    }

    /// The serial numbers of [`Log::entries`]. None is used twice, even after clearing.
    pub fn numbers(&self) -> Range<usize> {
        let first = self.cleared + self.dropped;
        first..first + self.entries.len()
    }

    fn push(&mut self, entry: Entry) {
        if self.entries.len() >= self.capacity {
            self.entries.pop_front();
            self.dropped += 1;
        }
        self.entries.push_back(entry);
    }

    /// Writes `entries` as CSV.
    pub fn write_csv<'a>(
        entries: impl IntoIterator<Item = &'a Entry>,
        out: &mut dyn io::Write,
    ) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(["time_s", "transfer", "read", "status", "meaning"])?;
        for entry in entries {
            let time_s = format!("{:.6}", (entry.at - Time::ZERO).as_secs_f64());
            let (bytes, words) = (entry.transfer.to_string(), crate::files::csv_text(&entry.words));
            csv.write_record([&time_s, &bytes, &entry.read_text(), entry.status(), &words])?;
        }
        csv.flush()
    }
}

impl Bench {
    /// Starts a log of the last `capacity` transfers, or changes the size of the present one.
    pub fn keep_log(&mut self, capacity: usize) {
        let empty = || Log { entries: VecDeque::new(), capacity, dropped: 0, cleared: 0 };
        let log = self.log.get_or_insert_with(empty);
        let excess = log.entries.len().saturating_sub(capacity);
        log.entries.drain(..excess);
        (log.capacity, log.dropped) = (capacity, log.dropped + excess);
    }

    /// The log, if one is kept.
    pub fn log(&self) -> Option<&Log> {
        self.log.as_ref()
    }

    pub(super) fn clear_log(&mut self) {
        self.revision += 1;
        if let Some(log) = &mut self.log {
            log.cleared = log.numbers().end;
            (log.entries, log.dropped) = Default::default();
        }
    }

    /// Tells the mirror and the log of a transfer.
    pub(super) fn follow(&mut self, transfer: &Transfer, outcome: &Outcome, origin: Origin) {
        let (at, first_access) = (self.mirror.wire.now(), self.mirror.accesses.len());
        self.mirror.observe(transfer, outcome);
        self.write_down(at, transfer, outcome, origin, first_access);
    }

    pub(super) fn write_down(
        &mut self,
        at: Time,
        transfer: &Transfer,
        outcome: &Outcome,
        origin: Origin,
        first_access: usize,
    ) {
        if self.log.is_none() {
            return;
        }
        let mut words = self.in_words(&self.mirror.accesses[first_access..]);
        match outcome.status {
            _ if origin == Origin::Examination => words = "Scan or self-test".into(),
            Status::Nacked(at) => {
                let why = report::nack(&self.board, &self.capabilities, transfer, at);
                words = if words.is_empty() { why.to_string() } else { format!("{words}. {why}") };
            }
            _ if words.is_empty() => words = self.without_registers(transfer),
            _ => {}
        }
        let entry =
            Entry { at, origin, transfer: transfer.clone(), outcome: outcome.clone(), words };
        if let Some(log) = &mut self.log {
            log.push(entry);
        }
    }

    fn in_words(&self, accesses: &[Access]) -> String {
        // All Call interleaves the chips, byte by byte.
        let mut sorted = accesses.to_vec();
        sorted.sort_by_key(|access| access.chip);
        let mut words = String::new();
        for own in sorted.chunk_by(|a, b| a.chip == b.chip) {
            let Some(chip) = self.board.chip(own[0].chip) else { continue };
            let _ = write!(words, "{}{}", if words.is_empty() { "" } else { "; " }, chip.name);
            for (index, Access { reg, value, direction, .. }) in
                own.iter().take(MOST_NAMED).enumerate()
            {
                let register = chip.part().register(*reg);
                let name = register.map_or("(no register)", |register| &register.name);
                let arrow = if *direction == Direction::Write { '←' } else { '→' };
                let comma = if index == 0 { "" } else { "," };
                let _ = write!(words, "{comma} {name} {arrow} 0x{value:02X}");
                if let Some(register) = register.filter(|_| own.len() == 1) {
                    let _ = write!(words, ": {}", register.meaning(*value, &chip.socket));
                }
            }
            if own.len() > MOST_NAMED {
                let _ = write!(words, " and {} more", own.len() - MOST_NAMED);
            }
        }
        words
    }

    fn without_registers(&self, transfer: &Transfer) -> String {
        let Some(message) = transfer.messages.first() else { return String::new() };
        let address = message.address();
        let chips = self.board.chips.iter().map(|chip| (&chip.name, chip.address()));
        let mut devices = chips.chain(self.board.strangers.iter().map(|s| (&s.name, s.address)));
        let name = devices.find(|&(_, own)| own == address).map(|(name, _)| name.clone());
        let is_ours = self.mirror.bus.chips().iter().any(|chip| chip.answers(address));
        let who = name.unwrap_or_else(|| address.to_string());
        match (transfer.wire_bytes() - transfer.messages.len(), transfer.read_len()) {
            (2, 0) if address == Address::SOFTWARE_RESET => "Software reset".into(),
            (0, _) => format!("{who} answers"),
            (1, 0) if is_ours => format!("{who} is given a control byte alone"),
            (_, 0) => format!("Write to {who}"),
            _ => format!("Read from {who}"),
        }
    }
}
