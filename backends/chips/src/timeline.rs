//! The recent past of a chip's outputs.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use crate::model::Outputs;
use crate::{Channel, Load, Socket, Time, Waveform};

/// A stretch of time in which one formula describes a pin.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Span {
    /// When it begins and ends.
    pub during: Range<Time>,
    /// What the pin does meanwhile.
    pub waveform: Waveform,
}

/// The last [`Timeline::CAPACITY`] changes of a chip's outputs. The newest lasts for ever.
#[derive(Debug, Clone)]
pub struct Timeline {
    pub(crate) socket: Socket,
    /// Copies of a chip share these until one of them changes.
    changes: Arc<VecDeque<(Time, Outputs)>>,
}

impl Timeline {
    /// How many changes are kept.
    pub const CAPACITY: usize = 4096;

    pub(crate) fn new(socket: Socket, at: Time, outputs: Outputs) -> Self {
        Self { socket, changes: Arc::new(VecDeque::from([(at, outputs)])) }
    }

    pub(crate) fn record(&mut self, at: Time, outputs: Outputs) {
        if self.changes.back().is_some_and(|(_, last)| *last == outputs) {
            return;
        }
        let changes = Arc::make_mut(&mut self.changes);
        match changes.back_mut() {
            Some((last_at, last)) if *last_at >= at => *last = outputs,
            _ => {
                if changes.len() == Self::CAPACITY {
                    changes.pop_front();
                }
                changes.push_back((at, outputs));
            }
        }
    }

    /// The earliest moment that is still remembered.
    pub fn start(&self) -> Time {
        self.changes.front().map_or(Time::ZERO, |&(at, _)| at)
    }

    /// The moments at which a write or a control pin reached the outputs, oldest first.
    pub fn changes(&self) -> impl DoubleEndedIterator<Item = Time> {
        self.changes.iter().skip(1).map(|&(at, _)| at)
    }

    /// What `channel` does in the remembered part of `window`, with like neighbours joined.
    pub fn spans(&self, channel: Channel, window: Range<Time>) -> Vec<Span> {
        self.spans_of(window, |outputs, at| outputs.waveform(&self.socket, channel, at))
    }

    /// Like [`Timeline::spans`], but low while something outside pulls the pin low.
    #[doc(hidden)]
    pub fn probed_spans(&self, channel: Channel, window: Range<Time>) -> Vec<Span> {
        self.spans_of(window, |outputs, at| outputs.probed(&self.socket, channel, at))
    }

    fn spans_of(
        &self,
        window: Range<Time>,
        waveform_at: impl Fn(&Outputs, Time) -> Waveform,
    ) -> Vec<Span> {
        let first = self.changes.partition_point(|&(at, _)| at <= window.start).saturating_sub(1);
        let ends = self.changes.iter().skip(first + 1).map(|&(at, _)| at).chain([Time::MAX]);

        let mut spans: Vec<Span> = Vec::new();
        for ((begin, outputs), end) in self.changes.iter().skip(first).zip(ends) {
            if *begin >= window.end {
                break;
            }
            let (begin, end) = (window.start.max(*begin), window.end.min(end));
            // The oscillator's start is the one change that no bus event marks.
            let awake = outputs.oscillator.unwrap_or(begin).min(end).max(begin);
            for during in [begin..awake, awake..end].into_iter().filter(|range| !range.is_empty()) {
                let waveform = waveform_at(outputs, during.start);
                match spans.last_mut() {
                    Some(last) if last.waveform == waveform => last.during.end = during.end,
                    _ => spans.push(Span { during, waveform }),
                }
            }
        }
        spans
    }

    /// The share of `window` for which an LED behind `load` on `channel` conducts.
    pub fn lit_share_in(&self, channel: Channel, window: Range<Time>, load: Load) -> f64 {
        let (mut lit_s, mut total_s) = (0.0, 0.0);
        for Span { during, waveform } in self.spans(channel, window) {
            let length_s = (during.end - during.start).as_secs_f64();
            lit_s += length_s * waveform.lit_share_in(during, load);
            total_s += length_s;
        }
        if total_s > 0.0 { lit_s / total_s } else { 0.0 }
    }
}
