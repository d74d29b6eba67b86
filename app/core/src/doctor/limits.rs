//! The data sheets' limits.

use ledbench_backends::Speed;

use super::case::Source;
use super::{Code, Patient};
use crate::power::Budget;
use crate::text::listed;

/// A clock that was measured from a capture is not exact.
const SPEED_TOLERANCE: f64 = 1.1;

pub(super) fn check(patient: &mut Patient) {
    if let Some(budget) = Budget::of(patient.chip, patient.model) {
        over_current(patient, &budget);
        over_temperature(patient, &budget);
    }
    bus_too_fast(patient);
}

fn over_current(p: &mut Patient, budget: &Budget) {
    let name = &p.chip.name;
    let over = || budget.pins.iter().filter(|pin| pin.is_over());
    if let Some(worst) = over().max_by(|a, b| a.peak_ma.total_cmp(&b.peak_ma)) {
        let channels: Vec<_> = over().map(|pin| *pin.channels.start()).collect();
        let message = format!(
            "{name} carries up to {} mA on {}, and a pin's limit is {} mA. Use larger resistors, or a driver.",
            worst.peak_ma,
            listed(&channels),
            worst.limit_ma
        );
        p.report(Code::OverCurrent, channels, message, Vec::new());
    }
    for bank in budget.banks.iter().filter(|bank| bank.is_over()) {
        let message = format!(
            "{name} carries {:.0} mA in all on {}, and their limit is {} mA.",
            bank.peak_ma,
            bank.label(),
            bank.limit_ma
        );
        let channels = p.leds(|channel| bank.channels.contains(&channel) && p.is_lit(channel));
        p.report(Code::OverCurrent, channels, message, Vec::new());
    }
}

fn over_temperature(p: &mut Patient, budget: &Budget) {
    if let Some(heat) = budget.heat.filter(|heat| heat.is_over()) {
        let message = format!(
            "{} dissipates {:.0} mW, which takes its junction to {:.0} °C in air at {} °C. The limit is {} °C.",
            p.chip.name, heat.total_mw, heat.junction_c, heat.ambient_c, heat.limit_c
        );
        p.report(Code::OverTemperature, Vec::new(), message, Vec::new());
    }
}

fn bus_too_fast(p: &mut Patient) {
    let (speed, chip) = (p.case.mirror.wire.speed(), p.chip);
    let slack = if p.case.source == Source::Recorded { SPEED_TOLERANCE } else { 1.0 };
    let is_over = |limit: &Speed| f64::from(speed.hz()) > f64::from(limit.hz()) * slack;

    let mut devices = vec![(&chip.name, chip.part().name(), chip.part().max_bus_hz())];
    for mux in p.own_muxes() {
        devices.push((&mux.name, mux.socket.part.name(), mux.socket.part.max_bus_hz()));
    }
    for (name, part, max_bus_hz) in devices {
        if let Some(limit) = Speed::from_hz(max_bus_hz).filter(is_over) {
            let message = format!("The bus runs at {speed}, and {name}, a {part}, allows {limit}.");
            p.report(Code::BusTooFast, Vec::new(), message, None);
        }
    }
}
