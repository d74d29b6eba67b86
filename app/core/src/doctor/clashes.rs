//! Whether the chip, and each multiplexer on the way to it, has its addresses to itself.

use ledbench_chips::{Address, Branch, Switch};

use super::{Code, Patient, Subject};
use crate::mirror::Incident;

pub(super) fn check(patient: &mut Patient) {
    shared_address(patient);
    shared_mux_address(patient);
    group_address(patient);
    reset_address(patient);
}

impl<'a> Patient<'a> {
    /// The names of the devices at `address` that no selection keeps apart from `branch`, in the
    /// board's order.
    fn devices_at(
        &self,
        address: Address,
        branch: Option<Branch>,
    ) -> impl Iterator<Item = &'a str> + use<'a> {
        let layout = self.case.layout();
        self.case.board.devices().filter_map(move |(name, own, behind)| {
            (own == address && layout.are_in_line(behind, branch)).then_some(name)
        })
    }

    /// The name of another device on this chip's wires that has `address` as its own.
    fn other_at(&self, address: Address) -> Option<&'a str> {
        self.devices_at(address, self.chip.behind).find(|&name| name != self.chip.name)
    }

    fn report_shared(&mut self, name: &str, other: &str, address: Address) {
        let message = format!(
            "{name} and {other} are both at {address}, so each takes the other's bytes. Strap one elsewhere."
        );
        self.report(Code::AddressClash, Vec::new(), message, None).subject =
            Subject::Address(address);
    }
}

fn shared_address(p: &mut Patient) {
    let chip = p.chip;
    let mut names = p.devices_at(chip.address(), chip.behind);
    // The earliest chip of those that clash tells of it.
    if names.next() == Some(&chip.name)
        && let Some(other) = names.next()
    {
        p.report_shared(&chip.name, other, chip.address());
    }
}

fn shared_mux_address(p: &mut Patient) {
    for mux in p.own_muxes() {
        // A chip at that address tells of the clash itself.
        let is_other = |name: &&str| *name != mux.name && p.case.board.chip_named(name).is_none();
        if let Some(other) = p.devices_at(mux.socket.address, mux.socket.behind).find(is_other) {
            p.report_shared(&mux.name, other, mux.socket.address);
        }
    }
}

fn group_address(p: &mut Patient) {
    for (switch, register) in p.chip.part().group_calls() {
        let address = p.model.registers().address_in(register.address);
        // The other device's own bytes may have switched the group address off since.
        let has_clashed = p.incident(Code::AddressClash) == Some(&Incident::Clash(address));
        let other = if has_clashed {
            // A switch can join channels that are otherwise apart.
            let mut anywhere = p.devices_at(address, None);
            p.other_at(address).or_else(|| anywhere.find(|&name| name != p.chip.name))
        } else {
            p.other_at(address).filter(|_| p.is_on(switch))
        };
        if let Some(other) = other {
            let kind = if switch == Switch::AllCall { "All Call" } else { "Sub Call" };
            let message = format!(
                "{}'s {kind} address is {address}, which is {other}'s, so it takes that device's bytes as its own. \
                 Switch {kind} off at start-up, before {other} is used.",
                p.chip.name
            );
            p.report(Code::AddressClash, Vec::new(), message, p.turn(switch, false)).subject =
                Subject::Register(register.address);
        }
    }
}

fn reset_address(p: &mut Patient) {
    if let Some((address, _)) = p.chip.part().reset_call()
        && let Some(other) = p.other_at(address)
    {
        let message = format!(
            "{}'s reset address is {address}, which is {other}'s, so a write to either may reach both. \
             It cannot be switched off: strap {other} elsewhere.",
            p.chip.name
        );
        p.report(Code::AddressClash, Vec::new(), message, None).subject = Subject::Address(address);
    }
}
