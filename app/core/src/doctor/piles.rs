//! Writes whose bytes all went to one register.

use ledbench_chips::{Channel, Reg, Role};

use super::{Code, Patient};
use crate::mirror::{Encoding, Meaning, Pile};
use crate::text::{bytes_in_prose, joined};

pub(super) fn check(patient: &mut Patient) {
    let Some(record) = patient.record else { return };
    let (mut values, mut runs) = (Vec::new(), Vec::new());
    for (pile, meaning) in record.piles.open() {
        match meaning {
            Meaning::OneValue(encoding, value) => values.push((pile, encoding, value)),
            Meaning::Run => runs.push(pile),
        }
    }
    extra_byte(patient, &values);
    no_auto_increment(patient, &runs);
}

fn extra_byte(p: &mut Patient, hits: &[(&Pile, Encoding, u8)]) {
    if hits.is_empty() {
        return;
    }
    let names: Vec<_> = hits.iter().map(|(pile, ..)| p.name_of(pile.reg).to_owned()).collect();
    let mut message = format!("{}'s {} got a byte too many.", p.chip.name, joined(&names));
    for encoding in Encoding::ALL {
        let Some((pile, _, value)) = hits.iter().find(|hit| hit.1 == encoding) else { continue };
        let (form, advice) = match encoding {
            Encoding::Utf8 => ("UTF-8 text", "Send bytes, not a string."),
            Encoding::Word => ("a 16-bit word", "Write a byte, as i2cset does without `w`."),
            Encoding::Block => ("an SMBus block", "Write a byte, with no count before it."),
        };
        message +=
            &format!(" {} is 0x{value:02X} as {form}. {advice}", bytes_in_prose(&pile.bytes));
    }
    // A later write to the register is what the firmware meant last.
    let meant = hits
        .iter()
        .map(|&(pile, _, value)| p.set(pile.reg, pile.overwritten_with.unwrap_or(value)));
    let (steps, channels) = (Vec::from_iter(meant), leds_of(p, hits.iter().map(|hit| hit.0.reg)));
    p.report(Code::ExtraByte, channels, message, steps);
}

fn no_auto_increment(p: &mut Patient, runs: &[&Pile]) {
    let Some((first, others)) = runs.split_first() else { return };
    let part = p.chip.part();
    let mut message = format!(
        "{} bytes all went to {}'s {}, because the control byte 0x{:02X} has auto-increment off. Send 0x{:02X}.",
        first.bytes.len(),
        p.chip.name,
        p.name_of(first.reg),
        first.control,
        part.auto_increment_from(first.reg)
    );
    if !others.is_empty() {
        let names: Vec<_> = others.iter().map(|pile| p.name_of(pile.reg).to_owned()).collect();
        message += &format!(" The same happened to {}.", joined(&names));
    }
    let cut_short = runs.iter().find(|pile| pile.spread().count() < pile.bytes.len());
    if let Some((last, _)) = cut_short.and_then(|pile| pile.spread().last()) {
        message += &format!(" Stop at {}: the bytes would run on past it.", p.name_of(last));
    }

    let resend = |pile: &&Pile| {
        let control = part.auto_increment_from(pile.reg);
        let bytes = pile.spread().map(|(_, byte)| byte);
        p.send(p.chip.address(), [control].into_iter().chain(bytes).collect())
    };
    let steps: Vec<_> = runs.iter().map(resend).collect();
    let channels = leds_of(p, runs.iter().flat_map(|pile| pile.spread()).map(|(reg, _)| reg));
    p.report(Code::NoAutoIncrement, channels, message, steps);
}

/// The LEDs whose own duty or selector is in one of `regs`.
fn leds_of(p: &Patient, regs: impl Iterator<Item = Reg>) -> Vec<Channel> {
    let (part, regs): (_, Vec<_>) = (p.chip.part(), regs.collect());
    p.leds(|channel| {
        let duty = part.find(Role::Duty(channel));
        regs.iter().any(|&reg| Some(reg) == duty || reg == part.selector_bits(channel).0)
    })
}
