//! Which stretch of time is in view.

use ledbench_chips::{Channel, Chip, Generator, Part, Role, Time};
use ledbench_core::internal::TransferId;

use super::subject::Subject;
use crate::ui::widgets::time_plot::TimeView;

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
    pub(super) fn all_for(part: Option<&Part>) -> impl Iterator<Item = Self> {
        let pwms = [Self::Carrier, Self::Dim, Self::Blink];
        let pwms = part.is_some_and(Part::has_own_pwms).then_some(pwms).into_iter().flatten();
        let generators = part.into_iter().flat_map(Part::generators).copied().map(Self::Generator);
        pwms.chain(generators).chain([Self::Transfer, Self::History])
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
        let (socket, channels) = (model.socket(), model.socket().part.channels());
        let set_by = |role| {
            let register = socket.part.register(socket.part.find(role)?)?;
            register.fields.first()?.period_s(model.stored(register.address), socket)
        };
        match self {
            Self::Carrier => {
                let in_use = channels.filter_map(|c| model.waveform(c).carrier_period_s());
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
    moved: Option<TimeView>,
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
        let is_transfer = self.preset == Preset::Transfer;
        if is_transfer { Some(subject.transfer(self.transfer)?.id) } else { picked }
    }

    /// Whether the view runs along with the present.
    pub(super) fn is_rolling(&self, subject: &Subject) -> bool {
        self.preset == Preset::History && self.moved.is_none() && !subject.is_capture()
    }

    /// Whether the view shows what happened, and not the pattern of the present registers.
    pub(super) fn is_history(&self, subject: &Subject) -> bool {
        subject.model().and_then(|model| self.preset.period_s(model)).is_none()
    }

    pub(super) fn view(&self, subject: &Subject) -> TimeView {
        let moved = self.moved.clone();
        if let Some(period_s) = subject.model().and_then(|model| self.preset.period_s(model)) {
            // All of a chip's patterns begin together, when its oscillator starts.
            let start = subject.waveforms().find_map(|waveform| waveform.pattern_start(Time::ZERO));
            let four = TimeView::new(Time::ZERO, Time::ZERO, 0.0..4.0 * period_s);
            return moved.unwrap_or(four).starting_at(start.unwrap_or_default());
        }
        let transfer = || subject.transfer_view(self.transfer);
        let framed = || (self.preset == Preset::Transfer).then(transfer).flatten();
        moved.or_else(framed).unwrap_or_else(|| subject.history_view())
    }

    pub(super) fn move_to(&mut self, view: TimeView) {
        self.moved = Some(view);
    }
}
