//! Telling a multiplexer from an LED driver, and leaving its selection as it was.

use ledbench_backends::{Transfer, Trouble};
use ledbench_chips::{Address, MuxPart, Reg};

use super::Probe;
use super::identify::LAP_BYTES;
use crate::master::{Look, Map, Target};

/// A selection that is also the control byte which makes an LED driver step through its registers.
const STEPPING: u8 = 0x80;

/// A device that behaves like a multiplexer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FoundMux {
    /// The parts that it could be, likeliest first.
    pub candidates: Vec<&'static MuxPart>,
    /// The selection that it had, and has again.
    pub selection: u8,
}

/// An LED driver that may answer at a multiplexer's address too.
#[derive(Debug, Clone)]
pub(super) struct Listener {
    pub(super) address: Address,
    /// The group addresses that it answers.
    pub(super) groups: Vec<Address>,
    /// Registers, each with bits that are known to be set.
    pub(super) values: Vec<(Reg, u8)>,
}

/// Whether there is a multiplexer at an address.
pub(super) enum MuxSearch {
    Found(FoundMux),
    NoMux,
    /// Something answers beside the listeners, but they hide a bit of its selection. So that could
    /// not be put back, and nothing was written.
    Hidden,
}

pub(super) fn parts_at(address: Address) -> impl Iterator<Item = &'static MuxPart> {
    MuxPart::all().iter().filter(move |part| part.can_sit_at(address))
}

/// Looks for a multiplexer at `address`. It starts with plain reads, since any byte that is
/// written to one is a selection.
pub(super) fn look_at(
    probe: &mut Probe,
    address: Address,
    listeners: &[Listener],
) -> Result<MuxSearch, Trouble> {
    if parts_at(address).next().is_none() {
        return Ok(MuxSearch::NoMux);
    }
    let listeners: Vec<_> = listeners.iter().filter(|own| own.groups.contains(&address)).collect();
    let selection = if listeners.is_empty() {
        let count = LAP_BYTES.min(probe.limits.longest_message);
        let Some(bytes) = probe.insist(&Transfer::read(address, count))? else {
            return Ok(MuxSearch::NoMux);
        };
        bits_in(&bytes)
    } else {
        match read_past(probe, address, &listeners)? {
            (bits, visible) if bits == visible => return Ok(MuxSearch::NoMux),
            (bits, u8::MAX) => bits,
            _ => return Ok(MuxSearch::Hidden),
        }
    };

    let candidates = echoing_parts(probe, address);
    let restored = put_back(probe, address, selection);
    let mut candidates = candidates?;
    if candidates.is_empty() {
        return Ok(MuxSearch::NoMux);
    }
    restored?;
    candidates.sort_by_key(|part| selection == MuxPart::CLOSED || part.power_up() != selection);
    Ok(MuxSearch::Found(FoundMux { candidates, selection }))
}

/// The selection of a multiplexer of the board. At All Call the board's chips answer too, and a bit
/// that is set in no register of one of them cannot be seen.
pub(super) fn selection(probe: &mut Probe, map: &Map, mux: Target) -> Result<Look, Trouble> {
    let (address, layout) = (mux.address, map.layout());
    let Some(&[plain]) = probe.insist(&Transfer::read(address, 1))?.as_deref() else {
        return Ok(Look::Silent);
    };
    let mut sockets: Vec<_> = layout.chips.iter().map(|&(socket, _)| socket).collect();
    sockets.retain(|socket| socket.part.all_call_address() == Some(address));
    sockets.sort_by_key(|socket| socket.address);
    sockets.dedup_by_key(|socket| socket.address);
    // Whatever is joined gets the control bytes, and only an LED driver takes them well.
    let others = layout.devices().skip(layout.chips.len());
    let others: Vec<_> = others.map(|(address, _)| address).collect();
    if sockets.iter().any(|socket| others.contains(&socket.address)) {
        return Ok(Look::Unclear);
    }

    let mut listeners = Vec::new();
    for socket in sockets {
        let Some(values) = probe.read_all(&socket)? else { continue };
        let groups: Vec<_> = values.to_file(socket.part).group_addresses().collect();
        if groups.contains(&address) {
            let regs = socket.part.registers().iter().map(|register| register.address);
            let values = regs.filter_map(|reg| Some((reg, values.get(reg)?))).collect();
            listeners.push(Listener { address: socket.address, groups, values });
        }
    }
    if listeners.is_empty() {
        return Ok(Look::Selection(plain));
    }
    let (bits, visible) = read_past(probe, address, &listeners.iter().collect::<Vec<_>>())?;
    Ok(if plain | visible == u8::MAX { Look::Selection(plain | bits) } else { Look::Unclear })
}

