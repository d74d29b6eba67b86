//! Which stretch of time is in view.

use std::ops::Range;
use std::time::Duration;

use ledbench_chips::{Channel, Chip, ChipId, Generator, Part, Role, Time};
use ledbench_core::bench::{Bench, Traffic, TransferId};

use super::source::Source;

const SHORTEST_S: f64 = 40e-9;
const LONGEST_S: f64 = 600.0;
const SHORTEST_TRANSFER_S: f64 = 1e-6;
const HISTORY_S: f64 = 10.0;

/// What there is to show.
pub(super) struct Subject<'a> {
    pub(super) model: Option<&'a Chip>,
    pub(super) traffic: Option<Traffic<'a>>,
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
    fn place_of(&self, id: Option<TransferId>) -> Option<usize> {
        let (traffic, address) =
            (self.traffic.as_ref()?, self.model.map(|own| own.socket().address));
        id.and_then(|id| traffic.place_of(id)).or(self.position).or_else(|| traffic.latest(address))
    }

    /// A view of one transfer and its effect, which comes late if the transfer wakes the chip.
    fn transfer(&self, id: Option<TransferId>) -> Option<Viewport> {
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

    fn whole_capture(&self) -> Option<Viewport> {
        let count = self.traffic.as_ref().filter(|_| self.is_capture())?.count();
        self.framing(0, count - 1, 0.1)
    }
}

/// A span that is one click away.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Preset {
    #[default]
    Carrier,
    Dim,
    Blink,
    Generator(Generator),
    Transfer,
    History,
}

