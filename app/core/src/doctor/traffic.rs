//! Mistakes in what the firmware sent.

use ledbench_backends::{Message, Transfer};
use ledbench_chips::{Address, Bits, Family, RESET_SEQUENCE, Role, Stage, mode2};

use super::step::Step;
use super::{Code, Patient};
use crate::guess::MOST_MISSES_BY_MISTAKE;
use crate::mirror::Incident;
use crate::registers::Values;

pub(super) fn check(patient: &mut Patient) {
    eight_bit_address(patient);
    wrong_reset(patient);
    wake_delay(patient);
    reserved_bits(patient);
}

impl Patient<'_> {
    fn was_scanned(&self) -> bool {
        self.case.mirror.record().unanswered.len() > MOST_MISSES_BY_MISTAKE
    }
}

fn eight_bit_address(p: &mut Patient) {
    let (record, own) = (p.case.mirror.record(), p.chip.address());
    let is_shifted = |address: &Address| own.shifted_forms().contains(address);
    let missed = || record.missed.iter().filter(|message| is_shifted(&message.address()));
    // An address alone may be a search for another chip, unless the right one is never used.
    let is_neglected = !p.was_scanned() && p.seen.written == Values::default();
    let probed = record.unanswered.iter().copied().find(is_shifted).filter(|_| is_neglected);
    let Some(wrong) = missed().map(Message::address).next().or(probed) else { return };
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
        Message::Write { data, .. } => Some(Step::Write(own, data.clone())),
        Message::Read { .. } => None,
    });
    p.report(Code::EightBitAddress, Vec::new(), message, redirected.collect());
}

fn wrong_reset(p: &mut Patient) {
    let Some(attempt) = &p.case.mirror.record().wrong_reset else { return };
    let has_reset_call =
        |chip: &crate::board::BoardChip| chip.part().family() == Family::PerChannel;
    // One attempt reaches the whole bus, so it is told once.
    let first = p.case.board.each_chip().min_by_key(|(_, chip)| !has_reset_call(chip));
    if first.map(|(id, _)| id) != Some(p.id) || attempt.data_len() == 0 && p.was_scanned() {
        return;
    }
    let sent = Transfer { messages: vec![attempt.clone()] };
    let (right, fix) = match has_reset_call(p.chip) {
        true => (
            "It takes exactly 0xA5 0x5A at address 0x03, which resets every such chip on the bus.",
            vec![Step::Write(Address::SOFTWARE_RESET, RESET_SEQUENCE.into())],
        ),
        false => ("It has no software reset.", Vec::new()),
    };
    let message = format!("`{sent}` does not reset a {}. {right}", p.chip.part().name());
    p.report(Code::WrongReset, Vec::new(), message, fix);
}

fn wake_delay(p: &mut Patient) {
    if let Some(&Incident::EarlyAccess(reg)) = p.incident(Code::WakeDelay) {
        let message = format!(
            "{}'s {} was touched within 500 µs of waking, before the sheet guarantees the outputs' timing.",
            p.chip.name,
            p.name_of(reg)
        );
        p.report(Code::WakeDelay, Vec::new(), message, Vec::new());
    }
}

fn reserved_bits(p: &mut Patient) {
    let (name, part) = (&p.chip.name, p.chip.part());
    if let Some(register) = part.find(Role::Mode2).and_then(|reg| part.register(reg)) {
        let mode = p.model.stored(mode2::REG);
        if register.changes_reserved_bits(mode) {
            let live = mode2::DMBLNK.mask() | mode2::OCH.mask();
            let fix = p.set(mode2::REG, Bits::ALL, mode & live | register.power_up);
            let message = format!(
                "{name}'s MODE2 is 0x{mode:02X}. On a {}, bits 4, 2, 1 and 0 must stay 0, 1, 0 and 1.",
                part.name()
            );
            p.report(Code::ReservedBits, Vec::new(), message, vec![fix]);
        } else if part.stage() == Stage::Configurable && mode2::OUTNE.get(mode) == 0b11 {
            let message = format!("{name}'s OUTNE in MODE2 is 11, which is reserved.");
            p.report(
                Code::ReservedBits,
                Vec::new(),
                message,
                vec![p.set(mode2::REG, mode2::OUTNE, 0b10)],
            );
        }
    }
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
