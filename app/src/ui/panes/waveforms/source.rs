//! Where a chip's waveforms come from: its history, or its present registers.

use std::ops::Range;
use std::time::Duration;

use eframe::egui::Rangef;
use ledbench_chips::{Channel, Chip, Level, Load, Pin, Span, Time, Waveform};

use super::COLUMN_POINTS;
use super::subject::Subject;
use super::timebase::{Preset, Timebase};
use crate::ui::theme::{SMALL, Theme};
use crate::ui::widgets::time_plot::Pen;

/// A column with more changes than this is sampled this many times.
const SAMPLES: u32 = 4;
/// How many columns of the view are searched for light.
const COLUMNS_SEARCHED: u32 = 500;

pub(super) struct Source<'a> {
    model: &'a Chip,
    known_until: Time,
    /// In the history, the moments at which a write or a pin changed the outputs.
    changes: Option<Vec<Time>>,
    window: Range<Time>,
    /// Over one transfer, the figures are those of the picture, and not of the present.
    is_transfer: bool,
}

impl<'a> Source<'a> {
    pub(super) fn of(subject: &Subject<'a>, timebase: &Timebase) -> Option<Self> {
        let (model, known_until) = (subject.model()?, subject.unheard_from().unwrap_or(Time::MAX));
        let changes = timebase.is_history(subject).then(|| model.timeline().changes().collect());
        let is_transfer = timebase.preset() == Preset::Transfer;
        let window = timebase.view(subject).window();
        Some(Self { model, known_until, changes, window, is_transfer })
    }

    pub(super) fn is_history(&self) -> bool {
        self.changes.is_some()
    }

    pub(super) fn is_pulled_low(&self, channel: Channel) -> bool {
        self.model.pin(Pin::Gpio(channel)) == Level::Low
    }

    /// The one that the figures of `channel` describe.
    pub(super) fn waveform(&self, channel: Channel) -> Waveform {
        let at_end = || self.model.timeline().probed_spans(channel, self.window.clone()).pop();
        let pictured = self.is_transfer.then(at_end).flatten();
        pictured.map_or_else(|| self.model.probed(channel), |span| span.waveform)
    }

    /// What `channel` does in `window`: as it happened, or as the present registers have it.
    pub(super) fn spans(&self, channel: Channel, window: Range<Time>) -> Vec<Span> {
        if !self.is_history() {
            return vec![Span { during: window, waveform: self.model.probed(channel) }];
        }
        self.model.timeline().probed_spans(channel, window.start..window.end.min(self.known_until))
    }

    /// Whether an LED behind `load` is lit anywhere in view.
    pub(super) fn shows_lit(&self, channel: Channel, load: Load) -> bool {
        let width = (self.window.end - self.window.start) / COLUMNS_SEARCHED;
        let spans = self.sampled(channel, self.window.clone(), width);
        spans.into_iter().any(|span| span.waveform.lit_share_in(span.during, load) > 0.0)
    }

    /// Like [`Source::spans`], with a few at most for each column of `width`.
    pub(super) fn sampled(&self, channel: Channel, of: Range<Time>, width: Duration) -> Vec<Span> {
        let (mut spans, mut rest) = (Vec::new(), of.clone());
        for (column, _) in
            self.columns(of, width).into_iter().filter(|&(_, count)| count > SAMPLES as usize)
        {
            spans.extend(self.spans(channel, rest.start..column.start));
            let border = |part| column.start + (column.end - column.start) * part / SAMPLES;
            for during in (0..SAMPLES).map(|part| border(part)..border(part + 1)) {
                let instant = during.start..during.start + Duration::from_nanos(1);
                let sample = self.spans(channel, instant).pop();
                spans.extend(sample.map(|span| Span { during, ..span }));
            }
            rest.start = column.end;
        }
        spans.extend(self.spans(channel, rest));
        spans
    }

    /// The columns of `window` that begin with a change, and how many changes each holds.
    fn columns(&self, window: Range<Time>, width: Duration) -> Vec<(Range<Time>, usize)> {
        let (all, mut columns) = (self.changes.as_deref().unwrap_or_default(), Vec::new());
        let mut rest = &all[all.partition_point(|&at| at < window.start)..];
        while let Some(&first) = rest.first().filter(|&&at| at < window.end) {
            let end = (first + width).min(window.end);
            let count = rest.partition_point(|&at| at < end).max(1);
            columns.push((first..end, count));
            rest = &rest[count..];
        }
        columns
    }

    /// A tick for each change, and a word on the stretches that the model does not know.
    pub(super) fn mark_history(&self, pen: &mut Pen) {
        let (theme, scale, heights) = (Theme::of(pen.ui), pen.scale, pen.area.y_range());
        for (column, _) in self.columns(scale.view().window(), scale.duration_of(COLUMN_POINTS)) {
            let tick = Rangef::new(heights.min, heights.min + 3.0);
            pen.fill(Rangef::point(scale.x_of(column.start)), tick, theme.accent);
        }
        for (during, words) in [
            (Time::ZERO..self.model.timeline().start(), "Before the changes that are kept"),
            (self.known_until..Time::MAX, "After the transfer on show"),
        ] {
            pen.label(scale.x_range(&during), heights.center(), &[words.into()], SMALL, theme.weak);
        }
    }
}
