//! What the user says about a recording, where the file itself leaves a choice.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use ledbench_chips::Address;

use crate::board::Board;
use crate::text::{excerpt, parse_decimal, parse_number};

/// How to read a recording. What is left out is chosen from the file, and a note says how.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The signals that carry the bus.
    pub wires: Wires,
    /// How a decoder's export writes addresses.
    pub address_bits: Option<AddressBits>,
    /// How an export or a register list writes a byte that has no `0x` or `0b`.
    pub radix: Option<Radix>,
    /// The unit of the file's times, or the time between its samples.
    pub time_unit: Option<TimeUnit>,
    /// What parts low from high in a scope's samples.
    pub threshold: Option<Threshold>,
    /// The time from one byte to the next that begins a new transfer, in an export without STOPs.
    pub gap: Option<Duration>,
    /// The number or the name of the bus that is meant, in a transcript that has several.
    pub bus: Option<String>,
    pub(super) board_addresses: Vec<Address>,
}

impl ReadOptions {
    /// Lets `board` decide between 7-bit and 8-bit addresses, where the file fits both.
    pub fn for_board(self, board: &Board) -> Self {
        let all_calls: Vec<_> =
            board.chips.iter().filter_map(|chip| chip.part().all_call_address()).collect();
        let is_answered = |own: &Address| board.has_device_at(*own) || all_calls.contains(own);
        Self { board_addresses: Address::all().filter(is_answered).collect(), ..self }
    }

    /// Whether any choice is taken from the reader.
    #[doc(hidden)]
    pub fn overrules(&self) -> bool {
        Self { board_addresses: Vec::new(), ..self.clone() } != Self::default()
    }
}

impl From<Wires> for ReadOptions {
    fn from(wires: Wires) -> Self {
        Self { wires, ..Self::default() }
    }
}

/// The names of the signals that carry the bus. One that is left out is looked for.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Wires {
    /// The clock.
    pub scl: Option<String>,
    /// The data.
    pub sda: Option<String>,
}

/// How an address is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AddressBits {
    /// By itself, as 0x62.
    Seven,
    /// Shifted to make room for the direction bit, as 0xC4.
    Eight,
}

impl FromStr for AddressBits {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim() {
            "7" => Ok(Self::Seven),
            "8" => Ok(Self::Eight),
            _ => Err("write 7 or 8".into()),
        }
    }
}

/// How a byte is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radix {
    /// As `62`.
    Hex,
    /// As `98`.
    Decimal,
    /// As `b`.
    Ascii,
}

impl FromStr for Radix {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "hex" | "hexadecimal" | "16" => Ok(Self::Hex),
            "dec" | "decimal" | "10" => Ok(Self::Decimal),
            "ascii" => Ok(Self::Ascii),
            _ => Err("write hex, decimal or ascii".into()),
        }
    }
}

/// The length of one step of a file's time. It is written as `us`, `250 ns` or `24 MHz`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimeUnit {
    pub(super) nanos: f64,
}

impl TimeUnit {
    pub(super) const SECOND: Self = Self { nanos: 1e9 };

    /// The unit that a word such as `ms` or `microseconds` names.
    pub(super) fn named(word: &str) -> Option<Self> {
        let word = word.to_lowercase();
        let endings = ["seconds", "second", "secs", "sec", "s"];
        let nanos = match endings.iter().find_map(|ending| word.strip_suffix(ending))? {
            "" => 1e9,
            "m" | "milli" => 1e6,
            "u" | "µ" | "μ" | "micro" => 1e3,
            "n" | "nano" => 1.0,
            "p" | "pico" => 1e-3,
            _ => return None,
        };
        Some(Self { nanos })
    }

    /// The time between samples at a rate such as `24 MHz`. A bare number is in hertz.
    pub(super) fn at_rate(text: &str) -> Option<Self> {
        let units = [("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3), ("Hz", 1.0)];
        let is_named =
            |(unit, _): &(&str, f64)| text.trim().to_lowercase().ends_with(&unit.to_lowercase());
        let (unit, hertz) = units.into_iter().find(is_named).unwrap_or(("", 1.0));
        let rate_hz = parse_number(text, unit)? * hertz;
        rate_hz.is_normal().then_some(Self { nanos: 1e9 / rate_hz })
    }
}

impl FromStr for TimeUnit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let (count, word) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let count = if count.is_empty() { "1" } else { count };
        let unit = match Self::named(word) {
            Some(unit) => parse_number(count, "").map(|count| Self { nanos: count * unit.nanos }),
            None => Self::at_rate(&format!("{count}{word}"))
                .filter(|_| word.to_lowercase().ends_with("hz")),
        };
        unit.filter(|unit| unit.nanos.is_normal()).ok_or_else(|| {
            let text = excerpt(text);
            format!(
                "`{text}` is not a unit such as us, a step such as 250ns or a rate such as 24MHz"
            )
        })
    }
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs"), (1.0, "ns")];
        match units.into_iter().find(|(size, _)| self.nanos % size == 0.0) {
            Some((size, name)) => write!(f, "{} {name}", self.nanos / size),
            None => write!(f, "{} MHz", (1e3 / self.nanos) as f32),
        }
    }
}

/// The voltage between low and high. It is written as `1.65`, `1.65 V` or `900 mV`.
#[derive(Debug, Clone, Copy, PartialEq, derive_more::Display)]
#[display("{volts} V")]
pub struct Threshold {
    pub(super) volts: f32,
}

impl FromStr for Threshold {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_lowercase();
        let volts = match lower.strip_suffix("mv") {
            Some(digits) => parse_decimal(digits).map(|millivolts| millivolts / 1e3),
            None => parse_decimal(lower.strip_suffix('v').unwrap_or(&lower)),
        };
        match volts.map(|volts| volts as f32) {
            Some(volts) if volts.is_finite() => Ok(Self { volts }),
            _ => Err(format!("`{}` is not a voltage such as 1.65V", excerpt(text))),
        }
    }
}
