//! One row of the bus log.

use ledbench_backends::{Outcome, Speed, Status, Transfer, Trouble};
use ledbench_chips::Time;

use super::traffic::bit_time;
use crate::mirror::{Access, Mirror};
use crate::text::bytes_as_read;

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
    /// The user's own program, or a client of the served board.
    Guest,
    /// The firmware in a capture. This is the transfer's place in it, from 0.
    Capture(usize),
    /// Nobody: the row has no transfer, and says that the adapter was lost or connected.
    Adapter,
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
    /// What kept it from ending, if the adapter or the bus failed.
    pub trouble: Option<Trouble>,
    pub(super) speed: Speed,
    /// The register of each data byte that has one, by the clock periods that follow the byte.
    pub(super) registers: Vec<(u32, &'static str)>,
}

impl Entry {
    pub(super) fn new(
        at: Time,
        origin: Origin,
        transfer: &Transfer,
        outcome: &Outcome,
        words: String,
    ) -> Self {
        Self {
            at,
            origin,
            transfer: transfer.clone(),
            outcome: outcome.clone(),
            words,
            trouble: None,
            speed: Speed::STANDARD,
            registers: Vec::new(),
        }
    }

    /// Adds the registers of `accesses`, from a `mirror` that has just heard the STOP.
    pub(super) fn with_registers(self, mirror: &Mirror, accesses: &[Access]) -> Self {
        let bit = bit_time(mirror.wire.speed());
        let named = accesses.iter().filter_map(|access| {
            let register = mirror.model(access.chip)?.socket().part.register(access.reg)?;
            let bits_after = (mirror.wire.now() - access.at).div_duration_f64(bit).round();
            Some((bits_after as u32, register.name.as_str()))
        });
        // The models skip what follows a NACK, so their count of bytes would be another.
        let is_refused = matches!(self.outcome.status, Status::Nacked(_));
        let mut registers: Vec<_> = named.filter(|_| !is_refused).collect();
        // A group address reaches many chips, which may call the register by different names.
        registers.dedup();
        Self { registers, ..self }
    }

    /// The one register of the data byte that `bits_after` clock periods follow.
    #[doc(hidden)]
    pub fn register_before(&self, bits_after: u32) -> Option<&'static str> {
        let mut own = self.registers.iter().filter(|&&(bits, _)| bits == bits_after);
        own.next().filter(|_| own.next().is_none()).map(|&(_, name)| name)
    }

    /// `ok`, `nack`, `unconfirmed` or `failed`.
    pub fn status(&self) -> &'static str {
        match self.outcome.status {
            _ if self.trouble.is_some() => "failed",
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

    pub(super) fn read_text(&self) -> String {
        bytes_as_read(&self.outcome.read)
    }

    /// A script line that sends it again. One that was refused or failed is commented out.
    pub fn script_line(&self) -> String {
        let words = self.words.replace('\n', " ");
        match self.status() {
            _ if self.origin == Origin::Adapter => format!("# {words}"),
            "nack" | "failed" => format!("# {}  # {words}", self.transfer),
            _ => format!("{}  # {words}", self.transfer),
        }
    }
}
