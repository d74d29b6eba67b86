//! Whether the chip is there, and is what the board says.

use ledbench_chips::{Level, Pin, Register};

use super::{Code, Patient};
use crate::examine::Verdict;
use crate::mirror::{Incident, Presence};

pub(super) fn check(patient: &mut Patient) {
    absent(patient);
    wrong_part(patient);
    failed_self_test(patient);
    lost_values(patient);
}

impl Patient<'_> {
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
}

fn absent(p: &mut Patient) {
    let is_held = p
        .chip
        .part()
        .control_pin()
        .is_some_and(|pin| pin == Pin::Reset && p.model.pin(pin) == Level::Low);
    if p.seen.presence == Presence::Absent && !is_held {
        let behind = p.chip.behind.map(|own| format!(" behind {}", p.case.board.branch_name(own)));
        let behind = behind.unwrap_or_default();
        let message = format!(
            "{} does not answer at {}{behind}. Check its supply, its address pins and the pull-ups, and scan the bus.",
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
    let failed = checks.find(|c| c.chip == p.chip.name && c.verdict == Verdict::Failed);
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
        let fix: Vec<_> = lost.iter().map(|&(reg, _, written)| p.set(reg, written)).collect();
        p.report(Code::Unreliable, Vec::new(), message, fix);
    }
}
