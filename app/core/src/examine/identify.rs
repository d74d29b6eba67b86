//! Telling a part from how its pointer moves, whatever its registers hold. Nothing is stored.

use std::collections::BTreeMap;

use ledbench_backends::{Transfer, Trouble};
use ledbench_chips::{Address, ChipId, Family, Part, Role, Selector, mode1};

use super::Probe;
use crate::board::Board;

/// Two auto-increment modes, in both of which the last register leads on to MODE1.
const MODES: [u8; 2] = [0x80, 0xA0];
/// Two laps of the longer PCA953x, within what every adapter can read at once.
const LAP_BYTES: usize = 29;

/// How a device answered.
pub(super) struct Behaviour {
    /// The parts that it behaves like, one for each name.
    pub(super) parts: Vec<&'static Part>,
    /// Whether it has a MODE1 but the size of no part, as when several sizes answer together.
    pub(super) is_mixture: bool,
}

pub(super) fn each_chip(
    probe: &mut Probe,
    board: &Board,
) -> Result<BTreeMap<ChipId, Vec<&'static Part>>, Trouble> {
    let mut identities = BTreeMap::new();
    for (id, chip) in board.each_chip().take_while(|_| !probe.progress.is_cancelled()) {
        probe.progress.set_share(id.0 as f32 / board.chips.len() as f32);
        let is_present = probe.insist(&Transfer::read(chip.address(), 1))?.is_some();
        if let Some(parts) =
            is_present.then(|| parts_at(probe, chip.address())).transpose()?.flatten()
        {
            identities.insert(id, parts);
        }
    }
    Ok(identities)
}

/// The parts that the device at `address` behaves like, one for each name. It is `None` if the
/// adapter cannot read enough at once to tell.
pub(super) fn parts_at(
    probe: &mut Probe,
    address: Address,
) -> Result<Option<Vec<&'static Part>>, Trouble> {
    Ok(behaviour_at(probe, address)?.map(|behaviour| behaviour.parts))
}

/// Like [`parts_at`], with all that was learnt.
pub(super) fn behaviour_at(
    probe: &mut Probe,
    address: Address,
) -> Result<Option<Behaviour>, Trouble> {
    if probe.limits.longest_message < LAP_BYTES {
        return Ok(None);
    }
    let mut parts: Vec<_> = Part::all().iter().collect();
    parts.dedup_by_key(|part| part.name());
    let of_family = |family| parts.iter().copied().filter(move |part| part.family() == family);

    // A stranger gets as few bytes as it takes to rule it out.
    let has_mode = echoes_mode(probe, address, 0, 1)?;
    if has_mode {
        let mut by_size: Vec<_> = of_family(Family::PerChannel).collect();
        by_size.sort_by_key(|part| part.registers().len());
        for part in by_size {
            let count = part.registers().len();
            if echoes_mode(probe, address, count as u8 - 1, 2)? {
                let alike = of_family(Family::PerChannel).filter(|p| p.registers().len() == count);
                return Ok(Some(Behaviour { parts: alike.collect(), is_mixture: false }));
            }
        }
    }
    let mut found = Vec::new();
    for part in of_family(Family::SharedGenerators).filter(|part| part.can_sit_at(address)) {
        found.extend(laps_like(probe, address, part)?.then_some(part));
    }
    Ok(Some(Behaviour { is_mixture: has_mode && found.is_empty(), parts: found }))
}

/// Whether the last of `count` bytes from `first` on is MODE1. Only MODE1 changes with the
/// control byte, so no stored value can pass for it.
fn echoes_mode(
    probe: &mut Probe,
    address: Address,
    first: u8,
    count: usize,
) -> Result<bool, Trouble> {
    for mode in MODES {
        let last = probe.read(address, mode | first, count)?.and_then(|mut bytes| bytes.pop());
        if last.is_none_or(|byte| byte & mode1::AI.mask() != mode) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether a long read goes round the registers of `part`, with inputs that agree with them.
fn laps_like(probe: &mut Probe, address: Address, part: &Part) -> Result<bool, Trouble> {
    let registers = part.registers();
    let Some(first) = registers.iter().find(|register| register.writable != 0) else {
        return Ok(false);
    };
    let Some(bytes) = probe.read(address, part.auto_increment_from(first.address), LAP_BYTES)?
    else {
        return Ok(false);
    };
    let laps = || registers.iter().cycle().skip(first.address.index()).zip(bytes.iter().copied());
    let held =
        |reg| laps().find(|(register, _)| register.address == reg).map_or(0, |(_, byte)| byte);
    let is_driven_low = |channel| {
        let (reg, bits) = part.selector_bits(channel);
        part.selector(bits.get(held(reg))) == Selector::On
    };
    let is_consistent = laps().all(|(register, byte)| match register.role {
        Role::Input(_) => {
            let free =
                register.fields.iter().filter(|field| !field.channel.is_some_and(is_driven_low));
            byte & !free.fold(0, |mask, field| mask | field.bits.mask()) == 0
        }
        _ => byte == held(register.address),
    });
    // Many devices give one byte for ever, and no PCA953x with free inputs does.
    if !is_consistent || bytes.iter().all(|&byte| byte == bytes[0]) {
        return Ok(false);
    }
    // Without auto-increment the pointer stays on the last register.
    let last = registers[registers.len() - 1].address;
    Ok(probe.read(address, last.get(), 2)? == Some(vec![held(last); 2]))
}
