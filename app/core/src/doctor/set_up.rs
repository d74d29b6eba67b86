//! A chip that is still as it powered up.

use ledbench_chips::{Channel, FieldWrite, Generator, RegisterFile, Switch};

use super::case::Source;
use super::step::Step;
use super::{Code, Patient};

/// The share of time for which the fix lights its LED.
const DIM: f64 = 0.125;

/// Runs after the other checks, whose findings may explain this one.
pub(super) fn check(p: &mut Patient) {
    let part = p.chip.part();
    let is_explained = !p.model.is_running()
        || p.codes().any(|c| {
            matches!(c, Code::Absent | Code::WrongPart | Code::EightBitAddress | Code::MuxClosed)
        });
    if is_explained || *p.model.registers() != RegisterFile::at_power_up(part) {
        return;
    }

    let is_seen = p.seen.values.is_complete(part);
    let name = &p.chip.name;
    let message = match p.case.source {
        _ if is_seen && p.has_shone() => {
            format!("{name} has been lit, and every register is back at its power-up value.")
        }
        _ if is_seen => format!(
            "Every register of {name} is at its power-up value: nothing has set it up, or it was reset."
        ),
        Source::Recorded => format!(
            "Nothing in the recording sets {name} up. Unless that happened earlier, every register is at its power-up value."
        ),
        // The chip has yet to be read.
        Source::Virtual | Source::Real => return,
    };
    let is_expected = !is_seen || p.case.source == Source::Virtual || p.has_shone();
    let severity = Code::NotSetUp.severity(is_expected);

    let led = p.safest(&p.leds(|channel| !p.cannot_light(channel)));
    let steps = led.map(|led| light_dimly(p, led)).unwrap_or_default();
    p.report(Code::NotSetUp, Vec::new(), message, steps).severity = severity;
}

/// From power-up to one dim LED.
fn light_dimly(p: &Patient, led: Channel) -> Vec<Step> {
    let flip = p.stage_fix(Switch::Invert, true).filter(|_| p.has_wrong_invrt());
    let share = if p.is_inverted(led) && flip.is_none() { 1.0 - DIM } else { DIM };

    let mut steps = Vec::from_iter(flip);
    if p.chip.zener && p.is_on(Switch::TotemPole) {
        steps.extend(p.stage_fix(Switch::TotemPole, false));
    }
    let is_news = |write: &FieldWrite| write.bits.get(p.model.stored(write.reg)) != write.value;
    let writes = p.chip.part().dimming(led, share, Generator::Zero).into_iter().filter(is_news);
    steps.extend(writes.map(|write| Step::Set(p.id, write)));
    steps
}
