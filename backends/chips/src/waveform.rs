//! A pin's level over time, in closed form.

use std::ops::Range;
use std::time::Duration;

use crate::time::{Clock, PARTS_PER_TICK};
use crate::{Load, Time};

/// What a pin does at one moment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Level {
    /// Driven to ground.
    Low,
    /// Driven to the supply.
    High,
    /// Not driven.
    Floating,
}

/// A counter that is active for the first `active` ticks of every `period`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pulse {
    pub(crate) period: u64,
    pub(crate) active: u64,
}

impl Pulse {
    fn is_active(self, tick: u64) -> bool {
        tick % self.period < self.active
    }

    fn active_before(self, tick: u64) -> u64 {
        tick / self.period * self.active + (tick % self.period).min(self.active)
    }

    fn next_start(self, tick: u64) -> u64 {
        (tick - tick % self.period).saturating_add(self.period)
    }

    fn next_edge(self, tick: u64) -> u64 {
        if self.is_active(tick) {
            (tick - tick % self.period).saturating_add(self.active)
        } else {
            self.next_start(tick)
        }
    }

    fn share(self) -> f64 {
        self.active as f64 / self.period as f64
    }
}

/// A carrier, cut into bursts by an optional gate that opens for at least one carrier period.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Modulation {
    clock: Clock,
    carrier: Pulse,
    gate: Option<Pulse>,
    active: Level,
}

impl Modulation {
    fn is_open(self, tick: u64) -> bool {
        self.gate.is_none_or(|gate| gate.is_active(tick))
    }

    fn is_active(self, tick: u64) -> bool {
        self.is_open(tick) && self.carrier.is_active(tick)
    }

    fn next_edge(self, tick: u64) -> u64 {
        let edge = self.carrier.next_edge(tick);
        let Some(gate) = self.gate else { return edge };
        if self.is_active(tick) {
            return edge.min(gate.next_edge(tick));
        } else if gate.is_active(tick) && gate.is_active(edge) {
            return edge;
        }
        let opens = gate.next_start(tick);
        if self.carrier.is_active(opens) { opens } else { self.carrier.next_start(opens) }
    }

    /// Active time in `window`, in parts of a tick. Whole periods of the gate count at their
    /// mean, which is exact where they hold whole carrier periods.
    fn active_in(self, window: &Range<Time>) -> u128 {
        let [first, last] = [window.start, window.end].map(|time| self.clock.tick_at(time));
        let last = last.max(first);
        let carried = |from: u64, to: u64| {
            u128::from(self.carrier.active_before(to.max(from)) - self.carrier.active_before(from))
        };
        let ticks = self.gate.map_or(carried(first, last), |gate| {
            let closes = |tick: u64| (tick - tick % gate.period).saturating_add(gate.active);
            let head = carried(first, last.min(closes(first)));
            let Some(between) = (last / gate.period - first / gate.period).checked_sub(1) else {
                return head;
            };
            let open = u128::from(between) * u128::from(gate.active);
            let whole = open * u128::from(self.carrier.active) / u128::from(self.carrier.period);
            head + whole + carried(last - last % gate.period, last.min(closes(last)))
        });
        let begun = |time, tick| {
            if self.is_active(tick) { self.clock.parts_at(time) % PARTS_PER_TICK } else { 0 }
        };
        (ticks * PARTS_PER_TICK + begun(window.end, last))
            .saturating_sub(begun(window.start, first))
    }

    fn share(self) -> f64 {
        self.carrier.share() * self.gate.map_or(1.0, Pulse::share)
    }
}

/// What a pin does while its registers stay as they are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Waveform {
    rest: Level,
    modulation: Option<Modulation>,
}

/// A stretch of a waveform as a plot can show it: one level, or two that alternate too fast
/// to tell apart.
#[derive(Debug, Clone, PartialEq)]
pub struct Stroke {
    /// When it begins and ends.
    pub during: Range<Time>,
    /// The level for `share` of the time.
    pub level: Level,
    /// The level for the remainder; the same as `level` in an exact stroke.
    pub other: Level,
    /// From 0 to 1.
    pub share: f64,
}

impl Stroke {
    /// The share of the stroke for which an LED behind `load` conducts.
    pub fn lit_share(&self, load: Load) -> f64 {
        self.share_where(|level| load.is_lit(level))
    }

    fn share_where(&self, counts: impl Fn(Level) -> bool) -> f64 {
        let weigh = |level, share| if counts(level) { share } else { 0.0 };
        weigh(self.level, self.share) + weigh(self.other, 1.0 - self.share)
    }
}

impl Waveform {
    /// A pin that never moves.
    pub const fn steady(level: Level) -> Self {
        Self { rest: level, modulation: None }
    }

    pub(crate) fn modulated(
        clock: Clock,
        carrier: Pulse,
        gate: Option<Pulse>,
        active: Level,
        rest: Level,
    ) -> Self {
        let moves = carrier.active > 0 && gate.is_none_or(|gate| gate.active > 0);
        Self { rest, modulation: moves.then_some(Modulation { clock, carrier, gate, active }) }
    }

