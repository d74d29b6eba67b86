//! The register table of the parts with one PWM per channel.
//!
//! Ref: PCA9633 data sheet, rev. 05, tables 7 to 15; PCA9634, rev. 06, tables 4 to 12;
//! PCA9622, rev. 5, section 7.3.

use super::Stage;
use super::register::{Access, Bits, Choice, Field, FieldKind, Register, Role, Table, choice};
use crate::Channel;

pub(crate) const OSCILLATOR_HZ: u32 = 25_000_000;
pub(crate) const DIM_PERIOD_TICKS: u64 = 1 << 17;
pub(crate) const BLINK_STEP_TICKS: u64 = 1 << 20;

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

fn mode1_fields() -> Vec<Field> {
    const SLEEP: &[Choice] = &[choice("awake", "Awake"), choice("asleep", "Asleep")];
    let mut fields = vec![
        options(
            "SLEEP",
            mode1::SLEEP,
            SLEEP,
            "Set at power-up. While it is set the oscillator stands still: writes are stored, \
             but nothing lights. Waking takes up to 500 µs.",
        ),
        options(
            "ALLCALL",
            mode1::ALLCALL,
            OFF_ON,
            "Also answer at the address in ALLCALLADR. It is on at power-up, which is why a \
             scan shows 0x70.",
        ),
    ];
    fields.extend((1..).zip(mode1::SUB).map(|(n, bits)| {
        let help = "Also answer at the address in the SUBADR register of the same number.";
        options(&format!("SUB{n}"), bits, OFF_ON, help)
    }));
    fields.extend((0..3).rev().map(|n| {
        let help = "Echoes an auto-increment bit of the control byte that was used to read it.";
        let field = options(&format!("AI{n}"), Bits::single(5 + n), OFF_ON, help);
        Field { access: Access::ReadOnly, ..field }
    }));
    fields
}

fn mode2_fields(stage: Stage) -> Vec<Field> {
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
    let of_stage = |field: Field| match stage {
        Stage::Configurable => field,
        Stage::OpenDrain => {
            let help = "Reserved on this part: keep the power-up value.";
            Field { access: Access::Reserved, help, ..field }
        }
    };
    vec![
        options(
            "DMBLNK",
            mode2::DMBLNK,
            DMBLNK,
            "Whether the group dims at 190.7 Hz or blinks at the rate in GRPFREQ. Only channels \
             set to Group follow it.",
        ),
        of_stage(options(
            "OUTDRV",
            mode2::OUTDRV,
            OUTDRV,
            "Whether an inactive pin floats or is driven high. LEDs with a built-in Zener diode \
             need open drain, or the chip overheats.",
        )),
        of_stage(options(
            "INVRT",
            mode2::INVRT,
            INVRT,
            "Swaps active and inactive. Set it for LEDs that light on a high pin, such as those \
             behind an N-type driver.",
        )),
        options(
            "OCH",
            mode2::OCH,
            OCH,
            "When new duties and selectors reach the pins: all together at STOP, or one by one \
             at each byte's ACK.",
        ),
        of_stage(options(
            "OUTNE",
            mode2::OUTNE,
            OUTNE,
            "What every pin does while OE is high. High floats unless OUTDRV is totem pole. \
             Parts without an OE pin ignore it.",
        )),
    ]
}

pub(super) fn registers(channels: u8, stage: Stage) -> Vec<Register> {
    const LEDOUT: &[Choice] =
        &[choice("off", "Off"), choice("on", "On"), choice("pwm", "PWM"), choice("group", "Group")];
    let mut table = Table::default();

    let help = "Sleep, and the group addresses that the chip answers.";
    table.push("MODE1", Role::Mode1, 0x11, help, mode1_fields());
    let help = "The output stage, and what the group signal does.";
    table.push("MODE2", Role::Mode2, 0x05, help, mode2_fields(stage));

    for n in 0..channels {
        let help = "The channel is active for this many 256ths of a 10.24 µs period, so 0xFF is \
                    99.6 %. It counts only while LEDOUT selects PWM or Group.";
        let role = Role::Duty(Channel::new(n));
        table.push_number(&format!("PWM{n}"), role, 0x00, help, ("IDC", FieldKind::Duty));
    }

    let help = "The group signal is active for this many 256ths of its period. It multiplies the \
                duty of every channel set to Group.";
    table.push_number("GRPPWM", Role::GroupDuty, 0xFF, help, ("GDC", FieldKind::Duty));
    let help = "The blink period, from 41.9 ms to 10.74 s. It counts only while DMBLNK is Blink.";
    let period = FieldKind::Period { step_ticks: BLINK_STEP_TICKS };
    table.push_number("GRPFREQ", Role::GroupRate, 0x00, help, ("GFRQ", period));

    for n in 0..channels.div_ceil(4) {
        let name = if channels <= 4 { "LEDOUT".to_owned() } else { format!("LEDOUT{n}") };
        let help = "What drives each channel: nothing, full on, its own PWM, or its PWM gated by \
                    the group signal.";
        table.push_selectors(&name, 4 * n, help, ("LDR", LEDOUT));
    }

    let address = ("ADDRESS", FieldKind::Address);
    for (n, power_up) in [(1, 0xE2), (2, 0xE4), (3, 0xE8)] {
        let help = "A further address, in bits 7:1, for a group of chips. The chip answers it \
                    while the matching SUB bit of MODE1 is set.";
        table.push_number(&format!("SUBADR{n}"), Role::SubCall(n), power_up, help, address);
    }
    let help = "The address, in bits 7:1, that reaches every chip. The chip answers it while \
                ALLCALL in MODE1 is set.";
    table.push_number("ALLCALLADR", Role::AllCall, 0xE0, help, address);
    table.0
}
