//! Whether the chip is there, is what the board says, and has its addresses to itself.

use ledbench_chips::{Address, Bits, Level, Pin, Register, Role, mode1};

use super::{Code, Patient};
use crate::examine::Verdict;
use crate::mirror::{Incident, Presence};

pub(super) fn check(patient: &mut Patient) {
    absent(patient);
    wrong_part(patient);
    failed_self_test(patient);
    lost_values(patient);
    shared_address(patient);
    group_address(patient);
}

impl<'a> Patient<'a> {
    /// What the device does that its part would not.
    pub(super) fn sign_of_another_part(&self) -> Option<String> {
        let own = self.chip.part().name();
        Some(match (self.record?.identity.as_deref(), self.incident(Code::WrongPart)) {
            (Some(parts), _) if parts.iter().any(|part| part.name() == own) => return None,
            (Some([part, ..]), _) => format!("behaves like a {}", part.name()),
            (Some([]), _) => "behaves like none of these LED drivers".into(),
            (None, Some(Incident::RefusedControl(control))) => {
                format!("refuses the control byte 0x{control:02X}")
            }
            (None, Some(Incident::Impossible(reg, value))) => {
                format!("reads 0x{value:02X} in {}", self.name_of(*reg))
            }
            _ => return None,
        })
    }

    /// The name of another device that has `address` as its own.
    fn other_at(&self, address: Address) -> Option<&'a str> {
        let board = self.case.board;
        let chips = board.each_chip().filter(|&(id, _)| id != self.id);
        let strangers = board.strangers.iter().map(|stranger| (&stranger.name, stranger.address));
        let mut others = chips.map(|(_, chip)| (&chip.name, chip.address())).chain(strangers);
        others.find(|&(_, own)| own == address).map(|(name, _)| name.as_str())
    }
}

fn absent(p: &mut Patient) {
    let is_held = p
        .chip
        .part()
        .control_pin()
        .is_some_and(|pin| pin == Pin::Reset && p.model.pin(pin) == Level::Low);
    if p.seen.presence == Presence::Absent && !is_held {
        let message = format!(
            "{} does not answer at {}. Check its supply, its address pins and the pull-ups, and scan the bus.",
            p.chip.name,
            p.chip.address()
        );
        p.report(Code::Absent, Vec::new(), message, Vec::new());
    }
}

fn wrong_part(p: &mut Patient) {
    let own = p.chip.part().name();
    let Some(sign) = p.sign_of_another_part() else { return };
    let message = format!(
        "The board has {} as a {own}, but the device at {} {sign}.",
        p.chip.name,
        p.chip.address()
    );
    p.report(Code::WrongPart, Vec::new(), message, Vec::new());
}

fn failed_self_test(p: &mut Patient) {
    let mut checks = p.case.self_test.into_iter().flat_map(|test| &test.checks);
    let failed = checks.find(|c| c.address == p.chip.address() && c.verdict == Verdict::Failed);
    // An absent chip or another part has its own finding.
    if let Some(check) = failed.filter(|_| p.codes().next().is_none()) {
        let message = format!("{} failed the self-test. {}", p.chip.name, check.message);
        p.report(Code::Unreliable, Vec::new(), message, Vec::new());
    }
}

fn lost_values(p: &mut Patient) {
    let lost = p.chip.part().registers().iter().filter_map(|&Register { address: reg, .. }| {
        Some((reg, p.seen.values.get(reg)?, p.seen.written.get(reg).and(p.seen.expected.get(reg))?))
    });
    let lost: Vec<_> = lost.collect();
    if let Some(&(reg, found, written)) = lost.first().filter(|_| p.codes().next().is_none()) {
        let message = format!(
            "{}'s {} reads 0x{found:02X}, though 0x{written:02X} was written. The chip has rebooted, is faulty, or has another master.",
            p.chip.name,
            p.name_of(reg)
        );
        let fix = lost.iter().map(|&(reg, _, written)| p.set(reg, Bits::ALL, written)).collect();
        p.report(Code::Unreliable, Vec::new(), message, fix);
    }
}

fn shared_address(p: &mut Patient) {
    let address = p.chip.address();
    let is_first =
        p.case.board.each_chip().all(|(id, chip)| id >= p.id || chip.address() != address);
    if let Some(other) = p.other_at(address).filter(|_| is_first) {
        let message = format!(
            "{} and {other} are both at {address}, so each takes the other's bytes. Strap one elsewhere.",
            p.chip.name
        );
        p.report(Code::AddressClash, Vec::new(), message, Vec::new());
    }
}

fn group_address(p: &mut Patient) {
    let subs = (1..).zip(mode1::SUB).map(|(n, bits)| (Role::SubCall(n), bits, "Sub Call"));
    let groups: Vec<(Role, Bits, &str)> =
        subs.chain([(Role::AllCall, mode1::ALLCALL, "All Call")]).collect();
    for (role, enable, kind) in groups {
        let Some(address) = p.value(role).map(Address::from_shifted) else { continue };
        let is_enabled = enable.is_set(p.model.stored(mode1::REG));
        // The other device's own bytes may have switched the group address off since.
        let has_clashed = p.incident(Code::AddressClash) == Some(&Incident::Clash(address));
        if let Some(other) = p.other_at(address).filter(|_| is_enabled || has_clashed) {
            let message = format!(
                "{}'s {kind} address is {address}, which is {other}'s, so it takes that device's bytes as its own. \
                 Switch {kind} off before {other} is first addressed.",
                p.chip.name
            );
            p.report(Code::AddressClash, Vec::new(), message, vec![p.set(mode1::REG, enable, 0)]);
        }
    }
}
