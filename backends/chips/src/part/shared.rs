//! The register table of the parts with two shared generators.
//!
//! Ref: PCA9533 data sheet, rev. 03, tables 4 to 10; PCA9532, product data of 2 May 2003;
//! PCA9553, rev. 06.

use super::register::{
    Choice, FieldKind, Register, Role, Selector, Table, banks, channel_flags, choice, lasting,
};
use super::row::Shared;
use crate::{Channel, Generator};

const LEVELS: &[Choice] = &[choice("low", "Low"), choice("high", "High")];

fn selector_choice(selector: Selector) -> Choice {
    match selector {
        Selector::On => choice("on", "On"),
        Selector::Shared(Generator::Zero) => choice("pwm0", "PWM0"),
        Selector::Shared(Generator::One) => choice("pwm1", "PWM1"),
        _ => choice("off", "Off"),
    }
}

pub(super) fn registers(channels: u8, design: &Shared) -> Vec<Register> {
    let mut table = Table::default();

    for (name, bank) in banks(channels, 8, "INPUT") {
        let help = "The pins' levels at the moment of the last read. Writes are ignored.";
        let pin_help =
            "The pin's level at the moment of the read. A lit LED or a pressed button reads low.";
        let role = Role::Input(Channel::new(bank.start));
        table.push(&name, role, 0x00, help, channel_flags(bank, LEVELS, pin_help));
    }

    const SHARED: &str = "Every channel that selects this generator shares it.";
    let period_help =
        lasting(format!("The generator's period is (value + 1)/{} s. {SHARED}", design.fastest_hz));
    let low_time = if design.scale.is_reversed() { "256 − value" } else { "this many" };
    let duty_help =
        lasting(format!("The generator pulls low for {low_time} 256ths of its period. {SHARED}"));
    for generator in Generator::BOTH {
        let (n, period) = (generator.index(), ("PERIOD", FieldKind::Period { step_ticks: 256 }));
        let (role, power_up) = (Role::Prescaler(generator), design.prescaler_at_power_up);
        table.push_number(&format!("PSC{n}"), role, power_up, period_help, period);
        let (role, duty) = (Role::GeneratorDuty(generator), ("DUTY", FieldKind::Duty));
        table.push_number(&format!("PWM{n}"), role, 0x80, duty_help, duty);
    }

    let choices = design.selectors.map(selector_choice).to_vec().leak();
    let off = design.selectors.iter().take_while(|&&selector| selector != Selector::Off).count();
    for (n, (_, bank)) in banks(channels, 4, "LS").into_iter().enumerate() {
        let help = "What drives each pin: floating, low, or one of the two shared generators.";
        table.push_selectors(&format!("LS{n}"), (bank, off as u8), help, ("LED", choices));
    }
    table.0
}
