//! The chip and the traffic that there are to show, and the views that frame a transfer.

use ledbench_chips::{Chip, ChipId, Time};
use ledbench_core::bench::Bench;
use ledbench_core::internal::{Traffic, TransferId};

use super::source::Source;
use super::viewport::Viewport;

const SHORTEST_TRANSFER_S: f64 = 1e-6;

/// What there is to show.
pub(super) struct Subject<'a> {
    pub(super) model: Option<&'a Chip>,
    pub(super) traffic: Option<Traffic<'a>>,
    pub(super) now: Time,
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

    pub(super) fn is_capture(&self) -> bool {
        self.traffic.as_ref().is_some_and(|traffic| traffic.captured_count() > 0)
    }

    pub(super) fn source(&self) -> Option<Source<'a>> {
        let unheard = || self.traffic.as_ref()?.start_of(self.position? + 1);
        Some(Source { model: self.model?, known_until: unheard().unwrap_or(Time::MAX) })
    }

    /// A view from the START of the transfer at `first` to a little after the STOP of `last`.
    fn framing(&self, first: usize, last: usize, share_after: f64) -> Option<Viewport> {
        let traffic = self.traffic.as_ref()?;
        let [start_s, end_s] = [traffic.start_of(first)?, traffic.get(last)?.during.end]
            .map(|time| (time - Time::ZERO).as_secs_f64());
        let length_s = (end_s - start_s).max(SHORTEST_TRANSFER_S);
        let seconds = start_s - 0.03 * length_s..start_s + (1.0 + share_after) * length_s;
        Some(Viewport { seconds, origin: Time::ZERO, is_history: true })
    }

    /// Where the transfer `id` is. Without one, it is the latest write, to the chip if there is one.
    pub(super) fn place_of(&self, id: Option<TransferId>) -> Option<usize> {
        let (traffic, address) =
            (self.traffic.as_ref()?, self.model.map(|own| own.socket().address));
        id.and_then(|id| traffic.place_of(id)).or(self.position).or_else(|| traffic.latest(address))
    }

    /// A view of one transfer and its effect, which comes late if the transfer wakes the chip.
    pub(super) fn transfer(&self, id: Option<TransferId>) -> Option<Viewport> {
        let place = self.place_of(id)?;
        let mut view = self.framing(place, place, 0.3)?;
        if let Some(awake) = self.waking_after(self.traffic.as_ref()?.get(place)?.during.end) {
            let end_s =
                view.seconds_at(awake) + 0.2 * (view.seconds_at(awake) - view.seconds.start);
            view.seconds.end = view.seconds.end.max(end_s);
        }
        Some(view)
    }

    /// When a pin first changes because the oscillator starts, if it is starting at `stop`.
    fn waking_after(&self, stop: Time) -> Option<Time> {
        let (timeline, part) = self.model.map(|own| (own.timeline(), own.socket().part))?;
        let window = stop..stop + part.wake_time()?;
        let changes = part.channels().filter_map(|channel| {
            Some(timeline.spans(channel, window.clone()).get(1)?.during.start)
        });
        // Every other change is recorded as one.
        changes.min().filter(|&at| timeline.changes().rfind(|&own| own <= at) != Some(at))
    }

    pub(super) fn whole_capture(&self) -> Option<Viewport> {
        let count = self.traffic.as_ref().filter(|_| self.is_capture())?.count();
        self.framing(0, count - 1, 0.1)
    }
}
