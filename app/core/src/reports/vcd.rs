//! Simulated waveforms as a value change dump, for PulseView, GTKWave and the like.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, Write};
use std::ops::Range;

use ledbench_chips::{Level, Socket, Span, Time};
use vcd::{SimulationCommand, TimescaleUnit, Value};

use crate::bench::Bench;
use crate::examine::Progress;
use crate::text::seconds;

/// About a gigabyte of text.
const MOST_EDGES: u64 = 100_000_000;

/// The pins of a board over a window of time, ready to be written.
#[derive(Debug, Clone)]
pub struct Dump {
    window: Range<Time>,
    step_nanos: u32,
    signals: Vec<(String, Vec<Span>)>,
}

/// The coarsest time step that loses nothing. Viewers spend a sample on every step.
fn step_nanos_for(socket: &Socket) -> u32 {
    let tick_nanos = socket.tick_s() * 1e9;
    let suits = |&step: &u32| {
        let steps = tick_nanos / f64::from(step);
        steps >= 100.0 || (steps - steps.round()).abs() < 1e-9
    };
    [100, 10].into_iter().find(suits).unwrap_or(1)
}

impl Dump {
    /// Every pin of the board during `window`, which may reach into the future.
    ///
    /// An error says that the window holds too many edges, and how long it could be.
    pub fn new(bench: &Bench, window: Range<Time>) -> Result<Self, String> {
        let mut signals: Vec<(String, Vec<Span>)> = Vec::new();
        let mut prefixes = Vec::new();
        for (id, chip) in bench.board().each_chip() {
            let mut prefix = chip.name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            while prefixes.contains(&prefix) {
                prefix.push('_');
            }
            let timeline = bench.model(id).map(|model| model.timeline());
            for (channel, timeline) in chip.part().channels().zip(timeline.into_iter().cycle()) {
                signals.push((
                    format!("{prefix}_{channel}"),
                    timeline.probed_spans(channel, window.clone()),
                ));
            }
            prefixes.push(prefix);
        }

        let spans = signals.iter().flat_map(|(_, spans)| spans);
        let edges = spans.map(|span| span.waveform.edge_estimate(span.during.clone()));
        let edges = edges.fold(0, u64::saturating_add);
        if edges > MOST_EDGES {
            let length_s = (window.end - window.start).as_secs_f64();
            return Err(format!(
                "{} of these pins is {} million edges, and the limit is {} million: ask for less than {}",
                seconds(length_s),
                edges / 1_000_000,
                MOST_EDGES / 1_000_000,
                seconds(length_s * MOST_EDGES as f64 / edges as f64)
            ));
        }
        let steps = bench.board().chips.iter().map(|chip| step_nanos_for(&chip.socket));
        Ok(Self { window, step_nanos: steps.min().unwrap_or(1), signals })
    }

    /// The number of pins.
    pub fn signal_count(&self) -> usize {
        self.signals.len()
    }

    /// Writes it with the start of the window as time 0. A floating pin is `z`.
    ///
    /// It fails if `progress` is cancelled.
    pub fn write(&self, out: &mut dyn Write, progress: &Progress) -> io::Result<()> {
        let mut vcd = vcd::Writer::new(out);
        vcd.version("ledbench, simulated waveforms")?;
        vcd.timescale(self.step_nanos, TimescaleUnit::NS)?;
        vcd.add_module("board")?;
        let ids = self.signals.iter().map(|(name, _)| vcd.add_wire(1, name));
        let ids = ids.collect::<io::Result<Vec<_>>>()?;
        vcd.upscope()?;
        vcd.enddefinitions()?;

        let mut changes: Vec<_> =
            self.signals.iter().map(|(_, spans)| changes(spans).peekable()).collect();
        vcd.timestamp(0)?;
        vcd.begin(SimulationCommand::Dumpvars)?;
        for (&id, own) in ids.iter().zip(&mut changes) {
            let first = own.next_if(|&(at, _)| at == self.window.start);
            vcd.change_scalar(id, first.map_or(Value::X, |(_, level)| value(level)))?;
        }
        vcd.end()?;

        let step_of = |at: Time| {
            (at.as_nanos() - self.window.start.as_nanos()).div_ceil(self.step_nanos.into())
        };
        let first_changes =
            changes.iter_mut().enumerate().filter_map(|(n, own)| Some(Reverse((own.peek()?.0, n))));
        let mut due: BinaryHeap<_> = first_changes.collect();
        let (mut written_step, last_step) = (0, step_of(self.window.end));
        while let Some(Reverse((at, n))) = due.pop() {
            if step_of(at) > written_step {
                written_step = step_of(at);
                vcd.timestamp(written_step)?;
                progress.set_share(written_step as f32 / last_step as f32);
            }
            if progress.is_cancelled() {
                return Err(io::Error::other("saving was cancelled"));
            }
            if let Some((_, level)) = changes[n].next() {
                vcd.change_scalar(ids[n], value(level))?;
            }
            due.extend(changes[n].peek().map(|&(at, _)| Reverse((at, n))));
        }
        if last_step > written_step {
            vcd.timestamp(last_step)?;
        }
        Ok(())
    }
}

/// The first level and every change after it.
fn changes(spans: &[Span]) -> impl Iterator<Item = (Time, Level)> {
    let mut last = None;
    let levels = spans.iter().flat_map(|Span { during, waveform }| {
        [(during.start, waveform.level_at(during.start))]
            .into_iter()
            .chain(waveform.edges(during.clone()))
    });
    levels.filter(move |&(_, level)| last.replace(level) != Some(level))
}

fn value(level: Level) -> Value {
    match level {
        Level::Low => Value::V0,
        Level::High => Value::V1,
        Level::Floating => Value::Z,
    }
}
