//! Times and bytes, as Logic and spreadsheets write them.

use ledbench_chips::Time;

use crate::capture::limits;
use crate::suggest::excerpt;
use crate::units::parse_integer;

/// Turns a column of seconds into moments. Those before a trigger are negative.
#[derive(Default)]
pub(super) struct Stopwatch {
    origin_s: Option<f64>,
    latest: Time,
    rows_at_latest: u64,
}

impl Stopwatch {
    pub fn read(&mut self, cell: &str) -> Result<Time, String> {
        if cell.is_empty() {
            return Err("the row has no time".into());
        }
        let tidied = || cell.trim_end_matches('s').replace(',', ".").replace(' ', "");
        let seconds = cell.parse().or_else(|_| tidied().parse());
        let seconds: f64 = (seconds.ok().filter(|it: &f64| it.is_finite()))
            .ok_or_else(|| format!("`{}` is not a time in seconds", excerpt(cell)))?;
        let origin_s = *self.origin_s.get_or_insert(seconds.min(0.0));
        let at = Time::from_nanos(((seconds - origin_s) * 1e9).round() as u64);
        if at < self.latest {
            return Err(format!("time goes back to {} s: sort the rows by time", excerpt(cell)));
        }
        self.rows_at_latest = if at == self.latest { self.rows_at_latest + 1 } else { 0 };
        limits::STANDSTILL.check(self.rows_at_latest)?;
        self.latest = at;
        Ok(at)
    }
}

/// Reads bytes in whichever radix Logic was showing.
#[derive(Default)]
pub(super) struct Radix {
    /// `7` is a number or a character, as the first cell shows.
    is_ascii: Option<bool>,
}

impl Radix {
    pub fn byte(&mut self, cell: &str) -> Result<u8, String> {
        if cell.is_empty() {
            return Err("the row lacks its address or data".into());
        }
        let is_ascii =
            *self.is_ascii.get_or_insert_with(|| number(cell).is_none() && ascii(cell).is_some());
        let value = if is_ascii { ascii(cell) } else { number(cell) };
        value.ok_or_else(|| {
            format!("`{}` is not a byte: export the numbers in hexadecimal", excerpt(cell))
        })
    }
}

/// `98`, `0x62`, `0b 0110 0010` or `b (0x62)`.
fn number(cell: &str) -> Option<u8> {
    let cell = if cell.starts_with("'0x") { cell.trim_matches('\'') } else { cell };
    let bracketed = cell.strip_suffix(')').and_then(|it| it.rsplit_once('('));
    let digits = bracketed.map_or(cell, |(_, digits)| digits);
    parse_integer(&digits.replace(' ', ""))?.try_into().ok()
}

/// `b`, or `'13'` for a byte that does not print.
fn ascii(cell: &str) -> Option<u8> {
    match cell.as_bytes() {
        [byte] => Some(*byte),
        b"' '" => Some(b' '),
        b"COMMA" => Some(b','),
        b"\\t" => Some(b'\t'),
        b"\\n" => Some(b'\n'),
        b"\\r" => Some(b'\r'),
        _ => cell.strip_prefix('\'')?.strip_suffix('\'')?.parse().ok(),
    }
}
