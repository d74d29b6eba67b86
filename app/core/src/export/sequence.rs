//! The order of the writes. On each channel of the multiplexers: modes, the wait, then light.
//! Group addresses that are in the way go off first, and come on last.

use std::ops::RangeInclusive;

use ledbench_chips::{Address, Register, RegisterFile, Role, Switch};

use super::target::{Goal, Target};
use super::write::{Change, Write};
use crate::master::{Map, Payload};

/// The addresses that I²C does not reserve.
pub(super) const ORDINARY_ADDRESSES: RangeInclusive<u8> = 0x08..=0x77;

/// The writes that reach `goal` from power-up.
pub(super) fn writes<'a>(goal: &'a Goal<'a>) -> Vec<Write<'a>> {
    // This order visits each channel once.
    let mut targets: Vec<_> = goal.targets.iter().collect();
    targets.sort_by_cached_key(|target| goal.layout.path(target.chip.behind));

    let (mut writes, mut main_changes, mut last_changes) = (Vec::new(), Vec::new(), Vec::new());
    for target in targets {
        let [first, main, last] = changes(goal, target);
        let reason = "All Call goes off first, as another chip is at that address";
        writes.extend(first.spanning(&group_registers(target)).map(|write| write.because(reason)));
        main_changes.push(main);
        last_changes.extend((last.from != last.to).then_some(last));
    }
    for neighbours in main_changes.chunk_by(|a, b| a.target.chip.behind == b.target.chip.behind) {
        writes.extend(wake_and_light(neighbours));
    }
    writes.extend(join_groups(goal, last_changes));
    with_selections(goal, writes)
}

/// A chip's way from power-up to its target: leaving the groups in which it would take another
/// chip's writes as its own, everything else, and joining its groups.
fn changes<'a>(goal: &Goal<'_>, target: &'a Target<'a>) -> [Change<'a>; 3] {
    let part = target.chip.part();
    let overhears = |file| goal.targets.iter().any(|other| target.overhears(&file, other));
    let power_up = RegisterFile::at_power_up(part);

    let mut alone = power_up;
    if let Some(write) = part.turning(Switch::AllCall, false).filter(|_| overhears(power_up)) {
        alone.apply(write);
    }
    // In address order, a group is switched on while its address is still that of power-up.
    let mut halfway = target.file;
    for (_, register) in part.group_calls() {
        halfway.set(register.address, register.power_up);
    }
    let mut lit = target.file;
    if overhears(target.file) || overhears(halfway) {
        lit = halfway;
        let switches = part.group_calls().map(|(switch, _)| switch);
        for write in switches.filter_map(|switch| part.turning(switch, alone.is_on(switch))) {
            lit.apply(write);
        }
    }
    let states = [(power_up, alone), (alone, lit), (lit, target.file)];
    states.map(|(from, to)| Change { target, from, to })
}

/// Sets up the chips on one channel, with one wait for all that wake.
fn wake_and_light<'a>(changes: &[Change<'a>]) -> Vec<Write<'a>> {
    let wait = changes.iter().filter_map(|change| change.target.wake_time()).max();
    let (mut writes, mut after_wait) = (Vec::new(), Vec::new());
    for change in changes {
        let stays_dark = wait.is_none() && change.to.is_on(Switch::Sleep);
        // In address order each selector comes after the duties and rates that it shows.
        let (early, late): (Vec<_>, Vec<_>) = change.target.registers().partition(|register| {
            stays_dark || register.role.holds_modes() || register.role == Role::CurrentGain
        });
        writes.extend(change.runs(&early));
        after_wait.extend(change.runs(&late));
    }
    if let Some(last) = writes.last_mut() {
        last.wait = wait;
    }
    writes.extend(after_wait);
    writes
}

/// Gives each chip its group addresses once no write is left that it would overhear.
fn join_groups<'a>(goal: &Goal<'_>, mut waiting: Vec<Change<'a>>) -> Vec<Write<'a>> {
    let mut spares = spare_addresses(goal);
    let (mut writes, mut through_aliases) = (Vec::new(), Vec::new());
    while !waiting.is_empty() {
        let is_ready = |change: &Change<'_>| {
            !waiting.iter().any(|other| change.target.overhears(&change.to, other.target))
        };
        let ready = waiting.iter().position(is_ready);
        let change = waiting.remove(ready.unwrap_or(0));
        let registers = group_registers(change.target);
        let write = |change: Change<'a>, reason| Some(change.spanning(&registers)?.because(reason));
        if ready.is_some() {
            let reason = "its groups come late, so that it overhears no other chip's writes";
            writes.extend(write(change, reason));
        } else if let Some((alias, lent)) = borrow(&mut spares, change.from) {
            // Chips that answer at each other's addresses have no safe order, but one of them can
            // go last under an address that it has to itself.
            let reason = "borrows an address that must be free, as others will answer at its own";
            writes.extend(write(Change { to: lent, ..change }, reason));
            let reason = "its groups, through the borrowed address";
            if let Some(mut last) = write(Change { from: lent, ..change }, reason) {
                (last.is_aliased, last.to.address) = (true, alias);
                through_aliases.push(last);
            }
        } else {
            writes.extend(write(change, "no address is free, so it overhears writes that follow"));
        }
    }
    writes.into_iter().chain(through_aliases).collect()
}

/// The group addresses and then the register of their switches, to which auto-increment wraps.
fn group_registers(target: &Target<'_>) -> Vec<&'static Register> {
    let part = target.chip.part();
    let switches = part.switch(Switch::AllCall).map(|(register, _)| register);
    part.group_calls().map(|(_, register)| register).chain(switches).collect()
}

/// The addresses at which nothing on the board answers, at power-up or in the end, highest first.
fn spare_addresses(goal: &Goal<'_>) -> Vec<Address> {
    let mut taken: Vec<_> = goal.layout.devices().map(|(address, _)| address).collect();
    for part in goal.board.chips.iter().map(|chip| chip.part()) {
        taken.extend(part.all_call_address());
        taken.extend(part.reset_call().map(|(address, _)| address));
    }
    taken.extend(goal.targets.iter().flat_map(|target| target.file.group_addresses()));
    let ordinary = ORDINARY_ADDRESSES.rev().filter_map(|number| Address::new(number).ok());
    ordinary.filter(|address| !taken.contains(address)).collect()
}

/// Takes the first of `spares` that the chip can have as its All Call address. Returns it, and
/// `file` as it is once the chip answers there.
fn borrow(spares: &mut Vec<Address>, mut file: RegisterFile) -> Option<(Address, RegisterFile)> {
    let reg = file.part().find(Role::AllCall)?;
    file.apply(file.part().turning(Switch::AllCall, true)?);
    for (index, &spare) in spares.iter().enumerate() {
        file.set(reg, spare.get() << 1);
        if file.address_in(reg) == spare {
            return Some((spares.remove(index), file));
        }
    }
    None
}

/// Puts before each write the selections that it needs. None is taken for granted at the start.
fn with_selections<'a>(goal: &Goal<'a>, writes: Vec<Write<'a>>) -> Vec<Write<'a>> {
    let (mut all, mut map) = (Vec::new(), Map::new(goal.layout.clone()));
    for write in writes {
        let way = map.go_to(write.to, Payload::Data);
        for (id, selection) in way.selections {
            all.extend(goal.board.mux(id).map(|mux| Write::selection(id, mux, selection)));
        }
        all.push(write);
    }
    all
}
