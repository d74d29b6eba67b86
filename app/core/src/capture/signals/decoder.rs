//! Decodes one pair of signals, and measures its clock.

use ledbench_chips::{Address, Direction, Time};

use super::framer::{Framer, Symbol};
use super::{Change, Pair};
use crate::capture::collector::Collector;
use crate::capture::{Capture, limits};
use crate::text::counted;

const MOST_BYTES_TIMED: usize = 1024;
const ASSUMED_NANOS_PER_TICK: f64 = 1000.0;
const NO_TIME_SCALE: &str = "The file has no time scale, so each step counts as 1 µs, and nothing \
                             that depends on time is judged. --time-unit gives the step or the rate.";

#[derive(Default)]
pub(super) struct Decoder {
    pub framer: Framer,
    collector: Collector,
    nanos_per_tick: Option<f64>,
    first_bit_tick: u64,
    /// The seven clock periods within each byte, where devices seldom stretch the clock.
    byte_spans: Vec<u64>,
    broken_bytes: usize,
    /// Clocks outside a transfer, since the latest STOP.
    stray_clocks: usize,
    symbols_since_byte: u64,
}

impl Decoder {
    pub fn new(pair: Pair, nanos_per_tick: Option<f64>) -> Self {
        Self { framer: Framer::new(pair), nanos_per_tick, ..Self::default() }
    }

    pub fn take(&mut self, Change { tick, levels }: Change) -> Result<(), String> {
        let symbol = self.framer.take(levels);
        self.symbols_since_byte += u64::from(symbol.is_some());
        limits::BARREN_CLOCKS.check(self.symbols_since_byte)?;
        match symbol {
            Some(Symbol::Start { breaks_byte }) => {
                self.broken_bytes += usize::from(breaks_byte);
                let nanos = tick as f64 * self.nanos_per_tick.unwrap_or(ASSUMED_NANOS_PER_TICK);
                self.collector.start(Time::from_nanos(nanos.round() as u64));
            }
            Some(Symbol::Stop { breaks_byte }) => {
                self.broken_bytes += usize::from(breaks_byte);
                self.stray_clocks = 0;
                self.collector.stop();
            }
            Some(Symbol::Bit(0)) => self.first_bit_tick = tick,
            Some(Symbol::Bit(7)) if self.byte_spans.len() < MOST_BYTES_TIMED => {
                self.byte_spans.push(tick.saturating_sub(self.first_bit_tick));
            }
            Some(Symbol::Byte { value, is_acked }) => self.byte(value, is_acked)?,
            Some(Symbol::StrayClock) => self.stray_clock(),
            Some(Symbol::Bit(_)) | None => {}
        }
        Ok(())
    }

    /// Some controllers pulse SCL between transfers, where less than a byte is no loss.
    fn stray_clock(&mut self) {
        self.stray_clocks += 1;
        if self.byte_spans.is_empty() || self.stray_clocks > 8 {
            self.collector.stray();
        }
    }

    fn byte(&mut self, value: u8, is_acked: bool) -> Result<(), String> {
        self.symbols_since_byte = 0;
        if self.collector.is_addressed() {
            return self.collector.data(value, is_acked);
        }
        let direction = if value & 1 == 1 { Direction::Read } else { Direction::Write };
        self.collector.address(Address::from_shifted(value), direction, is_acked)
    }

    pub fn finish(mut self) -> Option<Capture> {
        let mut capture = self.collector.finish()?;
        self.byte_spans.sort_unstable();
        let median = self.byte_spans.get(self.byte_spans.len() / 2).filter(|&&span| span > 0);
        capture.clock_hz =
            median.zip(self.nanos_per_tick).map(|(&span, nanos)| 7e9 / (span as f64 * nanos));

        if self.broken_bytes > 0 {
            let bytes = counted(self.broken_bytes, "byte");
            capture.notes.push(format!("Left out: {bytes} that a START or STOP broke into."));
        }
        if self.nanos_per_tick.is_none() {
            capture.has_times = false;
            capture.notes.push(NO_TIME_SCALE.into());
        }
        Some(capture)
    }
}
