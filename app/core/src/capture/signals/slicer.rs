//! Turns a table's levels or voltages into high and low, each channel by its own two levels.
//!
//! It holds a window of samples, so that a threshold is known before the first edge is judged.

use super::Analyser;
use crate::capture::{Capture, Threshold};
use crate::text::excerpt;

const WINDOW: usize = 1 << 16;
/// Less than this is noise on one level.
const LEAST_SWING_V: f32 = 0.2;
/// How far past the threshold a signal must go, as a share of its swing.
const HYSTERESIS: f32 = 0.1;
const MOST_NAMED: usize = 4;

pub(in crate::capture) struct Slicer {
    analyser: Analyser,
    given: Option<Threshold>,
    channels: Vec<Channel>,
    ticks: Vec<u64>,
    levels: u64,
}

#[derive(Default)]
struct Channel {
    name: String,
    volts_per_unit: f32,
    is_analog: bool,
    /// Whether there has been a 0, and a 1.
    has_shown: [bool; 2],
    /// In volts. NaN keeps the level before it.
    window: Vec<f32>,
    /// The low and the high level, once it has shown both.
    swing: Option<[f32; 2]>,
}

impl Slicer {
    /// `inputs` has the name of each watched signal, and the volts in its unit if that is known.
    pub fn new(
        analyser: Analyser,
        inputs: Vec<(String, Option<f32>)>,
        given: Option<Threshold>,
    ) -> Self {
        let channel = |(name, unit): (String, Option<f32>)| Channel {
            name,
            volts_per_unit: unit.unwrap_or(1.0),
            is_analog: unit.is_some(),
            ..Channel::default()
        };
        let channels = inputs.into_iter().map(channel).collect();
        Self { analyser, given, channels, ticks: Vec::new(), levels: u64::MAX }
    }

    /// Takes a cell for each watched signal.
    pub fn take<'a>(
        &mut self,
        tick: u64,
        cells: impl Iterator<Item = &'a str>,
    ) -> Result<(), String> {
        for (channel, cell) in self.channels.iter_mut().zip(cells) {
            let value = channel.read(cell)?;
            // A row that failed may have left a value.
            channel.window.truncate(self.ticks.len());
            channel.window.push(value);
        }
        self.ticks.push(tick);
        if self.ticks.len() == WINDOW { self.pass_on(WINDOW / 2) } else { Ok(()) }
    }

    /// Gives the analyser the oldest `count` samples.
    fn pass_on(&mut self, count: usize) -> Result<(), String> {
        let given = self.given;
        let bands: Vec<_> = self.channels.iter_mut().map(|own| own.find_band(given)).collect();
        for (index, tick) in self.ticks.drain(..count).enumerate() {
            for (bit, (channel, &[low, high])) in self.channels.iter().zip(&bands).enumerate() {
                let value = channel.window[index];
                if value < low {
                    self.levels &= !(1 << bit);
                } else if value > high {
                    self.levels |= 1 << bit;
                }
            }
            self.analyser.take(tick, self.levels)?;
        }
        self.channels.iter_mut().for_each(|channel| drop(channel.window.drain(..count)));
        Ok(())
    }

    pub fn finish(mut self) -> Result<Capture, String> {
        self.pass_on(self.ticks.len())?;
        let note = self.note();
        let has_volts = self.channels.iter().any(|channel| channel.is_analog);
        let mut capture = self.analyser.finish().map_err(|why| match &note {
            Some(note) => format!("{why}. {note}"),
            None if has_volts => format!("{why}, or give a --threshold between their levels"),
            None => why,
        })?;
        capture.notes.splice(..0, note);
        Ok(capture)
    }

    fn note(&self) -> Option<String> {
        let describe = |channel: &Channel| {
            let ([low, high], name) = (channel.swing?, excerpt(&channel.name));
            Some(format!("{:.2} V on `{name}` ({low:.2} to {high:.2} V)", low.midpoint(high)))
        };
        let named: Vec<_> = self.channels.iter().filter_map(describe).take(MOST_NAMED).collect();
        let named = named.join(", ");
        (!named.is_empty()).then(|| {
            format!(
                "Each threshold is halfway between its channel's levels, with hysteresis: {named}. \
                 --threshold overrules that."
            )
        })
    }
}

impl Channel {
    fn read(&mut self, cell: &str) -> Result<f32, String> {
        let value = match cell {
            "0" => 0.0,
            "1" => 1.0,
            "x" | "X" => return Ok(f32::NAN),
            // A wire that nothing drives is pulled up, and PicoScope marks what is off its screen.
            "z" | "Z" | "∞" => return Ok(f32::INFINITY),
            "-∞" => return Ok(f32::NEG_INFINITY),
            "" => return Err(format!("`{}` has no level", excerpt(&self.name))),
            _ => (cell.parse().or_else(|_| cell.replace(',', ".").parse()).ok())
                .filter(|value: &f32| !value.is_nan())
                .ok_or_else(|| format!("`{}` is neither a level nor a voltage", excerpt(cell)))?,
        };
        if value == 0.0 || value == 1.0 {
            self.has_shown[usize::from(value == 1.0)] = true;
        } else if !self.is_analog && self.has_shown == [true; 2] {
            return Err(format!("`{}` is not 0 or 1, as the levels above it are", excerpt(cell)));
        } else {
            self.is_analog = true;
        }
        Ok(value * self.volts_per_unit)
    }

    /// The values below which it turns low, and above which it turns high.
    fn find_band(&mut self, given: Option<Threshold>) -> [f32; 2] {
        let (middle, margin) = match given {
            _ if !self.is_analog => (0.5, 0.0),
            Some(Threshold { volts }) => (volts, volts.abs() * HYSTERESIS / 2.0),
            None => {
                // A window of noise or of a rising supply has less swing than one of traffic.
                let width = |swing: Option<[f32; 2]>| swing.map_or(0.0, |[low, high]| high - low);
                let found = two_levels(&self.window);
                if width(found) > width(self.swing) {
                    self.swing = found;
                }
                match self.swing {
                    Some([low, high]) => (low.midpoint(high), (high - low) * HYSTERESIS),
                    None => (LEAST_SWING_V, 0.0),
                }
            }
        };
        [middle - margin, middle + margin]
    }
}

/// The two levels that `values` switch between, if they do.
fn two_levels(values: &[f32]) -> Option<[f32; 2]> {
    // A level lasts two samples, and a spike only one.
    let pairs = || values.array_windows().filter(|[a, b]| a.is_finite() && b.is_finite());
    let lowest = pairs().map(|[a, b]| a.max(*b)).reduce(f32::min)?;
    let highest = pairs().map(|[a, b]| a.min(*b)).reduce(f32::max)?;
    let median = |is_high: bool| {
        let is_on_side = |value: &f32| (*value > lowest.midpoint(highest)) == is_high;
        let finite = values.iter().copied().filter(|value| value.is_finite());
        let mut side: Vec<_> = finite.filter(is_on_side).collect();
        let middle = side.len().checked_sub(1)? / 2;
        Some(*side.select_nth_unstable_by(middle, f32::total_cmp).1)
    };
    let [low, high] = [median(false)?, median(true)?];
    // A bus that idles may ripple, but not by a third of its voltage.
    (high - low > LEAST_SWING_V.max(high / 3.0)).then_some([low, high])
}
