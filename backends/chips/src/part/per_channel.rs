//! The register table of the parts with one PWM per channel.
//!
//! Ref: PCA9633 data sheet, rev. 05, tables 7 to 15; PCA9634, rev. 06, tables 4 to 12;
//! PCA9622, rev. 5, section 7.3; TLC59116, SLDS157E, tables 3 to 14.

use super::register::{
    Access, Bits, Choice, Field, FieldKind, Register, Role, Table, banks, channel_flags, choice,
    lasting,
};
use super::row::{PerChannel, Timing};
use super::{Stage, Switch};
use crate::Channel;

/// The MODE1 register of the PCA9633, PCA9634 and PCA9622.
pub mod mode1 {
    use crate::{Bits, Reg};

    /// Its address.
    pub const REG: Reg = Reg::new(0x00);
    /// The read-only echo of the control byte's auto-increment bits.
    pub const AI: Bits = Bits::new(5, 3);
    /// Stops the oscillator.
    pub const SLEEP: Bits = Bits::single(4);
    /// Enable the three Sub Call addresses, in order.
    pub const SUB: [Bits; 3] = [Bits::single(3), Bits::single(2), Bits::single(1)];
    /// Enables the All Call address.
    pub const ALLCALL: Bits = Bits::single(0);
}

/// The MODE2 register of the PCA9633, PCA9634 and PCA9622.
pub mod mode2 {
    use crate::{Bits, Reg};

    /// Its address.
    pub const REG: Reg = Reg::new(0x01);
    /// Makes the group blink instead of dim.
    pub const DMBLNK: Bits = Bits::single(5);
    /// Swaps active and inactive.
    pub const INVRT: Bits = Bits::single(4);
    /// Makes outputs change at each ACK instead of at STOP.
    pub const OCH: Bits = Bits::single(3);
    /// Makes outputs totem pole instead of open drain.
    pub const OUTDRV: Bits = Bits::single(2);
    /// What outputs do while OE is high.
    pub const OUTNE: Bits = Bits::new(0, 2);
}

const OFF_ON: &[Choice] = &[choice("off", "Off"), choice("on", "On")];

fn options(name: &str, bits: Bits, choices: &'static [Choice], help: &'static str) -> Field {
    Field::new(name, bits, FieldKind::Choice(choices), help)
}

fn switch(switch: Switch, field: Field) -> Field {
    Field { switch: Some(switch), ..field }
}

impl Timing {
    fn seconds(&self, ticks: u64) -> f64 {
        ticks as f64 / f64::from(self.oscillator_hz)
    }
}

fn mode1_fields(design: &PerChannel) -> Vec<Field> {
    const SLEEP: &[Choice] = &[choice("awake", "Awake"), choice("asleep", "Asleep")];
    let help = "Set at power-up. While it is set the oscillator stands still: writes are stored, \
                but nothing lights. Waking takes up to 500 µs.";
    let sleep = switch(Switch::Sleep, options(design.sleep_name, mode1::SLEEP, SLEEP, help));
    let help = lasting(format!(
        "Also answer at the address in ALLCALLADR. It is on at power-up, which is why a scan \
         shows 0x{:02X}.",
        design.group_addresses[3] >> 1
    ));
    let all_call = switch(Switch::AllCall, options("ALLCALL", mode1::ALLCALL, OFF_ON, help));
    let mut fields = vec![sleep, all_call];
    fields.extend((1..).zip(mode1::SUB).map(|(n, bits)| {
        let help = "Also answer at the address in the SUBADR register of the same number.";
        switch(Switch::SubCall(n), options(&format!("SUB{n}"), bits, OFF_ON, help))
    }));
    fields.extend((0..3).rev().map(|n| {
        let help = "Echoes an auto-increment bit of the control byte that was used to read it.";
        let field = options(&format!("AI{n}"), Bits::single(5 + n), OFF_ON, help);
        Field { access: Access::ReadOnly, ..field }
    }));
    fields
}

fn mode2_fields(design: &PerChannel) -> Vec<Field> {
    const DMBLNK: &[Choice] = &[choice("dim", "Dim"), choice("blink", "Blink")];
    const INVRT: &[Choice] = &[choice("normal", "Normal"), choice("inverted", "Inverted")];
    const OCH: &[Choice] = &[choice("stop", "On STOP"), choice("ack", "On ACK")];
    const OUTDRV: &[Choice] =
        &[choice("open-drain", "Open drain"), choice("totem-pole", "Totem pole")];
    const OUTNE: &[Choice] = &[
        choice("low", "Low"),
        choice("high", "High"),
        choice("float", "Float"),
        choice("reserved", "Reserved"),
    ];
    let of_stage = |field: Field| match design.stage {
        Stage::Configurable => field,
        Stage::OpenDrain => {
            let help = "Reserved on this part: keep the power-up value.";
            Field { access: Access::Reserved, help, ..field }
        }
    };
    let dim_hz = design.timing.seconds(design.timing.dimmer.period_ticks).recip();
    let help = lasting(format!(
        "Whether the group dims at {dim_hz:.1} Hz or blinks at the rate in GRPFREQ. Only channels \
         set to Group follow it."
    ));
    let blink = switch(Switch::Blink, options("DMBLNK", mode2::DMBLNK, DMBLNK, help));
    let help = "When new duties and selectors reach the pins: all together at STOP, or one by one \
                at each byte's ACK.";
    let change = switch(Switch::ChangeOnAck, options("OCH", mode2::OCH, OCH, help));
    if design.has_current_sinks {
        const EFCLR: &[Choice] = &[choice("armed", "Armed"), choice("clear", "Clear")];
        let help = "While it is set, the error flags are held clear.";
        return vec![blink, change, options("EFCLR", Bits::single(7), EFCLR, help)];
    }

    let help = "Whether an inactive pin floats or is driven high. LEDs with a built-in Zener diode \
                need open drain, or the chip overheats.";
    let totem_pole = switch(Switch::TotemPole, options("OUTDRV", mode2::OUTDRV, OUTDRV, help));
    let help = "Swaps active and inactive. Set it for LEDs that light on a high pin, such as those \
                behind an N-type driver.";
    let invert = switch(Switch::Invert, options("INVRT", mode2::INVRT, INVRT, help));
    let help = "What every pin does while OE is high. High floats unless OUTDRV is totem pole. \
                Parts without an OE pin ignore it.";
    let disabled = options("OUTNE", mode2::OUTNE, OUTNE, help);
    vec![blink, of_stage(totem_pole), of_stage(invert), change, of_stage(disabled)]
}