impl Preset {
    pub(super) fn all_for(part: Option<&Part>) -> impl Iterator<Item = Self> + use<> {
        let own: &[_] = if part.is_some_and(Part::has_own_pwms) {
            &[Self::Carrier, Self::Dim, Self::Blink]
        } else {
            &[]
        };
        let generators =
            part.map(Part::generators).unwrap_or_default().iter().copied().map(Self::Generator);
        own.iter().copied().chain(generators).chain([Self::Transfer, Self::History])
    }

    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Carrier => "Carrier",
            Self::Dim => "Dim",
            Self::Blink => "Blink",
            Self::Generator(Generator::Zero) => "PWM0",
            Self::Generator(Generator::One) => "PWM1",
            Self::Transfer => "Transfer",
            Self::History => "History",
        }
    }

    /// The period that it shows four of.
    fn period_s(self, model: &Chip) -> Option<f64> {
        let socket = model.socket();
        let set_by = |role| {
            let register = socket.part.register(socket.part.find(role)?)?;
            register.fields.first()?.period_s(model.stored(register.address), socket)
        };
        match self {
            Self::Carrier => {
                let in_use =
                    socket.part.channels().filter_map(|c| model.waveform(c).carrier_period_s());
                let idle = || model.registers().period_s(Role::Duty(Channel::new(0)), socket);
                Some(in_use.reduce(f64::max).unwrap_or_else(idle))
            }
            Self::Dim => Some(socket.dim_period_s()),
            Self::Blink => set_by(Role::GroupRate),
            Self::Generator(generator) => set_by(Role::Prescaler(generator)),
            Self::Transfer | Self::History => None,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Timebase {
    preset: Preset,
    /// The one that [`Preset::Transfer`] stays on.
    transfer: Option<TransferId>,
    /// Where the user has moved to from the preset.
    moved: Option<Viewport>,
}

/// A stretch of time, in seconds from an origin.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Viewport {
    pub(super) seconds: Range<f64>,
    /// The start of the pattern, the present when a rolling view was last moved, or time zero.
    origin: Time,
    pub(super) is_history: bool,
}

impl Timebase {
    pub(super) fn showing(preset: Preset) -> Self {
        Self { preset, transfer: None, moved: None }
    }

    pub(super) fn on_transfer(id: TransferId) -> Self {
        Self { transfer: Some(id), ..Self::showing(Preset::Transfer) }
    }

    pub(super) fn preset(&self) -> Preset {
        self.preset
    }

    /// Falls back on the first preset of a part that lacks the present one.
    pub(super) fn suit(&mut self, part: Option<&Part>) {
        if !Preset::all_for(part).any(|preset| preset == self.preset) {
            *self = Self::showing(Preset::all_for(part).next().unwrap_or_default());
        }
    }

    pub(super) fn highlighted(&self) -> Option<Preset> {
        (self.moved.is_none() || self.preset == Preset::History).then_some(self.preset)
    }

    /// The transfer that [`Preset::Transfer`] shows, or else the one that was `picked`.
    pub(super) fn transfer_on_show(
        &self,
        subject: &Subject,
        picked: Option<TransferId>,
    ) -> Option<TransferId> {
        if self.preset != Preset::Transfer {
            return picked;
        }
        Some(subject.traffic.as_ref()?.get(subject.place_of(self.transfer)?)?.id)
    }

    /// Whether the view runs along with the present.
    pub(super) fn is_rolling(&self, subject: &Subject) -> bool {
        self.preset == Preset::History && self.moved.is_none() && !subject.is_capture()
    }

    pub(super) fn view(&self, subject: &Subject) -> Viewport {
        let periodic = subject.model.and_then(|model| Some((model, self.preset.period_s(model)?)));
        let Some((model, period_s)) = periodic else {
            let framed = || match self.preset {
                Preset::Transfer => subject.transfer(self.transfer),
                _ => subject.whole_capture(),
            };
            let rolling =
                Viewport { seconds: -HISTORY_S..0.0, origin: subject.now, is_history: true };
            return self.moved.clone().or_else(framed).unwrap_or(rolling);
        };
        // All of a chip's patterns begin together, when its oscillator starts.
        let mut waveforms = model.socket().part.channels().map(|channel| model.waveform(channel));
        let origin = waveforms.find_map(|waveform| waveform.pattern_start(Time::ZERO));
        let seconds = self.moved.as_ref().map_or(0.0..4.0 * period_s, |view| view.seconds.clone());
        Viewport { seconds, origin: origin.unwrap_or_default(), is_history: false }
    }

    /// Magnifies by `zoom` about `pivot_s`, and then moves by `shift_s`.
    pub(super) fn adjust(&mut self, view: &Viewport, zoom: f64, pivot_s: f64, shift_s: f64) {
        let length_s = (view.length_s() / zoom).clamp(SHORTEST_S, LONGEST_S.max(view.length_s()));
        let start_s =
            pivot_s - (pivot_s - view.seconds.start) * length_s / view.length_s() + shift_s;
        let start_s = if view.is_history { start_s } else { start_s.max(0.0) };
        self.moved = Some(Viewport { seconds: start_s..start_s + length_s, ..view.clone() });
    }

    pub(super) fn centre_on(&mut self, view: &Viewport, time: Time) {
        self.adjust(view, 1.0, 0.0, view.seconds_at(time) - view.middle_s());
    }
}

impl Viewport {
    pub(super) fn length_s(&self) -> f64 {
        self.seconds.end - self.seconds.start
    }

    fn middle_s(&self) -> f64 {
        self.seconds.start.midpoint(self.seconds.end)
    }

    pub(super) fn seconds_at(&self, time: Time) -> f64 {
        (time - self.origin).as_secs_f64() - (self.origin - time).as_secs_f64()
    }

    pub(super) fn time_at(&self, seconds: f64) -> Time {
        let distance = Duration::try_from_secs_f64(seconds.abs()).unwrap_or(Duration::MAX);
        if seconds < 0.0 { self.origin - distance } else { self.origin + distance }
    }

    pub(super) fn window(&self) -> Range<Time> {
        self.time_at(self.seconds.start)..self.time_at(self.seconds.end)
    }

    /// A window in which the chip's timeline holds what this view shows. For the present
    /// registers, that is the next time that the slowest pattern begins.
    pub(super) fn recorded_window(&self, model: &Chip, now: Time) -> Range<Time> {
        let waveforms = model.socket().part.channels().map(|channel| model.waveform(channel));
        let periodic = waveforms.filter_map(|waveform| Some((waveform.period_s()?, waveform)));
        let settled = now + model.socket().part.wake_time().unwrap_or_default();
        let next_start =
            periodic.max_by(|a, b| a.0.total_cmp(&b.0)).and_then(|(period_s, slowest)| {
                slowest.pattern_start(settled + Duration::from_secs_f64(period_s))
            });
        let origin = if self.is_history { self.origin } else { next_start.unwrap_or(settled) };
        Self { origin, ..self.clone() }.window()
    }

    /// The changes of the outputs nearest to the middle, before it and after it.
    pub(super) fn neighbouring_changes(&self, model: &Chip) -> (Option<Time>, Option<Time>) {
        let (middle, slack) = (self.time_at(self.middle_s()), Duration::from_nanos(2));
        let changes = || model.timeline().changes();
        (changes().rfind(|&at| at + slack < middle), changes().find(|&at| at > middle + slack))
    }
}
