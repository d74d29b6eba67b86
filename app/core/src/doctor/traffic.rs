//! Mistakes in what the firmware sent.

use ledbench_backends::{Message, Transfer};
use ledbench_chips::{Access, Address, Bits, Level, Register};

use super::step::Step;
use super::{Code, Patient, Subject};
use crate::board::BoardChip;
use crate::guess::MOST_MISSES_BY_MISTAKE;
use crate::mirror::Incident;
use crate::registers::Values;
use crate::text::{bytes_in_prose, joined};

pub(super) fn check(patient: &mut Patient) {
    eight_bit_address(patient);
    wrong_reset(patient);
    wake_delay(patient);
    for register in patient.chip.part().registers() {
        reserved_fields(patient, register);
    }
    reserved_disabled_level(patient);
    reserved_traffic(patient);
}

impl Patient<'_> {
    fn was_scanned(&self) -> bool {
        self.case.mirror.record.unanswered.len() > MOST_MISSES_BY_MISTAKE
    }
}

fn eight_bit_address(p: &mut Patient) {
    let (record, own) = (&p.case.mirror.record, p.chip.address());
    let is_shifted = |address: &Address| own.shifted_forms().contains(address);
    let missed = || record.missed.iter().filter(|message| is_shifted(&message.address()));
    // An address alone may be a search for another chip, unless the right one is never used.
    let is_neglected = !p.was_scanned() && p.seen.written == Values::default();
    let probed = record.unanswered.iter().copied().find(is_shifted).filter(|_| is_neglected);
    let Some(wrong) = missed().map(Message::address).next().or(probed) else { return };
    // The record does not say which channel was selected, so chips at one address get one finding.
    let earlier = &p.case.board.chips[..p.id.0];
    if earlier.iter().any(|chip| chip.address() == own) {
        return;
    }
    // Bytes that may have been meant for another chip are not sent again.
    let could_be_meant = |chip: &&BoardChip| chip.address().shifted_forms().contains(&wrong);
    let is_ambiguous = p.case.board.chips.iter().filter(could_be_meant).count() > 1;
    let slip = if wrong.get() == own.get() >> 1 {
        "shifted right"
    } else {
        "in its 8-bit form, less the top bit"
    };
    let message = format!(
        "Nothing answers at {wrong}, which is {}'s address {slip}. Give the driver the 7-bit address, {own}.",
        p.chip.name
    );
    let redirected = missed().filter_map(|message| match message {
        Message::Write { data, .. } if !is_ambiguous => Some(p.send(own, data.clone())),
        _ => None,
    });
    p.report(Code::EightBitAddress, Vec::new(), message, Vec::from_iter(redirected));
}

fn wrong_reset(p: &mut Patient) {
    let Some(attempt) = &p.case.mirror.record.wrong_reset else { return };
    // One attempt reaches the whole bus, so it is told once, with the chip that it suits best.
    let misfit = |chip: &BoardChip| match chip.part().reset_call() {
        Some((own, _)) if own == attempt.address() => 0,
        Some((own, _)) if own.shifted_forms().contains(&attempt.address()) => 1,
        Some(_) => 2,
        None => 3,
    };
    let first = p.case.board.each_chip().min_by_key(|(_, chip)| misfit(chip));
    if first.map(|(id, _)| id) != Some(p.id) || attempt.data_len() == 0 && p.was_scanned() {
        return;
    }
    let sent = Transfer { messages: vec![attempt.clone()] };
    let (right, fix) = match p.chip.part().reset_call() {
        Some((address, bytes)) => {
            let right = format!(
                "It takes exactly {} at address {address}, which resets every such chip on the bus.",
                bytes_in_prose(bytes)
            );
            (right, Some(p.send(address, bytes.into())))
        }
        None => ("It has no software reset.".into(), None),
    };
    let message = format!("`{sent}` does not reset a {}. {right}", p.chip.part().name());
    p.report(Code::WrongReset, Vec::new(), message, fix);
}

fn wake_delay(p: &mut Patient) {
    if let Some(&Incident::EarlyAccess(reg)) = p.incident(Code::WakeDelay)
        && let Some(wake_time) = p.chip.part().wake_time()
    {
        let message = format!(
            "{}'s {} was touched within {} µs of waking, before the sheet guarantees the outputs' timing.",
            p.chip.name,
            p.name_of(reg),
            wake_time.as_micros()
        );
        p.report(Code::WakeDelay, Vec::new(), message, Vec::new());
    }
}

fn reserved_fields(p: &mut Patient, register: &Register) {
    let value = p.model.stored(register.address);
    if !register.changes_reserved_bits(value) {
        return;
    }
    let reserved = register.fields.iter().filter(|field| field.access == Access::Reserved);
    let mask = reserved.fold(0, |mask, field| mask | field.bits.mask());
    let (numbers, levels): (Vec<_>, Vec<_>) = (0..8)
        .rev()
        .filter(|&n| Bits::single(n).is_set(mask))
        .map(|n| (n.to_string(), Bits::single(n).get(register.power_up).to_string()))
        .unzip();
    let message = format!(
        "{}'s {} is 0x{value:02X}. On a {}, bits {} must stay {}.",
        p.chip.name,
        register.name,
        p.chip.part().name(),
        joined(&numbers),
        joined(&levels)
    );
    let fix = p.set(register.address, value & !mask | register.power_up & mask);
    p.report(Code::ReservedBits, Vec::new(), message, [fix]).subject =
        Subject::Register(register.address);
}

/// The field that says what the pins do while OE is high has a code that means none of the levels.
fn reserved_disabled_level(p: &mut Patient) {
    let part = p.chip.part();
    let Some(float) = part.disabling_to(Level::Floating) else { return };
    let Some(register) = part.register(float.reg) else { return };
    let code = float.bits.get(p.model.stored(float.reg));
    let means = |level| part.disabling_to(level).is_some_and(|write| write.value == code);
    if ![Level::Low, Level::High, Level::Floating].into_iter().any(means)
        && let Some(field) = register.fields.iter().find(|field| field.bits == float.bits)
    {
        let message = format!(
            "{}'s {} in {} is {code:b}, which is reserved.",
            p.chip.name, field.name, register.name
        );
        let fix = [Step::Set(p.id, float)];
        p.report(Code::ReservedBits, Vec::new(), message, fix).subject = Subject::DisabledLevel;
    }
}

fn reserved_traffic(p: &mut Patient) {
    let (name, part) = (&p.chip.name, p.chip.part());
    let message = match p.incident(Code::ReservedBits) {
        Some(Incident::ReservedControl(control)) => format!(
            "{name} was sent the control byte 0x{control:02X}, whose pointer, mode or spare bits a {} reserves.",
            part.name()
        ),
        Some(Incident::ReservedValue(reg, value)) => {
            format!(
                "{name}'s {} was sent 0x{value:02X}, which sets a reserved bit.",
                p.name_of(*reg)
            )
        }
        Some(Incident::ReadFromInput) => {
            format!(
                "An auto-increment read of {name} began at register 0, which its sheet forbids."
            )
        }
        _ => return,
    };
    p.report(Code::ReservedBits, Vec::new(), message, Vec::new());
}
