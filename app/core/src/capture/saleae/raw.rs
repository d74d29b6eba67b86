//! The raw digital export of either version: a row of levels for each change.

use super::RowReader;
use super::cells::{Heading, Row};
use super::numbers::Stopwatch;
use crate::capture::signals::Analyser;
use crate::capture::{Capture, Wires};
use crate::suggest::excerpt;

pub(super) struct Columns {
    time: usize,
    signals: Vec<(usize, String)>,
}

impl Columns {
    pub fn under(heading: &Heading) -> Option<Self> {
        let time =
            heading.find("times").or_else(|| heading.find("scl").and(heading.find("time")))?;
        let named = heading.names.iter().cloned().enumerate();
        let signals: Vec<_> = named.filter(|(at, name)| *at != time && !name.is_empty()).collect();
        let is_raw = !signals.is_empty() && heading.find("packetid").is_none();
        is_raw.then_some(Self { time, signals })
    }
}

pub(super) struct Raw {
    analyser: Analyser,
    time_column: usize,
    watched_columns: Vec<usize>,
    stopwatch: Stopwatch,
    levels: u64,
}

impl Raw {
    pub fn new(columns: Columns, wires: &Wires) -> Result<Self, String> {
        let (signal_columns, names): (Vec<_>, _) = columns.signals.into_iter().unzip();
        let analyser = Analyser::new(names, wires, Some(1.0))?;
        Ok(Self {
            watched_columns: analyser.watched().iter().map(|&it| signal_columns[it]).collect(),
            analyser,
            time_column: columns.time,
            stopwatch: Stopwatch::default(),
            levels: u64::MAX,
        })
    }
}

impl RowReader for Raw {
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let at = self.stopwatch.read(row.cell(self.time_column))?;
        for (bit, &column) in self.watched_columns.iter().enumerate() {
            match row.cell(column).trim_end_matches(".0").trim_end_matches(",0") {
                "0" => self.levels &= !(1 << bit),
                "1" | "z" | "Z" => self.levels |= 1 << bit,
                "x" | "X" => {}
                "" => return Err(format!("column {} has no level", column + 1)),
                other => {
                    let other = excerpt(other);
                    return Err(format!("`{other}` is not 0 or 1: export only digital channels"));
                }
            }
        }
        self.analyser.take(at.as_nanos(), self.levels)
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.analyser.finish()
    }
}
