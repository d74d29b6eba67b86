//! The register table of the parts with two shared generators.
//!
//! Ref: PCA9533 data sheet, rev. 03, tables 4 to 10; PCA9532, product data of 2 May 2003.

use super::register::{Access, Bits, Choice, Field, FieldKind, Register, Role, Table, choice};
use crate::{Channel, Generator};

/// 256 steps of a 152 Hz period.
pub(crate) const OSCILLATOR_HZ: u32 = 152 * 256;

fn input_field(channel: u8) -> Field {
    const LEVELS: &[Choice] = &[choice("low", "Low"), choice("high", "High")];
    let help =
        "The pin's level at the moment of the read. A lit LED or a pressed button reads low.";
    let name = format!("LED{channel}");
    Field {
        access: Access::ReadOnly,
        channel: Some(Channel::new(channel)),
        ..Field::new(&name, Bits::single(channel), FieldKind::Choice(LEVELS), help)
    }
}

pub(super) fn registers(channels: u8) -> Vec<Register> {
    const LS: &[Choice] =
        &[choice("off", "Off"), choice("on", "On"), choice("pwm0", "PWM0"), choice("pwm1", "PWM1")];
    let mut table = Table::default();

    for n in 0..channels.div_ceil(8) {
        let name = if channels <= 8 { "INPUT".to_owned() } else { format!("INPUT{n}") };
        let help = "The pins' levels at the moment of the last read. Writes are ignored.";
        let fields = (8 * n..channels.min(8 * n + 8)).map(input_field).collect();
        table.push(&name, Role::Input(Channel::new(8 * n)), 0x00, help, fields);
    }

    for generator in Generator::BOTH {
        let n = generator.index();
        let help = "The generator's period is (value + 1)/152 s. Every channel that selects this \
                    generator shares it.";
        let period = ("PERIOD", FieldKind::Period { step_ticks: 256 });
        table.push_number(&format!("PSC{n}"), Role::Prescaler(generator), 0x00, help, period);
        let help = "The generator pulls low for this many 256ths of its period. Every channel \
                    that selects this generator shares it.";
        let duty = ("DUTY", FieldKind::Duty);
        table.push_number(&format!("PWM{n}"), Role::GeneratorDuty(generator), 0x80, help, duty);
    }

    for n in 0..channels.div_ceil(4) {
        let help = "What drives each pin: floating, low, or one of the two shared generators.";
        table.push_selectors(&format!("LS{n}"), 4 * n, help, ("LED", LS));
    }
    table.0
}
