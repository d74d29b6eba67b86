//! When each row of a table of samples was taken.

use ledbench_chips::Time;

use super::Opening;
use super::cells::{Heading, Row, key};
use super::times::TimeColumn;
use crate::capture::{Capture, TimeUnit};
use crate::text::{excerpt, hertz, parse_decimal, parse_number};

/// Of a clock, its thousandfold and so on, this picks the one that a bus would have.
const SLOWEST_CLOCK_HZ: f64 = 1500.0;
const UNITS: [(f64, &str); 4] =
    [(1.0, "seconds"), (1e3, "milliseconds"), (1e6, "microseconds"), (1e9, "nanoseconds")];

pub(super) struct Timebase {
    /// Without one, the rows are counted.
    times: Option<TimeColumn>,
    ticks: Ticks,
    /// Rigol's columns `Start` and `Increment`, which have a value in the row of units alone.
    rigol: Option<[usize; 2]>,
    /// The headings `t0 = …` and `tInc = …` of Rigol's DHO series, which have nothing below them.
    rigol_dho: Option<[usize; 2]>,
    is_given: bool,
    row_count: u64,
}

/// What the rows count.
#[derive(Clone, Copy)]
enum Ticks {
    /// Time itself.
    Nanos,
    /// Samples, which are this far apart if that is known.
    Samples(Option<TimeUnit>),
    /// Those of sigrok's column of times, until the first row shows what they are.
    Sigrok { sample: TimeUnit },
}

impl Timebase {
    /// `is_bare` tells that the opening line is a row of samples, and no heading.
    pub fn of(Opening { heading, preamble, options, .. }: &Opening, is_bare: bool) -> Self {
        let given = options.time_unit;
        let (start, step) = (stated(heading, "t0"), stated(heading, "tinc"));
        let rigol_dho = start.zip(step).map(|(start, step)| [start.0, step.0]);
        let step_s = step.map(|(_, step_s)| step_s).filter(|&it| it.is_normal() && it > 0.0);
        let step = step_s.map(|step_s| TimeUnit { nanos: step_s * 1e9 });
        let sample = given.or(step).or(preamble.sample_time);
        let rigol = heading.find("start").zip(heading.find("increment")).map(<[_; 2]>::from);
        let first = heading.keys.first().map_or("", String::as_str);
        let is_sigrok = !preamble.channels.is_empty() || heading.find("logic").is_some();
        let times = match TimeColumn::under(heading, given) {
            None if is_bare && heading.keys.len() > preamble.channels.len() => Some(counter()),
            None if matches!(first, "x" | "xaxis" | "t") => Some(TimeColumn::new(0, given)),
            times => times,
        };
        let (times, ticks) = match (times, sample) {
            (Some(_), _) if rigol.is_some() => (Some(counter()), Ticks::Samples(given)),
            (Some(_), Some(sample)) if is_sigrok => (Some(counter()), Ticks::Sigrok { sample }),
            (Some(_), None) if is_sigrok => (Some(counter()), Ticks::Samples(None)),
            (Some(times), _) => (Some(times), Ticks::Nanos),
            (None, _) if first == "sample" => (Some(counter()), Ticks::Samples(sample)),
            (None, _) => (None, Ticks::Samples(sample)),
        };
        Self { times, ticks, rigol, rigol_dho, is_given: given.is_some(), row_count: 0 }
    }

    pub fn column(&self) -> Option<usize> {
        self.times.as_ref().map(|times| times.column)
    }

    pub fn uses(&self, column: usize) -> bool {
        self.column() == Some(column)
            || self.rigol.or(self.rigol_dho).is_some_and(|it| it.contains(&column))
    }

    /// Whether the heading says when the rows were taken.
    pub fn is_in_heading(&self) -> bool {
        self.rigol_dho.is_some()
    }

    /// Takes the row under the heading, if it is one of units, and tells whether it was.
    pub fn take_units(&mut self, row: &Row) -> Result<bool, String> {
        let Some(times) = &mut self.times else { return Ok(false) };
        let cell = row.cell(times.column);
        if let Some([_, increment]) = self.rigol.filter(|_| cell.starts_with(char::is_alphabetic)) {
            let cell = row.cell(increment);
            let step_s = parse_number(cell, "").filter(|step_s| step_s.is_normal());
            let step_s = step_s.ok_or_else(|| format!("`{}` is no increment", excerpt(cell)))?;
            if !self.is_given {
                self.ticks = Ticks::Samples(Some(TimeUnit { nanos: step_s * 1e9 }));
            }
            return Ok(true);
        }
        let unit = TimeUnit::named(&key(cell));
        if !self.is_given && matches!(self.ticks, Ticks::Nanos) {
            times.unit = unit.or(times.unit);
        }
        Ok(unit.is_some())
    }

    /// Looks at the first row of samples.
    pub fn begin(&mut self, row: &Row) {
        let Ticks::Sigrok { sample } = self.ticks else { return };
        // sigrok's unit is the largest of s, ms, µs and so on that a sample fills.
        let mut units = [1e9, 1e6, 1e3, 1.0].into_iter();
        let unit = units.find(|&unit| unit <= sample.nanos * (1.0 + 1e-9)).unwrap_or(1e-3);
        // Up to 0.5.2 it adds a whole number of those for each sample, the first included.
        let step = (sample.nanos / unit * (1.0 + 1e-9)).floor().max(1.0);
        let nanos = if row.cell(0) == "0" { unit } else { sample.nanos / step };
        self.ticks = Ticks::Samples(Some(TimeUnit { nanos }));
    }

    pub fn nanos_per_tick(&self) -> Option<f64> {
        match self.ticks {
            Ticks::Nanos => Some(1.0),
            Ticks::Samples(sample) => sample.map(|own| own.nanos),
            Ticks::Sigrok { sample } => Some(sample.nanos),
        }
    }

    pub fn tick(&mut self, row: &Row) -> Result<u64, String> {
        self.row_count += 1;
        match &mut self.times {
            Some(times) => times.read(row).map(Time::as_nanos),
            None => Ok(self.row_count),
        }
    }

    /// Times without a unit were read as seconds. This gives them the unit that suits the clock.
    pub fn settle_unit(&self, capture: &mut Capture) {
        let is_unknown = self.times.as_ref().is_some_and(|times| times.unit.is_none());
        let Some(read_hz) = capture.clock_hz.filter(|_| is_unknown) else { return };
        let suits = |(per_second, _): &(f64, &str)| read_hz * per_second >= SLOWEST_CLOCK_HZ;
        let (per_second, name) = UNITS.into_iter().find(suits).unwrap_or(UNITS[3]);
        for transfer in &mut capture.transfers {
            transfer.at = Time::from_nanos(transfer.at.as_nanos() / per_second as u64);
        }
        capture.clock_hz = Some(read_hz * per_second);
        capture.notes.push(format!(
            "The times have no unit, and are read as {name}, since that makes the clock {}. \
             --time-unit overrules that.",
            hertz(read_hz * per_second)
        ));
    }
}

/// The column whose heading is `name = NUMBER`, and that number.
fn stated(heading: &Heading, name: &str) -> Option<(usize, f64)> {
    heading.names.iter().enumerate().find_map(|(column, cell)| {
        let (_, number) = cell.split_once('=').filter(|(label, _)| key(label) == name)?;
        Some((column, parse_decimal(number)?))
    })
}

/// A first column whose numbers come out as they stand.
fn counter() -> TimeColumn {
    TimeColumn::new(0, Some(TimeUnit { nanos: 1.0 }))
}