fn push_duties(table: &mut Table, channels: u8, timing: &Timing) {
    let coarse = |what, steps: f64| match steps {
        256.0 => String::new(),
        _ => format!(" While the group dims, {what} has only {steps} steps."),
    };
    let help = lasting(format!(
        "The channel is active for this many 256ths of a {} µs period, so 0xFF is 99.6 %. It \
         counts only while LEDOUT selects PWM or Group.{}",
        (timing.seconds(timing.pwm.period_ticks) * 1e8).round() / 100.0,
        coarse("a channel set to Group", timing.dimmed_pwm.scale.step().recip())
    ));
    for n in 0..channels {
        let role = Role::Duty(Channel::new(n));
        table.push_number(&format!("PWM{n}"), role, 0x00, help, ("IDC", FieldKind::Duty));
    }

    let help = lasting(format!(
        "The group signal is active for this many 256ths of its period. It multiplies the duty of \
         every channel set to Group.{}",
        coarse("it", timing.dimmer.scale.step().recip())
    ));
    table.push_number("GRPPWM", Role::GroupDuty, 0xFF, help, ("GDC", FieldKind::Duty));
    let help = "The blink period, from 41.9 ms to 10.74 s. It counts only while DMBLNK is Blink.";
    let period = FieldKind::Period { step_ticks: timing.blink_step_ticks };
    table.push_number("GRPFREQ", Role::GroupRate, 0x00, help, ("GFRQ", period));
}

fn push_group_addresses(table: &mut Table, design: &PerChannel) {
    let sub_help = "A further address, in bits 7:1, for a group of chips. The chip answers it \
                    while the matching SUB bit of MODE1 is set.";
    let all_help = "The address, in bits 7:1, that reaches every chip. The chip answers it while \
                    ALLCALL in MODE1 is set.";
    let subs = (1..=3).map(|n| (format!("SUBADR{n}"), Role::SubCall(n), sub_help));
    let all = ("ALLCALLADR".to_owned(), Role::AllCall, all_help);
    let fixed_bits = !(u8::MAX >> design.fixed_address_bits);
    for ((name, role, help), power_up) in subs.chain([all]).zip(design.group_addresses) {
        table.push_number(&name, role, power_up, help, ("ADDRESS", FieldKind::Address));
        table.amend_last(|register| {
            register.fixed = power_up & fixed_bits;
            register.writable &= !fixed_bits;
            register.power_up &= !fixed_bits;
        });
    }
}

fn push_current_sinks(table: &mut Table, channels: u8) {
    const RANGES: &[Choice] = &[choice("low", "Low"), choice("high", "High")];
    const FLAGS: &[Choice] = &[choice("clear", "Clear"), choice("set", "Set")];
    let fields = vec![
        options("CM", Bits::single(7), RANGES, "The current multiplier: High is three times Low."),
        options("HC", Bits::single(6), RANGES, "The voltage gain's range: High is twice Low."),
        options("CC", Bits::new(0, 6), &[], "The fine gain, with its six bits in reverse order."),
    ];
    let help = "A gain on the current that the external resistor sets for every output.";
    table.push("IREF", Role::CurrentGain, 0xFF, help, fields);

    let help = "An open LED or an overheated output. The model never raises one.";
    for (n, (stem, bank)) in (1..).zip(banks(channels, 8, "EFLAG")) {
        // The sheet counts these from 1.
        let name = if channels <= 8 { stem } else { format!("EFLAG{n}") };
        let role = Role::Errors(Channel::new(bank.start));
        table.push(&name, role, 0x00, help, channel_flags(bank, FLAGS, help));
    }
}

pub(super) fn registers(channels: u8, design: &PerChannel) -> Vec<Register> {
    const LEDOUT: &[Choice] =
        &[choice("off", "Off"), choice("on", "On"), choice("pwm", "PWM"), choice("group", "Group")];
    let mut table = Table::default();

    let help = "Sleep, and the group addresses that the chip answers.";
    table.push("MODE1", Role::Mode1, 0x11, help, mode1_fields(design));
    let help = "The output stage, and what the group signal does.";
    table.push("MODE2", Role::Mode2, design.mode2_at_power_up, help, mode2_fields(design));
    push_duties(&mut table, channels, &design.timing);
    for (name, bank) in banks(channels, 4, "LEDOUT") {
        let help = "What drives each channel: nothing, full on, its own PWM, or its PWM gated by \
                    the group signal.";
        table.push_selectors(&name, (bank, 0), help, ("LDR", LEDOUT));
    }
    push_group_addresses(&mut table, design);
    if design.has_current_sinks {
        push_current_sinks(&mut table, channels);
    }
    table.0
}