/// Writes a selection. Returns whether it was acknowledged.
pub(super) fn select(probe: &mut Probe, address: Address, selection: u8) -> Result<bool, Trouble> {
    Ok(probe.insist(&Transfer::write(address, [selection]))?.is_some())
}

/// Like [`select`], for the selection that a multiplexer had. It tries again after trouble, and
/// a refusal is trouble too.
pub(super) fn put_back(probe: &mut Probe, address: Address, selection: u8) -> Result<(), Trouble> {
    if select(probe, address, selection).or_else(|_| select(probe, address, selection))? {
        return Ok(());
    }
    Err(Probe::refused_back(address, selection))
}

/// The bits that are set in any of `bytes`. A driver that answers too can only clear bits.
fn bits_in(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |bits, byte| bits | byte)
}

/// Reads `address` one bit at a time, with each listener pointing at a register in which that bit
/// is set. Returns the bits that read 1, and the bits that could be tried.
fn read_past(
    probe: &mut Probe,
    address: Address,
    listeners: &[&Listener],
) -> Result<(u8, u8), Trouble> {
    let (mut bits, mut visible) = (0, 0);
    for bit in (0..8).map(|number| 1 << number) {
        let pointer = |own: &&Listener| {
            let &(reg, _) = own.values.iter().find(|&&(_, value)| value & bit != 0)?;
            Some((own.address, reg))
        };
        let Some(pointers) = listeners.iter().map(pointer).collect::<Option<Vec<_>>>() else {
            continue;
        };
        for (own, reg) in pointers {
            probe.write(own, &[reg.get()])?;
        }
        if let Some(bytes) = probe.insist(&Transfer::read(address, 1))? {
            bits |= bits_in(&bytes) & bit;
            visible |= bit;
        }
    }
    Ok((bits, visible))
}

/// The parts that give back selections as the device at `address` does. This changes its selection.
fn echoing_parts(probe: &mut Probe, address: Address) -> Result<Vec<&'static MuxPart>, Trouble> {
    // The other bits may report interrupts.
    let stored = parts_at(address).fold(u8::MAX, |bits, part| part.read_back(bits));
    let count = LAP_BYTES.min(probe.limits.longest_message);
    let mut echo = |selection: u8| -> Result<Option<u8>, Trouble> {
        // The second write also reaches the drivers that the first one has joined.
        if !select(probe, address, selection)? {
            return Ok(None);
        }
        let bits = probe.read(address, selection, count)?.map(|bytes| bits_in(&bytes));
        Ok(bits.filter(|bits| bits & stored & !selection == 0))
    };
    let Some(at_rest) = echo(MuxPart::CLOSED)? else { return Ok(Vec::new()) };
    let Some(stepping) = echo(STEPPING)? else { return Ok(Vec::new()) };
    for selection in (0..8).map(|bit| 1 << bit).filter(|bit| bit & stored != 0) {
        match echo(selection)? {
            None => break,
            Some(bits) if bits & selection == 0 => {}
            Some(_) => {
                let kept = stepping & !at_rest & STEPPING;
                // No sheet says what a bit reads that selects nothing.
                let is_free = |part: &MuxPart| {
                    kept == 0 && part.channels().all(|own| !part.joins(STEPPING, own))
                };
                let mut parts: Vec<_> = parts_at(address)
                    .filter(|part| part.read_back(STEPPING) == kept || is_free(part))
                    .collect();
                parts.sort_by_key(|part| part.read_back(STEPPING) != kept);
                return Ok(parts);
            }
        }
    }
    Ok(Vec::new())
}
