//! From the levels of a capture's signals to its transfers.

mod decoder;
mod framer;
mod names;
mod search;
mod slicer;

use super::{Capture, Wires, limits};
use crate::text::excerpt;
use decoder::Decoder;
use names::Candidates;
use search::Search;
pub(super) use slicer::Slicer;

const ASK: &str = "name the wires with --scl and --sda";

/// The levels of the watched signals from one moment on. Bit `n` is the `n`th of them.
#[derive(Clone, Copy)]
struct Change {
    tick: u64,
    levels: u64,
}

/// Two of the watched signals, as SCL and SDA.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Pair {
    scl: usize,
    sda: usize,
}

enum Stage {
    Searching(Search),
    Decoding(Decoder),
}

/// Takes levels in order of time, finds the bus among them and decodes it.
pub(super) struct Analyser {
    names: Vec<String>,
    watched: Vec<usize>,
    nanos_per_tick: Option<f64>,
    stage: Stage,
    first_tick: Option<u64>,
    levels: Option<u64>,
    change_count: u64,
    notes: Vec<String>,
}

impl Analyser {
    /// For a file with signals of these `names`, and ticks of this length if it says.
    pub fn new(
        names: Vec<String>,
        wires: &Wires,
        nanos_per_tick: Option<f64>,
    ) -> Result<Self, String> {
        let Candidates { watched, pairs } = Candidates::among(&names, wires)?;
        let stage = match pairs[..] {
            [pair] => Stage::Decoding(Decoder::new(pair, nanos_per_tick)),
            _ => Stage::Searching(Search::new(&pairs)),
        };
        let (first_tick, levels, change_count, notes) = Default::default();
        Ok(Self { names, watched, nanos_per_tick, stage, first_tick, levels, change_count, notes })
    }

    /// The signals whose levels it needs, as places among the names. There are at most 64.
    pub fn watched(&self) -> &[usize] {
        &self.watched
    }

    /// Takes the levels from `tick` on: bit `n` is that of the `n`th watched signal.
    pub fn take(&mut self, tick: u64, levels: u64) -> Result<(), String> {
        if self.levels.replace(levels) == Some(levels) {
            return Ok(());
        }
        self.change_count += 1;
        limits::CHANGES.check(self.change_count)?;
        let tick = tick.saturating_sub(*self.first_tick.get_or_insert(tick));
        let change = Change { tick, levels };
        match &mut self.stage {
            Stage::Decoding(decoder) => decoder.take(change),
            Stage::Searching(search) => {
                search.take(change);
                if search.is_spent() {
                    let absence = names::no_bus_among(&self.names);
                    return Err(format!("{absence}, and the search has reached its limit: {ASK}"));
                }
                if search.is_due() { self.choose() } else { Ok(()) }
            }
        }
    }

    /// Moves on to decoding if the search has found a bus.
    fn choose(&mut self) -> Result<(), String> {
        let Stage::Searching(search) = &self.stage else { return Ok(()) };
        let buses = search.buses();
        let Some(&best) = buses.first() else { return Ok(()) };
        let mut decoder = Decoder::new(best, self.nanos_per_tick);
        search.history().try_for_each(|change| decoder.take(change))?;
        self.stage = Stage::Decoding(decoder);

        self.notes.push(format!(
            "The signals show {}. --scl and --sda overrule that.",
            self.describe(best)
        ));
        if let Some(&other) = buses.iter().find(|it| it.scl != best.scl && it.sda != best.sda) {
            let other = self.describe(other);
            self.notes.push(format!("Another bus, with {other}, is left out."));
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Capture, String> {
        self.choose()?;
        let mut absence = names::no_bus_among(&self.names);
        if let Stage::Decoding(decoder) = &self.stage {
            absence += &format!(", with {}", self.describe(decoder.framer.pair));
        }
        let absence = format!("{absence}: {ASK}");
        let Stage::Decoding(decoder) = self.stage else { return Err(absence) };
        let mut capture = decoder.finish().ok_or(absence)?;
        capture.notes.splice(..0, self.notes);
        Ok(capture)
    }

    fn describe(&self, pair: Pair) -> String {
        let [scl, sda] = [pair.scl, pair.sda].map(|bit| excerpt(&self.names[self.watched[bit]]));
        format!("SCL on `{scl}` and SDA on `{sda}`")
    }
}
