//! One LED on one line.

use eframe::egui::{Align, Button, Checkbox, RichText, Stroke, Ui, vec2};
use ledbench_chips::Channel;
use ledbench_core::action::Action;
use ledbench_core::colour::{LedSetting, Signal};
use ledbench_core::internal::percent;

use super::Driver;
use super::entries::{self, FIRST_DUTY, FIRST_PERIOD_S};
use crate::ui::context::PaneContext;
use crate::ui::theme::{RADIUS, Theme};
use crate::ui::tint;
use crate::ui::widgets::{cell, line, row_in, segmented, weak};

const TICK_WIDTH: f32 = 20.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mode {
    Off,
    On,
    Dim,
    Blink,
}

pub(super) fn name_width(driver: &Driver) -> f32 {
    TICK_WIDTH + if driver.has_sliders { 170.0 } else { 52.0 }
}

pub(super) fn show(
    ui: &mut Ui,
    cx: &mut PaneContext,
    driver: &Driver,
    channel: Channel,
    height: f32,
) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
    if cx.selection.channel == Some(channel) {
        ui.painter().rect_filled(rect, RADIUS, Theme::of(ui).selected);
    }
    let ui = &mut row_in(ui, rect);
    cell(ui, name_width(driver), Align::Min, |ui| name(ui, cx, driver, channel));
    if driver.chip.is_gpio(channel) {
        line(ui, weak("GPIO pin, with no LED"));
    } else if let Some(setting) = controls(ui, cx, driver, channel) {
        cx.selection.pick_channel(cx.board(), driver.id, channel);
        cx.send(Action::Led { chip: driver.id, channel, setting });
    }
}

fn name(ui: &mut Ui, cx: &mut PaneContext, driver: &Driver, channel: Channel) {
    let board = cx.board();
    ui.spacing_mut().item_spacing.x = 0.0;
    ui.spacing_mut().button_padding.x = 4.0;
    let is_free = board.emitter_on(driver.id, channel).is_none() && !driver.chip.is_gpio(channel);
    cell(ui, TICK_WIDTH, Align::Min, |ui| {
        ui.visuals_mut().widgets.inactive.bg_stroke = Stroke::new(1.0, Theme::of(ui).weak);
        let mut is_ticked = cx.selection.ticked.contains(&channel);
        if is_free
            && ui
                .add(Checkbox::without_text(&mut is_ticked))
                .accessible_name(format!("Tick {channel}"))
                .on_hover_text("Tick it for a new fixture")
                .changed()
        {
            cx.selection.toggle_tick(channel);
        }
    });
    let nickname = tint::nickname(board, driver.id, channel).unwrap_or_default();
    let full = match board.emitter_on(driver.id, channel).and_then(|(id, _)| board.fixture(id)) {
        Some(fixture) => format!("{channel} {} {nickname}", fixture.name),
        None => format!("{channel} {nickname}"),
    };
    let text = RichText::new(if driver.has_sliders { full.clone() } else { channel.to_string() });
    let colour = board.colour_of(driver.id, channel);
    let ink = if colour.is_some() { tint::ink(ui, colour) } else { Theme::of(ui).strong };
    let button = ui.add(Button::new(text.color(ink)).frame_when_inactive(false).truncate());
    if button.accessible_name(format!("Select {channel}")).on_hover_text(full).clicked() {
        cx.selection.pick_channel(board, driver.id, channel);
    }
}

/// Returns what the user asked of the LED.
fn controls(
    ui: &mut Ui,
    cx: &PaneContext,
    driver: &Driver,
    channel: Channel,
) -> Option<LedSetting> {
    let (setting, name) = (driver.leds.setting(channel), channel.to_string());
    let (mode, duty) = match setting {
        LedSetting::On => (Mode::On, 1.0),
        LedSetting::Dim(duty) | LedSetting::Grouped(duty) => (Mode::Dim, duty),
        LedSetting::Blink { duty, .. } => (Mode::Blink, duty),
        _ => (Mode::Off, 0.0),
    };
    let modes = [(Mode::Off, "Off"), (Mode::On, "On"), (Mode::Dim, "Dim"), (Mode::Blink, "Blink")];
    let clicked = segmented(ui, &name, Some(mode).filter(|_| driver.is_known), modes);
    let ink = tint::ink(ui, cx.board().colour_of(driver.id, channel));
    let new_duty = entries::duty(ui, driver, &name, duty, ink);
    let rate_hz = driver.leds.rate_hz(channel);
    let new_period =
        if driver.has_rates { entries::rate(ui, driver, &name, rate_hz) } else { None };
    if driver.has_sliders {
        line(ui, weak(remark(driver, channel)));
    }

    let pulsing_duty = if duty > 0.0 && duty < 1.0 { duty } else { FIRST_DUTY };
    let picked = clicked.map(|clicked| match clicked {
        _ if clicked == mode && duty > 0.0 => setting,
        Mode::Off => LedSetting::Off,
        Mode::On => LedSetting::On,
        Mode::Dim => LedSetting::Dim(pulsing_duty),
        Mode::Blink => first_blink(driver),
    });
    let with_duty = new_duty.map(|duty| match setting {
        LedSetting::Blink { period_s, .. } => LedSetting::Blink { duty, period_s },
        LedSetting::Grouped(_) => LedSetting::Grouped(duty),
        _ => LedSetting::Dim(duty),
    });
    let with_rate = new_period.map(|period_s| LedSetting::Blink { duty: pulsing_duty, period_s });
    picked.or(with_duty).or(with_rate)
}

/// An LED that starts to blink keeps time with those that do already.
fn first_blink(driver: &Driver) -> LedSetting {
    let mut settings = driver.chip.part().channels().map(|channel| driver.leds.setting(channel));
    let present = settings.find(|setting| matches!(setting, LedSetting::Blink { .. }));
    present.unwrap_or(LedSetting::Blink { duty: FIRST_DUTY, period_s: FIRST_PERIOD_S })
}

/// Where its pulses come from.
fn remark(driver: &Driver, channel: Channel) -> String {
    let leds = &driver.leds;
    match (leds.signal_of(channel), leds.setting(channel)) {
        _ if !driver.is_known => String::new(),
        (Some(signal), LedSetting::Grouped(duty)) => {
            format!("× group = {} lit", percent(duty * leds.pulses(signal).duty))
        }
        (Some(Signal::Group), _) => format!("group, PWM {}", percent(leds.level(channel))),
        (Some(signal), _) => signal.to_string(),
        (None, LedSetting::Dim(_)) => "its own PWM".into(),
        (None, _) => String::new(),
    }
}
