//! Telling a part from how its pointer moves, whatever its registers hold. Nothing is stored.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use ledbench_backends::{Transfer, Trouble};
use ledbench_chips::{Address, ChipId, Part, Reg, Register, Role, Socket, Unmodelled};

use super::Probe;
use super::mux::{self, MuxSearch};
use crate::guess::evidence;
use crate::master::{Device, Map, Payload, Router};
use crate::registers::Values;

/// Two auto-increment modes, in both of which the last register leads on to the first.
const MODES: [u8; 2] = [0x80, 0xA0];
/// Two laps of a part with shared generators, within what every adapter can read at once.
pub(super) const LAP_BYTES: usize = 29;

/// How a device answered.
pub(super) enum Behaviour {
    /// Like each of these parts, likeliest first. There are none for another kind of device.
    Like(Vec<&'static Part>),
    /// Like a relative that has no model.
    Unmodelled(&'static Unmodelled),
    /// It echoes control bytes but has the size of no part, as when several sizes answer together.
    Mixture,
    /// The adapter cannot read enough at once to tell.
    Untold,
}

pub(super) fn each_chip(
    probe: &mut Probe,
    map: Map,
) -> Result<BTreeMap<ChipId, Vec<&'static Part>>, Trouble> {
    let count = map.layout().chips.len();
    Router::visit(probe, map, mux::selection, |router, probe| {
        let mut identities = BTreeMap::new();
        for id in (0..count).map(ChipId).take_while(|_| !probe.progress.is_cancelled()) {
            probe.progress.set_share(id.0 as f32 / count as f32);
            if let Some(chip) = router.map().target(Device::Chip(id))
                && router.reach(probe, chip, Payload::OneByte)?.is_none()
            {
                identities.extend(parts_like(probe, chip.address)?.map(|parts| (id, parts)));
            }
        }
        Ok(identities)
    })
}

/// The parts that the device at `address` behaves like, if one answers and that can be told.
fn parts_like(probe: &mut Probe, address: Address) -> Result<Option<Vec<&'static Part>>, Trouble> {
    if probe.insist(&Transfer::read(address, 1))?.is_none() {
        return Ok(None);
    }
    if !matches!(mux::look_at(probe, address, &[])?, MuxSearch::NoMux) {
        return Ok(Some(Vec::new()));
    }
    Ok(match behaviour_at(probe, address)? {
        Behaviour::Like(parts) => Some(parts),
        Behaviour::Unmodelled(_) | Behaviour::Mixture => Some(Vec::new()),
        Behaviour::Untold => None,
    })
}

/// How the device at `address` behaves. It must be known not to be a multiplexer.
pub(super) fn behaviour_at(probe: &mut Probe, address: Address) -> Result<Behaviour, Trouble> {
    if probe.limits.longest_message < LAP_BYTES {
        return Ok(Behaviour::Untold);
    }
    // A stranger gets as few bytes as it takes to rule it out.
    let mut echoing: Vec<_> = Part::all().iter().filter(|part| echo_bits(part) != 0).collect();
    let echo = echoing.iter().fold(u8::MAX, |bits, part| bits & echo_bits(part));
    let has_echo = echoes(probe, address, echo, Reg::new(0), 1)?;
    let mut found = Vec::new();
    if has_echo {
        echoing = of_its_size(probe, address, echo, echoing)?;
        // At a group address, no part can sit.
        if echoing.iter().any(|part| part.can_sit_at(address)) {
            echoing.retain(|part| part.can_sit_at(address));
        }
        if let Some(&first) = echoing.first() {
            let values = probe.read_all(&Socket::new(first, address))?.unwrap_or_default();
            found.extend(echoing.into_iter().map(|part| (part, evidence::weight(part, &values))));
        }
    }
    if found.is_empty() {
        for part in Part::all().iter().filter(|own| own.has_inputs() && own.can_sit_at(address)) {
            found.extend(lap_weight(probe, address, part)?.map(|weight| (part, Some(weight))));
        }
    }
    if found.is_empty() {
        match unmodelled_at(probe, address)? {
            Some(relative) => return Ok(Behaviour::Unmodelled(relative)),
            None if has_echo => return Ok(Behaviour::Mixture),
            None => {}
        }
    }
    found.dedup_by_key(|(part, _)| part.name());
    found.sort_by_key(|&(_, weight)| Reverse(weight));
    Ok(Behaviour::Like(found.into_iter().map(|(part, _)| part).collect()))
}

