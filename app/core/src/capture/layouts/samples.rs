//! A table of levels or voltages, with a row for each sample or for each change: the raw CSV of
//! logic analysers and scopes.

use super::cells::{Heading, Row, key};
use super::timebase::Timebase;
use super::times::unit_in;
use super::{Opening, Reader, RowReader};
use crate::capture::signals::{Analyser, Slicer};
use crate::capture::{Capture, ReadOptions};
use crate::text::excerpt;

/// What sigrok and some scopes put in place of a channel's name.
const UNIT_NAMES: [&str; 5] = ["logic", "v", "vdc", "volt", "volts"];
/// The headings of decoded traffic, which may have a column of times too.
const DECODED: [&str; 5] = ["packetid", "address", "readwrite", "analyzername", "type"];

struct Channel {
    column: usize,
    name: String,
    /// The volts in its unit, if the file names one.
    volts: Option<f32>,
}

struct Samples {
    timebase: Timebase,
    channels: Vec<Channel>,
    /// Those of the channels that may be the bus.
    columns: Vec<usize>,
    options: ReadOptions,
    notes: Vec<String>,
    /// There from the first sample on.
    slicer: Option<Slicer>,
}

pub(super) fn open(opening: &Opening) -> Option<Reader> {
    let Opening { text, heading, preamble, options } = opening;
    let is_sigrok = !preamble.channels.is_empty();
    let is_remark = text.trim_start_matches([' ', '"']).starts_with(['#', ';']);
    if is_remark || DECODED.iter().any(|key| heading.find(key).is_some()) {
        return None;
    }
    let is_bare = is_sigrok && heading.names.iter().all(|name| name.parse::<f32>().is_ok());
    let timebase = Timebase::of(opening, is_bare);
    let mut channels = channels(heading, &timebase);
    for (channel, name) in channels.iter_mut().zip(&preamble.channels) {
        channel.name.clone_from(name);
    }

    // Many tables have a column called Time or X, so the others must look like channels.
    let is_channel = |channel: &Channel| is_channel_name(&heading.keys[channel.column]);
    let is_capture = match timebase.column() {
        _ if is_sigrok => channels.len() > 1 && channels.len() >= preamble.channels.len(),
        Some(time) if unit_in(&heading.keys[time]).flatten().is_some() => !channels.is_empty(),
        Some(_) => channels.len() > 1 && channels.iter().any(is_channel),
        None if timebase.is_in_heading() => channels.iter().any(is_channel),
        None => {
            let is_unnamed = |own: &Channel| heading.keys[own.column] == "logic";
            let is_named = heading.find("scl").and(heading.find("sda")).is_some();
            is_named && channels.iter().all(is_channel)
                || channels.len() > 1 && channels.iter().all(is_unnamed)
        }
    };
    if !is_capture {
        return None;
    }
    let (columns, notes, options) = (Vec::new(), Vec::new(), (*options).clone());
    let samples = Box::new(Samples { timebase, channels, columns, options, notes, slicer: None });
    Some(if is_bare { Reader::BareRows(samples) } else { Reader::Rows(samples) })
}

fn channels(heading: &Heading, timebase: &Timebase) -> Vec<Channel> {
    let mut channels = Vec::new();
    for (column, (name, key)) in heading.names.iter().zip(&heading.keys).enumerate() {
        let is_time = timebase.uses(column) || unit_in(key).is_some() || key == "systemtime";
        if !is_time && !name.is_empty() {
            // `CH1 (V)`, or Rigol's `CH1V`.
            let unit = name.rsplit(|c: char| "([".contains(c) || c.is_ascii_digit()).next();
            let volts = volts_in(unit.unwrap_or(name));
            let is_unnamed = UNIT_NAMES.contains(&key.as_str());
            let name = if is_unnamed { format!("column {}", column + 1) } else { name.clone() };
            channels.push(Channel { column, name, volts });
        }
    }
    channels
}

/// `SCL`, `CH1 (V)`, `Channel A`, `D0` or `2`.
fn is_channel_name(key: &str) -> bool {
    let number = key.strip_prefix("ch").or_else(|| key.strip_prefix('d')).unwrap_or(key);
    let is_numbered = number.trim_end_matches(['m', 'v']).parse::<u8>().is_ok();
    is_numbered || ["scl", "sda", "channel"].iter().any(|word| key.contains(word))
}

fn volts_in(unit: &str) -> Option<f32> {
    match key(unit).as_str() {
        "v" | "vdc" | "volt" | "volts" => Some(1.0),
        "mv" => Some(1e-3),
        _ => None,
    }
}

fn has_only_a_number(row: &Row, column: usize) -> bool {
    row.cell(column).parse::<f64>().is_ok() && row.cells().filter(|it| !it.is_empty()).count() == 1
}

impl Samples {
    /// Leaves out columns of remarks, going by the first `row`, as long as a bus remains.
    fn drop_remarks(&mut self, row: &Row) {
        let is_remark = |channel: &Channel| {
            let cell = row.cell(channel.column);
            let is_word = cell.len() > 1 && cell.starts_with(char::is_alphabetic);
            (is_word || cell.is_empty()) && !is_channel_name(&key(&channel.name))
        };
        if self.channels.iter().filter(|channel| !is_remark(channel)).count() >= 2 {
            for Channel { name, .. } in self.channels.extract_if(.., |own| is_remark(own)) {
                let note =
                    format!("The column `{}` holds no levels, and is left out.", excerpt(&name));
                self.notes.push(note);
            }
        }
    }

    fn begin(&mut self) -> Result<Slicer, String> {
        let names = self.channels.iter().map(|channel| channel.name.clone()).collect();
        let analyser = Analyser::new(names, &self.options.wires, self.timebase.nanos_per_tick())?;
        let watched = analyser.watched().iter().map(|&place| &self.channels[place]);
        let inputs = watched.map(|own| (own.name.clone(), own.volts)).collect();
        self.columns = analyser.watched().iter().map(|&it| self.channels[it].column).collect();
        Ok(Slicer::new(analyser, inputs, self.options.threshold))
    }
}

impl RowReader for Samples {
    fn take(&mut self, row: &Row) -> Result<(), String> {
        let slicer = match &mut self.slicer {
            Some(slicer) => slicer,
            None if self.timebase.take_units(row)? => {
                for channel in &mut self.channels {
                    channel.volts = volts_in(row.cell(channel.column)).or(channel.volts);
                }
                return Ok(());
            }
            // Keysight's scopes begin with rows that have only a time.
            None if self.timebase.column().is_some_and(|time| has_only_a_number(row, time)) => {
                return Ok(());
            }
            None => {
                self.timebase.begin(row);
                self.drop_remarks(row);
                let slicer = self.begin()?;
                self.slicer.insert(slicer)
            }
        };
        let tick = self.timebase.tick(row)?;
        slicer.take(tick, self.columns.iter().map(|&column| row.cell(column)))
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        let mut capture = self.slicer.ok_or("no I²C found: it has no rows")?.finish()?;
        self.timebase.settle_unit(&mut capture);
        capture.notes.extend(self.notes);
        Ok(capture)
    }
}