    /// The level at `time`.
    pub fn level_at(&self, time: Time) -> Level {
        match self.modulation {
            Some(m) if time >= m.clock.started && m.is_active(m.clock.tick_at(time)) => m.active,
            _ => self.rest,
        }
    }

    /// The first change of level after `time`, or `None` if there is none.
    pub fn next_edge(&self, time: Time) -> Option<Time> {
        let m = self.modulation?;
        let edge = if time < m.clock.started {
            m.clock.started
        } else {
            m.clock.time_of(m.next_edge(m.clock.tick_at(time)))
        };
        (edge > time).then_some(edge)
    }

    /// Every change of level strictly inside `window`, with the level it leads to.
    pub fn edges(self, window: Range<Time>) -> impl Iterator<Item = (Time, Level)> {
        std::iter::successors(self.next_edge(window.start), move |&edge| self.next_edge(edge))
            .take_while(move |&edge| edge < window.end)
            .map(move |edge| (edge, self.level_at(edge)))
    }

    /// About how many edges fall in `window`, without visiting them.
    pub fn edge_estimate(&self, window: Range<Time>) -> u64 {
        self.modulation.map_or(0, |m| {
            let pulse = u128::from(m.carrier.active) * PARTS_PER_TICK;
            u64::try_from(2 * m.active_in(&window) / pulse).unwrap_or(u64::MAX)
        })
    }

    /// The long-run share of time at `level`.
    pub fn share(&self, level: Level) -> f64 {
        self.whole_stroke(Time::ZERO..Time::MAX).share_where(|own| own == level)
    }

    /// The long-run share of time for which an LED behind `load` conducts.
    pub fn lit_share(&self, load: Load) -> f64 {
        self.whole_stroke(Time::ZERO..Time::MAX).lit_share(load)
    }

    /// The exact share of `window` for which an LED behind `load` conducts.
    pub fn lit_share_in(&self, window: Range<Time>, load: Load) -> f64 {
        match self.modulation {
            Some(m) if window.start < window.end => {
                let active = m.active_in(&window);
                let active_s = m.clock.seconds(1) * active as f64 / PARTS_PER_TICK as f64;
                let share = (active_s / (window.end - window.start).as_secs_f64()).min(1.0);
                Stroke { during: window, level: m.active, other: self.rest, share }.lit_share(load)
            }
            _ => f64::from(load.is_lit(self.level_at(window.start))),
        }
    }

    /// The period of the whole pattern in seconds, or `None` for a pin that never moves.
    pub fn period_s(&self) -> Option<f64> {
        self.modulation.map(|m| m.clock.seconds(m.gate.unwrap_or(m.carrier).period))
    }

    /// The period of the fastest pulses in seconds, or `None` for a pin that never moves.
    pub fn carrier_period_s(&self) -> Option<f64> {
        self.modulation.map(|m| m.clock.seconds(m.carrier.period))
    }

    /// The active shares of the carrier and of the group signal that cuts it into bursts, if
    /// there is one.
    #[doc(hidden)]
    pub fn carrier_and_group_shares(&self) -> Option<(f64, f64)> {
        let m = self.modulation?;
        Some((m.carrier.share(), m.gate?.share()))
    }

    /// The latest start of the whole pattern that is not after `time`.
    pub fn pattern_start(&self, time: Time) -> Option<Time> {
        let m = self.modulation?;
        let tick = m.clock.tick_at(time);
        Some(m.clock.time_of(tick - tick % m.gate.unwrap_or(m.carrier).period))
    }

    /// Covers `window` with strokes, leaving out any period shorter than `finest_period`.
    ///
    /// The count is bounded by the window's length over `finest_period`, however fast the pin is.
    pub fn strokes(&self, window: Range<Time>, finest_period: Duration) -> Vec<Stroke> {
        let Some(m) = self.modulation else { return vec![self.whole_stroke(window)] };
        let resolves = |pulse: Pulse| m.clock.seconds(pulse.period) >= finest_period.as_secs_f64();
        let visible_gate = m.gate.filter(|&gate| resolves(gate));

        let mut strokes = Vec::new();
        let mut from = window.start;
        while from < window.end {
            let until = |end: Time| from..if end > from { end.min(window.end) } else { window.end };
            let stroke = if resolves(m.carrier) || from < m.clock.started {
                let end = self.next_edge(from).unwrap_or(Time::MAX);
                Self::steady(self.level_at(from)).whole_stroke(until(end))
            } else if let Some(gate) = visible_gate {
                let tick = m.clock.tick_at(from);
                let modulation = m.is_open(tick).then_some(Modulation { gate: None, ..m });
                Self { modulation, ..*self }
                    .whole_stroke(until(m.clock.time_of(gate.next_edge(tick))))
            } else {
                self.whole_stroke(from..window.end)
            };
            from = stroke.during.end;
            strokes.push(stroke);
        }
        strokes
    }

    fn whole_stroke(&self, during: Range<Time>) -> Stroke {
        let (level, share) = self.modulation.map_or((self.rest, 1.0), |m| (m.active, m.share()));
        Stroke { during, level, other: self.rest, share }
    }
}
