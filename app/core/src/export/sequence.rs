//! The order of the writes: modes, the wait, light, and last any group address that is in the way.

use std::ops::RangeInclusive;

use ledbench_chips::{Address, Register, Role, mode1};

use super::target::{Goal, Target};
use super::write::{Change, Write};

/// The addresses that I²C does not reserve.
pub(super) const ORDINARY_ADDRESSES: RangeInclusive<u8> = 0x08..=0x77;

/// The writes that reach `goal` from power-up.
pub(super) fn writes<'a>(goal: &'a Goal<'a>) -> Vec<Write<'a>> {
    let must_wait = goal.targets.iter().any(Target::wakes);
    let (mut before_wait, mut after_wait, mut overhearers) = (Vec::new(), Vec::new(), Vec::new());
    for target in &goal.targets {
        let overhears = goal.targets.iter().any(|other| could_overhear(target, other));
        let changes = target.registers().map(|register| {
            let to = if overhears {
                before_grouping(target, register)
            } else {
                target.value(register.address)
            };
            Change { register, from: register.power_up, to }
        });
        // In address order each selector comes after the duties and rates that it shows.
        let (early, late): (Vec<_>, Vec<_>) = changes.partition(|change| {
            let is_mode = matches!(change.register.role, Role::Mode1 | Role::Mode2);
            is_mode || target.has_modes() && !must_wait
        });
        before_wait.extend(Write::runs(target, &early));
        after_wait.extend(Write::runs(target, &late));
        overhearers.extend(overhears.then_some(target));
    }
    if let Some(last) = before_wait.last_mut() {
        last.then_wait = must_wait;
    }
    before_wait.into_iter().chain(after_wait).chain(join_groups(goal, overhearers)).collect()
}

/// Whether `target`, set up in address order, would at some time take `other`'s writes as its own.
fn could_overhear(target: &Target<'_>, other: &Target<'_>) -> bool {
    target.id != other.id
        && (target.answers(other.address()) || target.answers_halfway(other.address()))
}

/// What a register holds while its chip still has the group addresses of power-up. Those are
/// harmless, since no chip can sit at the one that is enabled.
fn before_grouping(target: &Target<'_>, register: &Register) -> u8 {
    let value = target.value(register.address);
    match register.role {
        Role::Mode1 => mode1::SLEEP.with(register.power_up, mode1::SLEEP.get(value)),
        Role::SubCall(_) | Role::AllCall => register.power_up,
        _ => value,
    }
}

/// Gives each chip its group addresses once no write is left that it would overhear.
fn join_groups<'a>(goal: &'a Goal<'a>, mut waiting: Vec<&'a Target<'a>>) -> Vec<Write<'a>> {
    let mut spares = spare_addresses(goal);
    let (mut writes, mut through_aliases) = (Vec::new(), Vec::new());
    while !waiting.is_empty() {
        let is_ready = |target: &&Target<'_>| {
            waiting.iter().all(|other| other.id == target.id || !target.answers(other.address()))
        };
        let ready = waiting.iter().position(is_ready);
        let target = waiting.remove(ready.unwrap_or(0));
        // Chips that answer at each other's addresses have no safe order, but one of them can
        // go last under an address that it has to itself.
        match ready.is_none().then(|| spares.next()) {
            None => writes.extend(grouping(target, None)),
            Some(Some(alias)) => {
                writes.extend(lend(target, alias));
                through_aliases.extend(grouping(target, Some(alias)));
            }
            Some(None) => {
                let reason = "no address is free, so it overhears writes that follow";
                writes.extend(grouping(target, None).map(|write| write.because(reason)));
            }
        }
    }
    writes.into_iter().chain(through_aliases).collect()
}

/// The addresses at which nothing on the board answers, at power-up or in the end.
fn spare_addresses<'a>(goal: &'a Goal<'a>) -> impl Iterator<Item = Address> + 'a {
    let strangers = goal.board.stranger_addresses();
    ORDINARY_ADDRESSES.rev().filter_map(|number| Address::new(number).ok()).filter(move |&spare| {
        spare != Address::ALL_CALL
            && !strangers.contains(&spare)
            && !goal.targets.iter().any(|target| target.answers(spare))
    })
}

/// Makes `alias` the chip's All Call address.
fn lend<'a>(target: &'a Target<'a>, alias: Address) -> Option<Write<'a>> {
    let register = target.registers().find(|register| register.role == Role::AllCall)?;
    let change = Change { register, from: register.power_up, to: alias.get() << 1 };
    let reason = "borrows an address that must be free, as others will answer at its own";
    Some(Write::spanning(target, &[change])?.because(reason))
}

/// The group addresses and MODE1 in one write, as auto-increment wraps from the one to the other.
fn grouping<'a>(target: &'a Target<'a>, alias: Option<Address>) -> Option<Write<'a>> {
    let addresses =
        target.registers().filter(|r| matches!(r.role, Role::SubCall(_) | Role::AllCall));
    let change = |register: &'static Register| {
        let from = match alias {
            Some(alias) if register.role == Role::AllCall => alias.get() << 1,
            _ => before_grouping(target, register),
        };
        Change { register, from, to: target.value(register.address) }
    };
    let changes: Vec<_> = addresses.chain(target.registers().take(1)).map(change).collect();
    let mut write = Write::spanning(target, &changes)?;
    write.alias = alias;
    Some(write.because(match alias {
        Some(_) => "its groups, through the borrowed address",
        None => "its groups come late, so that it overhears no other chip's writes",
    }))
}
