//! The group signal or a generator, and the LEDs that share it.

use eframe::egui::{Align, Checkbox, RichText, Ui};
use ledbench_core::action::Action;
use ledbench_core::colour::{LedSetting, Pulses, Signal};
use ledbench_core::internal::listed;

use super::entries::{self, FIRST_DUTY, FIRST_PERIOD_S};
use super::{Driver, led};
use crate::ui::context::PaneContext;
use crate::ui::theme::{GAP, ROW_HEIGHT, Theme};
use crate::ui::widgets::{bar, cell, form, line, paragraph, segmented, strong, text_cell, weak};

/// What the choice between Off, On, Dim and Blink takes on an LED's row.
const MODES_WIDTH: f32 = 158.0;
/// What the choice between Dim and Blink takes.
const NARROW_MODES_WIDTH: f32 = 88.0;

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext, driver: &Driver, signal: Signal) {
    let row = ui.horizontal(|ui| {
        ui.set_min_height(ROW_HEIGHT);
        controls(ui, driver, signal)
    });
    if let Some(pulses) = row.inner {
        cx.send(Action::Signal { chip: driver.id, signal, pulses });
    }

    let users = match &driver.leds.users(signal)[..] {
        _ if !driver.is_known => "Not read".into(),
        [] => "No LED uses it".into(),
        users @ [_] => format!("Used by {}", listed(users)),
        users => format!("Shared by {}", listed(users)),
    };
    if signal == Signal::Group {
        bar(ui, |ui| line(ui, weak(users).small()), |ui| membership(ui, cx, driver));
    } else {
        paragraph(ui, weak(users).small());
        ui.add_space(GAP / 2.0);
    }
}

/// Returns what the user asked of the signal.
fn controls(ui: &mut Ui, driver: &Driver, signal: Signal) -> Option<Pulses> {
    let (pulses, name) = (driver.leds.pulses(signal), form::capitalised(&signal.to_string()));
    // With room, the boxes stand above those of the LEDs.
    let spare = if driver.has_rates { MODES_WIDTH - NARROW_MODES_WIDTH } else { 2.0 };
    text_cell(ui, led::name_width(driver) + spare, Align::Min, strong(&name));
    let blinks = Some(pulses.blink_period_s.is_some()).filter(|_| driver.is_known);
    let clicked = cell(ui, NARROW_MODES_WIDTH, Align::Min, |ui| {
        segmented(ui, &name, blinks, [(false, "Dim"), (true, "Blink")])
    });
    let duty = entries::duty(ui, driver, &name, pulses.duty, Theme::of(ui).accent);
    let period_s = entries::rate(ui, driver, &name, Some(driver.leds.frequency_hz(signal)));

    let picked = clicked.map(|blink| match blink {
        _ if Some(blink) == blinks => pulses,
        true => Pulses { duty: FIRST_DUTY, blink_period_s: Some(FIRST_PERIOD_S) },
        false => Pulses { blink_period_s: None, ..pulses },
    });
    picked
        .or(duty.map(|duty| Pulses { duty, ..pulses }))
        .or(period_s.map(|period_s| Pulses { blink_period_s: Some(period_s), ..pulses }))
}

/// Puts the selected LED behind the group signal, or takes it out.
fn membership(ui: &mut Ui, cx: &mut PaneContext, driver: &Driver) {
    let selected = cx.selection.channel.filter(|&channel| !driver.chip.is_gpio(channel));
    let Some(channel) = selected else { return };
    let mut is_member = driver.leds.signal_of(channel).is_some();
    let label = RichText::new(format!("{channel} in the group")).small();
    if ui.add(Checkbox::new(&mut is_member, label)).changed() {
        let level = driver.leds.level(channel);
        let setting = match is_member {
            true => LedSetting::Grouped(if level > 0.0 { level } else { 1.0 }),
            false => LedSetting::Dim(level),
        };
        cx.send(Action::Led { chip: driver.id, channel, setting });
    }
}
