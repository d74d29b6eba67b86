//! A chip that is still as it powered up.

use ledbench_chips::{Channel, Family, Generator, Role, Selector, mode1, mode2};

use super::case::Source;
use super::step::Step;
use super::{Code, Patient};

/// An eighth of full brightness.
const DIM: u8 = 32;

/// Runs after the other checks, whose findings may explain this one.
pub(super) fn check(p: &mut Patient) {
    let part = p.chip.part();
    let is_explained = !p.model.is_running()
        || p.codes().any(|c| matches!(c, Code::Absent | Code::WrongPart | Code::EightBitAddress));
    if is_explained || part.registers().iter().any(|r| p.model.stored(r.address) != r.power_up) {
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
    p.report_as(severity, Code::NotSetUp, Vec::new(), message, steps);
}

/// From power-up to one dim LED.
fn light_dimly(p: &Patient, led: Channel) -> Vec<Step> {
    let flip = if p.has_wrong_invrt() { p.stage_fix(mode2::INVRT, 1) } else { Vec::new() };
    let is_inverted = p.is_inverted(led) && flip.is_empty();
    let code = if is_inverted { DIM.wrapping_neg() } else { DIM };

    let mut steps = flip;
    if p.chip.zener && p.stage_has(mode2::OUTDRV) {
        steps.extend(p.stage_fix(mode2::OUTDRV, 0));
    }
    match p.chip.part().family() {
        Family::PerChannel => {
            steps.extend(p.set_role(Role::Duty(led), code));
            steps.extend([p.select(led, Selector::Pwm), p.set(mode1::REG, mode1::SLEEP, 0)]);
        }
        Family::SharedGenerators => {
            steps.extend(p.set_role(Role::GeneratorDuty(Generator::Zero), code));
            steps.push(p.select(led, Selector::Shared(Generator::Zero)));
        }
    }
    steps
}