/// The bits of the first register that echo the control byte.
fn echo_bits(part: &Part) -> u8 {
    part.registers().first().map_or(0, |register| register.echo_bits())
}

/// The register after which auto-increment wraps round.
fn last_in_lap(part: &Part) -> Reg {
    let mut regs = part.registers().iter().map(|register| register.address);
    regs.rfind(|&reg| part.next_register(reg).is_some()).unwrap_or(Reg::new(0))
}

/// The first register that auto-increment does not reach.
fn beyond_lap(part: &Part) -> Option<Reg> {
    part.register(Reg::new(last_in_lap(part).get() + 1)).map(|register| register.address)
}

/// Those of `parts` that have as many registers as the device at `address`.
fn of_its_size(
    probe: &mut Probe,
    address: Address,
    echo: u8,
    mut parts: Vec<&'static Part>,
) -> Result<Vec<&'static Part>, Trouble> {
    let mut lasts: Vec<_> = parts.iter().map(|part| last_in_lap(part)).collect();
    lasts.sort();
    lasts.dedup();
    for last in lasts {
        if echoes(probe, address, echo, last, 2)? {
            parts.retain(|part| last_in_lap(part) == last);
            if let Some(extra) = parts.iter().find_map(|part| beyond_lap(part)) {
                let has_extra = has_register(probe, address, extra)?;
                parts.retain(|part| beyond_lap(part).is_some() == has_extra);
            }
            return Ok(parts);
        }
    }
    Ok(Vec::new())
}

/// Whether the last of `count` bytes from `first` on echoes the control byte in the bits of `echo`.
/// No stored value can pass for that.
fn echoes(
    probe: &mut Probe,
    address: Address,
    echo: u8,
    first: Reg,
    count: usize,
) -> Result<bool, Trouble> {
    for mode in MODES {
        let last =
            probe.read(address, mode | first.get(), count)?.and_then(|mut bytes| bytes.pop());
        if last.is_none_or(|byte| byte & echo != mode) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether the pointer moves to `reg`. An adapter may not report that it was refused, but then the
/// pointer stays on the echo, which differs between the modes.
fn has_register(probe: &mut Probe, address: Address, reg: Reg) -> Result<bool, Trouble> {
    let mut answers = Vec::new();
    for mode in MODES {
        probe.write(address, &[mode])?;
        let Some(answer) = probe.read_one(address, reg)? else { return Ok(false) };
        answers.push(answer);
    }
    Ok(answers[0] == answers[1])
}

/// How well the values suit `part`, if a long read goes round its registers, with inputs that agree
/// with them.
fn lap_weight(probe: &mut Probe, address: Address, part: &Part) -> Result<Option<i64>, Trouble> {
    let registers = part.registers();
    let Some(first) = registers.iter().find(|register| register.writable != 0) else {
        return Ok(None);
    };
    let Some(bytes) = probe.read(address, part.auto_increment_from(first.address), LAP_BYTES)?
    else {
        return Ok(None);
    };
    let laps = || registers.iter().cycle().skip(first.address.index()).zip(bytes.iter().copied());
    let is_input = |register: &Register| matches!(register.role, Role::Input(_));
    let mut values = Values::default();
    for (register, byte) in laps() {
        let before = values.get(register.address);
        if byte & register.unused_bits() != 0
            || !is_input(register) && before.is_some_and(|own| own != byte)
        {
            return Ok(None);
        }
        // A pin may blink. One that is held low never reads high.
        values.set(register.address, Some(byte | before.unwrap_or(0)));
    }
    // Many devices give one byte for ever.
    let is_flat = bytes.iter().all(|&byte| byte == bytes[0]);
    let Some(weight) = evidence::weight(part, &values).filter(|_| !is_flat) else {
        return Ok(None);
    };
    // Without auto-increment the pointer stays on the last register.
    let last = last_in_lap(part);
    let twice = values.get(last).map(|value| vec![value; 2]);
    Ok((probe.read(address, last.get(), 2)? == twice).then_some(weight))
}

fn unmodelled_at(
    probe: &mut Probe,
    address: Address,
) -> Result<Option<&'static Unmodelled>, Trouble> {
    'relatives: for relative in Unmodelled::ALL.iter().filter(|own| own.sign.is_some()) {
        for (reg, value) in evidence::sign_of(relative) {
            if probe.read_one(address, reg)? != Some(value) {
                continue 'relatives;
            }
        }
        return Ok(Some(relative));
    }
    Ok(None)
}
