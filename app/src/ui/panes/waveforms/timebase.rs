//! Which stretch of time is in view.

use std::ops::Range;
use std::time::Duration;

use ledbench_chips::{Channel, Chip, Generator, Part, Role, Span, Time};

const SHORTEST_S: f64 = 40e-9;
const LONGEST_S: f64 = 600.0;
const HISTORY_S: f64 = 10.0;

/// A span that is one click away.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Preset {
    #[default]
    Carrier,
    Dim,
    Blink,
    Generator(Generator),
    History,
}

impl Preset {
    pub(super) fn all_for(part: &Part) -> impl Iterator<Item = Self> + use<> {
        let own: &[_] =
            if part.has_own_pwms() { &[Self::Carrier, Self::Dim, Self::Blink] } else { &[] };
        let generators = part.generators().iter().copied().map(Self::Generator);
        own.iter().copied().chain(generators).chain([Self::History])
    }

    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Carrier => "Carrier",
            Self::Dim => "Dim",
            Self::Blink => "Blink",
            Self::Generator(Generator::Zero) => "PWM0",
            Self::Generator(Generator::One) => "PWM1",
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
            Self::History => None,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Timebase {
    preset: Preset,
    /// Where the user has moved to from the preset.
    moved: Option<Viewport>,
}

/// A stretch of time, in seconds from an origin.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Viewport {
    pub(super) seconds: Range<f64>,
    /// The start of the pattern or, in the history, the present when the view was last moved.
    origin: Time,
    pub(super) is_history: bool,
}

impl Timebase {
    pub(super) fn showing(preset: Preset) -> Self {
        Self { preset, moved: None }
    }

    /// Falls back on the first preset of a part that lacks the present one.
    pub(super) fn suit(&mut self, part: &Part) {
        if !Preset::all_for(part).any(|preset| preset == self.preset) {
            *self = Self::showing(Preset::all_for(part).next().unwrap_or_default());
        }
    }

    pub(super) fn highlighted(&self) -> Option<Preset> {
        (self.moved.is_none() || self.preset == Preset::History).then_some(self.preset)
    }

    /// Whether the view runs along with the present.
    pub(super) fn is_rolling(&self) -> bool {
        self.preset == Preset::History && self.moved.is_none()
    }

    pub(super) fn view(&self, model: &Chip, now: Time) -> Viewport {
        let Some(period_s) = self.preset.period_s(model) else {
            let rolling = Viewport { seconds: -HISTORY_S..0.0, origin: now, is_history: true };
            return self.moved.clone().unwrap_or(rolling);
        };
        // All of a chip's patterns begin together, when its oscillator starts.
        let mut waveforms = model.socket().part.channels().map(|channel| model.waveform(channel));
        let origin = waveforms.find_map(|waveform| waveform.pattern_start(Time::ZERO));
        let seconds = self.moved.as_ref().map_or(0.0..4.0 * period_s, |view| view.seconds.clone());
        Viewport { seconds, origin: origin.unwrap_or_default(), is_history: false }
    }

    /// Magnifies by `zoom` about `pivot_s`, and then moves by `shift_s`.
    pub(super) fn adjust(&mut self, view: &Viewport, zoom: f64, pivot_s: f64, shift_s: f64) {
        let length_s = (view.length_s() / zoom).clamp(SHORTEST_S, LONGEST_S);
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

    /// What `channel` does in `window`: as it happened, or as the present registers have it.
    pub(super) fn spans(
        &self,
        model: &Chip,
        channel: Channel,
        window: Range<Time>,
        now: Time,
    ) -> Vec<Span> {
        match self.is_history {
            true => model.timeline().spans(channel, window.start..window.end.min(now)),
            false => vec![Span { during: window, waveform: model.waveform(channel) }],
        }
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
