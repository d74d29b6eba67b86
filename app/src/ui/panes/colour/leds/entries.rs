//! The boxes for a duty and a rate, in real units.

use std::ops::RangeInclusive;

use eframe::egui::{Color32, Ui};
use ledbench_core::internal::{check_commas, hertz, parse_duration, parse_number, percent};

use super::Driver;
use crate::ui::panes::colour::readout::parse_share;
use crate::ui::widgets::{Entry, Slider};

/// What Blink starts with.
pub(super) const FIRST_PERIOD_S: f64 = 1.0;
/// What Dim and Blink start with.
pub(super) const FIRST_DUTY: f64 = 0.5;
const RATE_WIDTH: f32 = 78.0;
const DUTY_WIDTH: f32 = 64.0;
/// The room after a slider, for its boxes and a remark.
const TAIL_WIDTH: f32 = 330.0;

/// A slider if there is room, and a box. Returns the duty that the user chose.
pub(super) fn duty(
    ui: &mut Ui,
    driver: &Driver,
    name: &str,
    share: f64,
    colour: Color32,
) -> Option<f64> {
    const STEPS: f64 = 256.0;
    let share = Some(share).filter(|_| driver.is_known);
    let slider = Slider {
        name: &format!("{name} duty slider"),
        value: share.map(|share| (share * STEPS).round()),
        most: STEPS,
        colour,
    };
    let width = ui.available_width() - TAIL_WIDTH;
    let slid = if driver.has_sliders { slider.show(ui, width) } else { None };
    let (name, shown) = (format!("{name} duty"), share.map_or("??".into(), percent));
    let typed = Entry::new(&name, shown, DUTY_WIDTH).show(ui, parse_share);
    slid.map(|step| step / STEPS).or(typed)
}

/// Returns the blink period that the user typed.
pub(super) fn rate(ui: &mut Ui, driver: &Driver, name: &str, rate_hz: Option<f64>) -> Option<f64> {
    let shown = rate_hz.filter(|_| driver.is_known).map_or("–".into(), hertz);
    Entry::new(&format!("{name} rate"), shown, RATE_WIDTH)
        .show(ui, |text| parse_period(text, driver.leds.blink_periods_s()))
}

fn parse_period(text: &str, periods_s: RangeInclusive<f64>) -> Result<f64, String> {
    /// The limits are shown rounded, and may be typed as they are shown.
    const SLACK: f64 = 1.002;
    check_commas(text)?;
    let (shortest, longest) = periods_s.into_inner();
    let period_s = match parse_number(text, "Hz") {
        Some(rate_hz) => Some(rate_hz.recip()),
        None => parse_duration(text).ok().map(|period| period.as_secs_f64()),
    };
    period_s.filter(|own| (shortest / SLACK..=longest * SLACK).contains(own)).ok_or_else(|| {
        let (slowest, fastest) = (hertz(longest.recip()), hertz(shortest.recip()));
        format!("Write a blink rate from {slowest} to {fastest}, or its period, such as 500 ms.")
    })
}
