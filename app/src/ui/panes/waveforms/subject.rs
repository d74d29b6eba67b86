//! The chip and the traffic that there are to show, and the views that frame a transfer.

use std::ops::Range;
use std::time::Duration;

use ledbench_chips::{Chip, ChipId, Part, Time, Waveform};
use ledbench_core::bench::Bench;
use ledbench_core::internal::{Traffic, TransferId, WireTransfer};

use crate::ui::widgets::time_plot::TimeView;

const HISTORY_S: f64 = 10.0;
const SHORTEST_S: f64 = 1e-6;

pub(super) struct Subject<'a> {
    model: Option<&'a Chip>,
    traffic: Option<Traffic<'a>>,
    now: Time,
    /// The last transfer of a capture that the model has heard, if it has not heard all.
    position: Option<usize>,
}

impl<'a> Subject<'a> {
    pub(super) fn of(bench: &'a Bench, chip: Option<ChipId>) -> Self {
        Self {
            model: chip.and_then(|id| bench.model(id)),
            traffic: bench.traffic(),
            now: bench.now(),
            position: bench.replay().and_then(|replay| replay.position),
        }
    }

    pub(super) fn model(&self) -> Option<&'a Chip> {
        self.model
    }

    pub(super) fn part(&self) -> Option<&'a Part> {
        Some(self.model?.socket().part)
    }

    pub(super) fn traffic(&self) -> Option<&Traffic<'a>> {
        self.traffic.as_ref()
    }

    pub(super) fn waveforms(&self) -> impl Iterator<Item = Waveform> {
        let of = |model: &'a Chip| model.socket().part.channels().map(|it| model.waveform(it));
        self.model.into_iter().flat_map(of)
    }

    /// The next time that the slowest pattern of the present registers begins.
    pub(super) fn next_pattern_start(&self) -> Time {
        let settled = self.now + self.part().and_then(Part::wake_time).unwrap_or_default();
        let period = |of: &Waveform| Duration::from_secs_f64(of.period_s().unwrap_or_default());
        let slowest = self.waveforms().max_by_key(period);
        slowest.and_then(|it| it.pattern_start(settled + period(&it))).unwrap_or(settled)
    }

    pub(super) fn is_capture(&self) -> bool {
        self.traffic().is_some_and(|traffic| traffic.captured_count() > 0)
    }

    /// Where the first transfer that the model has not heard begins.
    pub(super) fn unheard_from(&self) -> Option<Time> {
        self.traffic()?.start_of(self.position? + 1)
    }

    /// The transfer `id`. Without one, it is the latest write, to the chip if there is one.
    pub(super) fn transfer(&self, id: Option<TransferId>) -> Option<WireTransfer<'a>> {
        let (traffic, address) = (self.traffic()?, self.model.map(|model| model.socket().address));
        let place = id.and_then(|id| traffic.place_of(id)).or(self.position);
        traffic.get(place.or_else(|| traffic.latest(address))?)
    }

    /// A view of one transfer and its effect, which comes late if the transfer wakes the chip.
    pub(super) fn transfer_view(&self, id: Option<TransferId>) -> Option<TimeView> {
        let Range { start, end } = self.transfer(id)?.during;
        let until_awake = self.waking_after(end).map(|awake| (awake - start).mul_f64(1.2));
        Some(framing(start, end, (end - start).mul_f64(1.3).max(until_awake.unwrap_or_default())))
    }

    /// When a pin first changes because the oscillator starts, if it is starting at `stop`.
    fn waking_after(&self, stop: Time) -> Option<Time> {
        let (timeline, part) = (self.model?.timeline(), self.part()?);
        let window = stop..stop + part.wake_time()?;
        let changes = part.channels().filter_map(|channel| {
            Some(timeline.spans(channel, window.clone()).get(1)?.during.start)
        });
        // Every other change is recorded as one.
        changes.min().filter(|&at| timeline.changes().rfind(|&change| change <= at) != Some(at))
    }

    /// All of a capture, or else the last seconds.
    pub(super) fn history_view(&self) -> TimeView {
        let whole = self.traffic().filter(|_| self.is_capture()).and_then(|traffic| {
            let (start, end) = (traffic.start_of(0)?, traffic.get(traffic.count() - 1)?.during.end);
            Some(framing(start, end, (end - start).mul_f64(1.1)))
        });
        whole.unwrap_or_else(|| TimeView::new(self.now, self.now, -HISTORY_S..0.0))
    }
}

/// A view from a little before the transfers from `start` to `end`, to `length` after `start`.
fn framing(start: Time, end: Time, length: Duration) -> TimeView {
    let [bus_s, length_s] = [end - start, length].map(|it| it.as_secs_f64().max(SHORTEST_S));
    TimeView::new(Time::ZERO, start, -0.03 * bus_s..length_s)
}
