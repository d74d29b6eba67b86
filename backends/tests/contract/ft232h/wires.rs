//! SCL and SDA as wired-AND lines, with their faults and their timing in nanoseconds.

use ledbench_backends::internal::Guest;
use ledbench_chips::Level;

use super::targets::Targets;

/// How long the FTDI chip's own 75 kΩ takes to raise a line.
const BARE_RISE: f64 = 2000.0;

#[derive(Debug, Clone, Copy, Default)]
pub struct Faults {
    pub no_tie: bool,
    pub no_pull_ups: bool,
    /// How long SDA takes to rise at a STOP. Within a bit, the steps are too coarse to show that.
    pub stop_rise: f64,
    pub scl_shorted: bool,
    pub sda_shorted: bool,
    /// A chip in mid-byte holds SDA for this many more clock pulses.
    pub sda_held_for: u32,
    /// SDA shorts at this START, counting from 1.
    pub sda_shorts_at_start: Option<usize>,
}

/// The shortest of each interval so far.
#[derive(Debug, Clone, Copy, Default)]
pub struct Timing {
    pub clock_period: Option<f64>,
    pub start_setup: Option<f64>,
    pub start_hold: Option<f64>,
    pub stop_setup: Option<f64>,
    pub bus_free: Option<f64>,
}

#[derive(Default)]
struct Line {
    is_low: bool,
    rises_at: f64,
}

pub struct Wires {
    pub faults: Faults,
    pub targets: Targets,
    pub timing: Timing,
    pub starts: usize,
    now: f64,
    scl: Line,
    sda: Line,
    scl_rose: Option<f64>,
    bit_ended: Option<f64>,
    started: Option<f64>,
    stopped: Option<f64>,
}

impl Wires {
    pub fn new(guest: Guest, faults: Faults) -> Self {
        Self {
            faults,
            targets: Targets::new(guest),
            timing: Timing::default(),
            starts: 0,
            now: 0.0,
            scl: Line::default(),
            sda: Line::default(),
            scl_rose: None,
            bit_ended: None,
            started: None,
            stopped: None,
        }
    }

    /// What AD0, AD1 and AD2 read.
    pub fn pins(&self) -> [bool; 3] {
        [!self.scl.is_low, !self.sda.is_low, !self.sda.is_low || self.faults.no_tie]
    }

    /// The master holds these levels for a while. The chips answer an edge in the step after it.
    pub fn step(&mut self, scl: Level, sda: Level, length: f64) {
        let Faults { scl_shorted, sda_shorted, sda_held_for, no_pull_ups, .. } = self.faults;
        let sda_is_pulled = sda_shorted || sda_held_for > 0 || self.targets.pull_sda;
        let rise = if no_pull_ups { BARE_RISE } else { 0.0 };
        let scl_moved = self.scl.resolve(scl, scl_shorted, self.now, length + rise);
        let sda_rise = if self.scl.is_low { rise } else { rise.max(self.faults.stop_rise) };
        let sda_moved = self.sda.resolve(sda, sda_is_pulled, self.now, length + sda_rise);

        match (self.scl.is_low, scl_moved, sda_moved) {
            (false, true, true) => panic!("SDA moved just as SCL rose"),
            (false, true, false) => {
                self.scl_rose = Some(self.now);
                self.targets.clock_rose(!self.sda.is_low);
            }
            (true, true, _) => {
                let ends_a_bit = self.started.is_none().then_some(self.now);
                shorten(&mut self.timing.clock_period, ends_a_bit.and(self.bit_ended), self.now);
                self.bit_ended = ends_a_bit;
                shorten(&mut self.timing.start_hold, self.started.take(), self.now);
                self.faults.sda_held_for = sda_held_for.saturating_sub(1);
                self.targets.clock_fell();
            }
            (false, false, true) if self.sda.is_low => {
                shorten(&mut self.timing.start_setup, self.scl_rose, self.now);
                shorten(&mut self.timing.bus_free, self.stopped.take(), self.now);
                (self.started, self.starts) = (Some(self.now), self.starts + 1);
                self.faults.sda_shorted |= self.faults.sda_shorts_at_start == Some(self.starts);
                self.targets.start();
            }
            (false, false, true) => {
                shorten(&mut self.timing.stop_setup, self.scl_rose, self.now);
                self.stopped = Some(self.now);
                self.targets.stop();
            }
            _ => {}
        }
        self.now += length;
    }
}

impl Line {
    /// Returns whether it moved. Once pulled, it stays low for at least `low_for`.
    fn resolve(&mut self, master: Level, is_pulled: bool, now: f64, low_for: f64) -> bool {
        assert!(!(master == Level::High && is_pulled), "a line was driven high against a low");
        if master == Level::Low || is_pulled {
            self.rises_at = now + low_for;
        }
        let is_low = master != Level::High && now < self.rises_at;
        std::mem::replace(&mut self.is_low, is_low) != is_low
    }
}

fn shorten(shortest: &mut Option<f64>, since: Option<f64>, now: f64) {
    if let Some(since) = since {
        *shortest = Some(shortest.unwrap_or(f64::MAX).min(now - since));
    }
}
