//! Where a chip's waveforms come from: its history, or its present registers.

use std::ops::Range;
use std::time::Duration;

use ledbench_chips::{Channel, Chip, Span, Time};

use super::scale::{COLUMN_POINTS, Scale};
use super::viewport::Viewport;

/// A column with more changes than this is sampled this many times.
const SAMPLES: u32 = 4;

#[derive(Debug, Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) model: &'a Chip,
    /// Where the first transfer that the model has not heard begins.
    pub(super) known_until: Time,
}

/// A part of the view.
#[derive(Debug)]
pub(super) enum Stretch {
    Exact(Range<Time>),
    /// So short that the waveform at its start stands for all of it.
    Sampled(Range<Time>),
}

impl Source<'_> {
    /// What `channel` does in `window`: as it happened, or as the present registers have it.
    pub(super) fn spans(self, view: &Viewport, channel: Channel, window: Range<Time>) -> Vec<Span> {
        if view.is_history {
            let known = window.start..window.end.min(self.known_until);
            self.model.timeline().probed_spans(channel, known)
        } else {
            vec![Span { during: window, waveform: self.model.probed(channel) }]
        }
    }

    /// Covers the view with stretches that hold a few changes for each column at most.
    pub(super) fn stretches(self, scale: &Scale) -> Vec<Stretch> {
        let window = scale.view.window();
        let column = Duration::from_secs_f64(scale.seconds_in(COLUMN_POINTS));
        let changes = self.changes_in(&scale.view);
        let (mut stretches, mut from, mut rest) = (Vec::new(), window.start, &changes[..]);
        while let Some(&first) = rest.first() {
            let end = (first + column).min(window.end);
            let count = rest.partition_point(|&at| at < end).max(1);
            if count > SAMPLES as usize {
                let border = |part| first + (end - first) * part / SAMPLES;
                stretches.push(Stretch::Exact(from..first));
                stretches.extend(
                    (0..SAMPLES).map(|part| Stretch::Sampled(border(part)..border(part + 1))),
                );
                from = end;
            }
            rest = &rest[count..];
        }
        stretches.push(Stretch::Exact(from..window.end));
        stretches
    }

    pub(super) fn spans_over(
        self,
        view: &Viewport,
        channel: Channel,
        stretches: &[Stretch],
    ) -> Vec<Span> {
        let spans = stretches.iter().flat_map(|stretch| match stretch {
            Stretch::Exact(during) => self.spans(view, channel, during.clone()),
            Stretch::Sampled(during) => {
                let instant = during.start..during.start + Duration::from_nanos(1);
                let mut spans = self.spans(view, channel, instant);
                spans.iter_mut().for_each(|span| span.during = during.clone());
                spans
            }
        });
        spans.collect()
    }

    /// The moments in view at which a write or a pin changed the outputs.
    pub(super) fn changes_in(self, view: &Viewport) -> Vec<Time> {
        if !view.is_history {
            return Vec::new();
        }
        let window = view.window();
        self.model.timeline().changes().filter(|at| window.contains(at)).collect()
    }
}
