//! The numbers beside a lane.

use eframe::egui::Ui;
use ledbench_chips::{Level, Span, Time};
use ledbench_core::internal::{hertz, percent, seconds};

use super::lanes::Lane;

impl Lane<'_> {
    /// Whether the group's signal cuts its pulses into bursts.
    pub(super) fn has_group(&self) -> bool {
        self.waveform.carrier_and_group_shares().is_some()
    }

    /// What its LED does, and a quieter remark on its pin.
    pub(super) fn figures(&self) -> [String; 2] {
        let lit_share = self.waveform.lit_share(self.load);
        let lit = format!("{} lit", percent(lit_share));
        let Some((period_s, carrier_s)) = self.periods_s() else {
            let pin = match self.waveform.level_at(Time::ZERO) {
                _ if self.is_pulled_low => "pulled low",
                Level::Low => "pin low",
                Level::High => "pin high",
                Level::Floating => "pin floats",
            };
            let state = match lit_share > 0.0 {
                _ if self.is_gpio => "GPIO",
                true => "on",
                false => "off",
            };
            return [state.into(), pin.into()];
        };
        let Some((carrier, group)) = self.waveform.carrier_and_group_shares() else {
            return [lit, hertz(period_s.recip())];
        };
        let product = format!("{} × {}", percent(carrier), percent(group));
        let is_lit_for = |share: f64| (share - lit_share).abs() < 1e-9;
        let sum = if is_lit_for(carrier * group) {
            format!("{product} = {lit}")
        } else if is_lit_for(1.0 - carrier * group) {
            format!("1 − {product} = {lit}")
        } else {
            lit
        };
        [sum, format!("{}, group {}", hertz(carrier_s.recip()), hertz(period_s.recip()))]
    }

    /// Of the whole pattern, and of the carrier.
    pub(super) fn periods_s(&self) -> Option<(f64, f64)> {
        self.waveform.period_s().zip(self.waveform.carrier_period_s())
    }

    pub(super) fn details(&self, ui: &mut Ui, between_cursors: &[Span]) {
        ui.strong(self.name());
        let [low, high, floating] =
            [Level::Low, Level::High, Level::Floating].map(|l| percent(self.waveform.share(l)));
        ui.label(format!("Low {low}, high {high}, floating {floating}"));
        let timing = |period_s: f64| format!("{} · {}", seconds(period_s), hertz(period_s.recip()));
        match (self.periods_s(), self.waveform.carrier_and_group_shares()) {
            (Some((period_s, carrier_s)), Some((carrier, group))) => {
                ui.label(format!("Carrier {} of {}", percent(carrier), timing(carrier_s)));
                ui.label(format!("Group {} of {}", percent(group), timing(period_s)));
            }
            (Some((period_s, _)), None) => {
                ui.label(format!("Period {}", timing(period_s)));
            }
            (None, _) => {}
        }
        let length_s = |span: &Span| (span.during.end - span.during.start).as_secs_f64();
        let lit_s = |span: &Span| {
            length_s(span) * span.waveform.lit_share_in(span.during.clone(), self.load)
        };
        let total_s: f64 = between_cursors.iter().map(length_s).sum();
        if total_s > 0.0 {
            let lit_s: f64 = between_cursors.iter().map(lit_s).sum();
            let (time, share) = (seconds(lit_s), percent(lit_s / total_s));
            ui.label(format!("Between the cursors: lit for {time}, {share}"));
        }
    }
}
