//! The numbers beside a lane.

use std::ops::Range;

use eframe::egui::{RichText, Ui};
use ledbench_chips::{Level, Span, Time};
use ledbench_core::internal::{hertz, percent, seconds};

use super::Lane;
use crate::ui::panes::waveforms::timing;
use crate::ui::theme::SMALL_MONO;

impl Lane<'_> {
    /// Whether the group's signal cuts its pulses into bursts.
    pub fn has_group(&self) -> bool {
        self.waveform.carrier_and_group_shares().is_some()
    }

    /// Its share of light, for the row of a folded fixture.
    pub fn short_figure(&self) -> RichText {
        let percent = 100.0 * self.waveform.lit_share(self.load);
        RichText::new(format!("{percent:5.1}")).font(SMALL_MONO).color(self.ink)
    }

    /// What its LED does, and a quieter remark on its pin.
    pub fn figures(&self) -> [String; 2] {
        let lit_share = self.waveform.lit_share(self.load);
        let lit = format!("{} lit", percent(lit_share));
        let Some((period_s, carrier_s)) = self.periods_s() else {
            let pin = match self.waveform.level_at(Time::ZERO) {
                _ if self.source.is_pulled_low(self.channel) => "pulled low",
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
    fn periods_s(&self) -> Option<(f64, f64)> {
        self.waveform.period_s().zip(self.waveform.carrier_period_s())
    }

    pub fn details(&self, ui: &mut Ui, between_cursors: Range<Time>) {
        ui.strong(&self.name);
        let [low, high, floating] =
            [Level::Low, Level::High, Level::Floating].map(|l| percent(self.waveform.share(l)));
        ui.label(format!("Low {low}, high {high}, floating {floating}"));
        let (periods_s, shares) = (self.periods_s(), self.waveform.carrier_and_group_shares());
        if let Some(((period_s, carrier_s), (carrier, group))) = periods_s.zip(shares) {
            ui.label(format!("Carrier {} of {}", percent(carrier), timing(carrier_s)));
            ui.label(format!("Group {} of {}", percent(group), timing(period_s)));
        } else if let Some((period_s, _)) = periods_s {
            ui.label(format!("Period {}", timing(period_s)));
        }
        let spans = self.source.spans(self.channel, between_cursors);
        let length_s = |span: &Span| (span.during.end - span.during.start).as_secs_f64();
        let lit_s = |span: &Span| {
            length_s(span) * span.waveform.lit_share_in(span.during.clone(), self.load)
        };
        let total_s: f64 = spans.iter().map(length_s).sum();
        if total_s > 0.0 {
            let lit_s: f64 = spans.iter().map(lit_s).sum();
            let (time, share) = (seconds(lit_s), percent(lit_s / total_s));
            ui.label(format!("Between the cursors: lit for {time}, {share}"));
        }
    }
}
