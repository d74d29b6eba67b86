//! Which stretch of time is in view.

use ledbench_chips::{Channel, Chip, Generator, Part, Role, Time};
use ledbench_core::internal::TransferId;

use super::subject::Subject;
use super::viewport::Viewport;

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

impl Timebase {
    pub(super) fn showing(preset: Preset) -> Self {
        Self { preset, transfer: None, moved: None }
    }

    pub(super) fn on_transfer(id: TransferId) -> Self {
        Self { transfer: Some(id), ..Self::showing(Preset::Transfer) }
    }

    pub(super) fn is_on_transfer(&self) -> bool {
        self.transfer.is_some()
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
        // Far from time zero, as at a date in Unix time, an f64 cannot tell nanoseconds apart.
        let shortest_s = SHORTEST_S.max(view.seconds.end.abs() * 1e3 * f64::EPSILON);
        let length_s = (view.length_s() / zoom).min(LONGEST_S.max(view.length_s())).max(shortest_s);
        let start_s =
            pivot_s - (pivot_s - view.seconds.start) * length_s / view.length_s() + shift_s;
        let start_s = if view.is_history { start_s } else { start_s.max(0.0) };
        self.moved = Some(Viewport { seconds: start_s..start_s + length_s, ..view.clone() });
    }

    pub(super) fn centre_on(&mut self, view: &Viewport, time: Time) {
        self.adjust(view, 1.0, 0.0, view.seconds_at(time) - view.middle_s());
    }
}
