//! The optional numbers of the chip form, as they are typed.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use eframe::egui::{TextEdit, Ui};
use ledbench_chips::{Channel, ClockScale};
use ledbench_core::board::BoardChip;
use ledbench_core::internal::{check_commas, parse_number};

use crate::ui::widgets::{form, weak};

pub(super) struct Numbers {
    current_ma: String,
    channel_currents_ma: BTreeMap<Channel, String>,
    supply_v: String,
    ambient_c: String,
    clock_scale: String,
}

impl Numbers {
    pub(super) fn of(chip: &BoardChip) -> Self {
        let text = |number: Option<f64>| number.map(|n| n.to_string()).unwrap_or_default();
        let scale = Some(chip.socket.clock_scale).filter(|&scale| scale != ClockScale::NOMINAL);
        let currents = chip.channels.iter().map(|(&pin, setup)| (pin, text(setup.current_ma)));
        Self {
            current_ma: text(chip.current_ma),
            channel_currents_ma: currents.collect(),
            supply_v: text(chip.supply_v),
            ambient_c: text(chip.ambient_c),
            clock_scale: text(scale.map(ClockScale::factor)),
        }
    }

    pub(super) fn current(&mut self, ui: &mut Ui) {
        row(ui, "LED current", &mut self.current_ma, "mA through each pin, optional");
    }

    pub(super) fn current_of(&mut self, ui: &mut Ui, channel: Channel) {
        let edit = TextEdit::singleline(self.channel_currents_ma.entry(channel).or_default());
        ui.add(edit.hint_text("mA").margin(form::TEXT_MARGIN).desired_width(48.0))
            .accessible_name(format!("{channel} current"));
    }

    pub(super) fn conditions(&mut self, ui: &mut Ui) {
        row(ui, "Supply", &mut self.supply_v, "V, optional");
        row(ui, "Ambient", &mut self.ambient_c, "°C, optional");
        row(
            ui,
            "Clock scale",
            &mut self.clock_scale,
            "measured PWM frequency ÷ data sheet value, optional",
        );
    }

    pub(super) fn apply_to(&self, chip: &mut BoardChip) -> Result<(), String> {
        let current = |text| parse(text, "a current", "mA", BoardChip::CURRENT_RANGE_MA);
        chip.current_ma = current(&self.current_ma)?;
        for (&channel, text) in &self.channel_currents_ma {
            chip.channels.entry(channel).or_default().current_ma = current(text)?;
        }
        chip.supply_v = parse(&self.supply_v, "the supply", "V", BoardChip::SUPPLY_RANGE_V)?;
        chip.ambient_c = parse(&self.ambient_c, "the ambient", "°C", BoardChip::AMBIENT_RANGE_C)?;
        let scale = parse(&self.clock_scale, "the clock scale", "", ClockScale::RANGE)?;
        chip.socket.clock_scale = scale.and_then(ClockScale::new).unwrap_or(ClockScale::NOMINAL);
        Ok(())
    }
}

fn row(ui: &mut Ui, label: &str, text: &mut String, hint: &str) {
    form::row(ui, label, |ui| {
        form::text(ui, &format!("{label} value"), text, 64.0);
        ui.label(weak(hint));
    });
}

fn parse(
    text: &str,
    what: &str,
    unit: &str,
    range: RangeInclusive<f64>,
) -> Result<Option<f64>, String> {
    check_commas(text)?;
    let number = match text.trim().strip_prefix(['-', '−']) {
        _ if text.trim().is_empty() => return Ok(None),
        Some(digits) => parse_number(digits, unit).map(|number| -number),
        None => parse_number(text, unit),
    };
    let refusal = || format!("write {what} as {} to {} {unit}", range.start(), range.end());
    number.filter(|number| range.contains(number)).map(Some).ok_or_else(refusal)
}
