//! Columns of times, as analysers and spreadsheets write them.

use ledbench_chips::Time;

use super::cells::{Heading, Row};
use crate::capture::{TimeUnit, limits};
use crate::text::excerpt;

/// Turns a column of times into moments. Those before a trigger are negative.
pub(super) struct TimeColumn {
    pub column: usize,
    /// As the user or the heading gives it. Without one, the numbers count as seconds.
    pub unit: Option<TimeUnit>,
    is_ordered: bool,
    origin: Option<f64>,
    /// The whole seconds of the first date.
    epoch_s: Option<i64>,
    latest: Time,
    rows_at_latest: u64,
}

impl TimeColumn {
    pub fn new(column: usize, unit: Option<TimeUnit>) -> Self {
        let (origin, epoch_s, latest, rows_at_latest) = Default::default();
        Self { column, unit, is_ordered: true, origin, epoch_s, latest, rows_at_latest }
    }

    /// For a layout that sorts its rows afterwards.
    pub fn in_any_order(self) -> Self {
        Self { is_ordered: false, ..self }
    }

    /// The first column that is named for time. A `given` unit overrules the heading's.
    pub fn under(heading: &Heading, given: Option<TimeUnit>) -> Option<Self> {
        let mut columns = heading.keys.iter().enumerate();
        columns.find_map(|(column, key)| Some(Self::new(column, given.or(unit_in(key)?))))
    }

    pub fn has_dates(&self) -> bool {
        self.epoch_s.is_some()
    }

    pub fn read(&mut self, row: &Row) -> Result<Time, String> {
        let cell = row.cell(self.column);
        let tidied = || cell.trim_end_matches('s').replace(',', ".").replace(' ', "");
        let number = cell.parse().or_else(|_| tidied().parse());
        if let Some(number) = number.ok().filter(|it: &f64| it.is_finite() && !self.has_dates()) {
            return self.at(number, cell);
        }
        match date_and_time(cell).filter(|_| self.has_dates() || self.origin.is_none()) {
            Some((whole_s, fraction_s)) => {
                self.unit = Some(TimeUnit::SECOND);
                self.origin.get_or_insert(fraction_s);
                let since_s = whole_s - *self.epoch_s.get_or_insert(whole_s);
                self.at(since_s as f64 + fraction_s, cell)
            }
            None if cell.is_empty() => Err("the row has no time".into()),
            None => Err(format!("`{}` is not a time", excerpt(cell))),
        }
    }

    /// The moment of `number`, which `cell` spells.
    pub fn at(&mut self, number: f64, cell: &str) -> Result<Time, String> {
        let origin = *self.origin.get_or_insert(number.min(0.0));
        let nanos = ((number - origin) * self.unit.unwrap_or(TimeUnit::SECOND).nanos).round();
        if nanos >= u64::MAX as f64 {
            let cell = excerpt(cell);
            return Err(format!("the time {cell} is centuries on: give its unit with --time-unit"));
        }
        let at = Time::from_nanos(nanos as u64);
        if self.is_ordered && at < self.latest || nanos < 0.0 {
            return Err(format!("time goes back to {}: sort the rows by time", excerpt(cell)));
        }
        self.rows_at_latest = if at == self.latest { self.rows_at_latest + 1 } else { 0 };
        limits::STANDSTILL.check(self.rows_at_latest)?;
        self.latest = at;
        Ok(at)
    }

    /// For a layout that has no other way to tell the unit.
    pub fn note(&self) -> Option<String> {
        let note = "The times have no unit, and are read as seconds. --time-unit overrules that.";
        self.unit.is_none().then(|| note.into())
    }
}

/// The unit that a heading's key gives, if it names a column of times.
pub(super) fn unit_in(key: &str) -> Option<Option<TimeUnit>> {
    match ["timestamp", "time"].iter().find_map(|word| key.strip_prefix(word)) {
        Some("") => Some(None),
        Some(unit) => TimeUnit::named(unit).map(Some),
        None => TimeUnit::named(key).filter(|_| key.contains("second")).map(Some),
    }
}

/// The whole seconds since year 0 and the fraction of one, in `2026-01-05T10:00:00.25+01:00`.
fn date_and_time(text: &str) -> Option<(i64, f64)> {
    let number = |digits: &str| digits.parse::<u16>().ok().map(i64::from);
    let three = |text: &str, separator: char| -> Option<[i64; 3]> {
        text.split(separator).map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
    };
    let (date, time) = text.trim_end_matches(['Z', 'z']).split_once(['T', 't', ' '])?;
    let (time, zone) = time.split_at(time.find(['+', '-']).unwrap_or(time.len()));
    let (time, fraction) = time.split_once(['.', ',']).unwrap_or((time, "0"));
    let ([year, month, day], [hour, minute, second]) = (three(date, '-')?, three(time, ':')?);
    let zone_minutes = match zone.split_at_checked(1) {
        Some((sign, digits)) => {
            let digits = number(&digits.replace(':', ""))?;
            (digits / 100 * 60 + digits % 100) * if sign == "-" { -1 } else { 1 }
        }
        None => 0,
    };
    // A year that begins in March has its leap day last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    let whole_s = ((days * 24 + hour) * 60 + minute - zone_minutes) * 60 + second;
    let fraction_s = format!("0.{fraction}").parse().ok().filter(|it| *it < 1.0)?;
    Some((whole_s, fraction_s))
}
