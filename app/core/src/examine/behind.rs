//! Scanning behind each multiplexer, one channel at a time.

use std::collections::{BTreeMap, BTreeSet};

use ledbench_backends::{Transfer, Trouble};
use ledbench_chips::{Address, MuxPart, Reg};

use super::scan::{self, Reach, Upstream};
use super::{Device, Hop, Kind, Probe, Scan, mux};
use crate::board::Board;
use crate::guess::evidence;

/// The addresses that appear under each selection that was tried.
type Sightings = BTreeMap<u8, BTreeSet<Address>>;

/// Scans and identifies the bus and every channel. Each selection is put back, whatever happens.
pub(super) fn scan(probe: &mut Probe, board: &Board, reach: Reach) -> Result<Scan, Trouble> {
    let mut scan = Explorer { board, reach }.explore(probe, &Upstream::default())?;
    // Chips on many channels answer one group address or reset.
    let mut listed = BTreeSet::new();
    scan.devices.retain(|own| own.kind == Kind::Device || listed.insert(own.address));
    scan.has_looked_behind = true;
    scan.is_partial = probe.progress.is_cancelled();
    Ok(scan)
}

struct Explorer<'a> {
    board: &'a Board,
    reach: Reach,
}

impl Explorer<'_> {
    /// The devices on one stretch of the bus, and then those behind its multiplexers.
    fn explore(&self, probe: &mut Probe, front: &Upstream) -> Result<Scan, Trouble> {
        let (as_found, _) = scan::identified(probe, self.board, self.reach, front)?;
        if probe.progress.is_cancelled() || as_found.devices.iter().all(|own| own.mux.is_none()) {
            return Ok(as_found);
        }
        let mut closed = Vec::new();
        let mut scan = close_all(probe, &as_found.devices, &mut closed)
            .and_then(|()| self.explore_closed(probe, front));
        // In this order, each is reached as it was when it was closed.
        for &(address, selection) in closed.iter().rev() {
            let restored = mux::put_back(probe, address, selection);
            scan = scan.and_then(|scan| restored.map(|()| scan));
        }
        let mut scan = scan?;
        for device in &mut scan.devices {
            let before = closed.iter().find(|&&(address, _)| address == device.address);
            if let (Some(mux), Some(&(_, selection))) = (&mut device.mux, before) {
                mux.selection = selection;
            }
        }
        Ok(scan)
    }

    /// Like [`Explorer::explore`], once every multiplexer on the stretch is closed.
    fn explore_closed(&self, probe: &mut Probe, front: &Upstream) -> Result<Scan, Trouble> {
        let (mut scan, here) = scan::identified(probe, self.board, self.reach, front)?;
        let mut further = Vec::new();
        for device in &mut scan.devices {
            let (address, Some(found)) = (device.address, &mut device.mux) else { continue };
            let sightings = self.try_selections(probe, address, &mut found.candidates, &here)?;
            tell_by_pointers(probe, address, &mut found.candidates, &sightings)?;
            let Some(part) = found.candidates.first() else { continue };
            for channel in part.channels() {
                let selection = part.selecting(channel);
                let is_in_use = sightings.get(&selection).is_some_and(|seen| !seen.is_empty());
                if is_in_use
                    && !probe.progress.is_cancelled()
                    && mux::select(probe, address, selection)?
                {
                    let mut front = here.clone();
                    front.path.push(Hop { mux: address, channel });
                    further.extend(self.explore(probe, &front)?.devices);
                }
            }
            mux::select(probe, address, MuxPart::CLOSED)?;
        }
        scan.devices.extend(further);
        Ok(scan)
    }

    /// Tries the selections of each of `candidates`, and keeps those that explain what appears.
    fn try_selections(
        &self,
        probe: &mut Probe,
        address: Address,
        candidates: &mut Vec<&'static MuxPart>,
        here: &Upstream,
    ) -> Result<Sightings, Trouble> {
        let mut sightings = Sightings::new();
        while !probe.progress.is_cancelled() {
            let mut selections =
                candidates.iter().flat_map(|part| part.channels().map(|own| part.selecting(own)));
            let Some(selection) = selections.find(|own| !sightings.contains_key(own)) else {
                break;
            };
            mux::select(probe, address, selection)?;
            let found = scan::find(probe, self.reach)?.devices;
            let appeared =
                found.iter().map(|own| own.address).filter(|own| !here.taken.contains(own));
            sightings.insert(selection, appeared.collect());
            // A device that answers only now and then fits no part.
            if candidates.iter().any(|part| explains(part, &sightings)) {
                candidates.retain(|part| explains(part, &sightings));
            }
        }
        Ok(sightings)
    }
}

/// One device on a channel that has a bit of its own shows the same addresses as a device on every
/// channel of a part that numbers its channels. Keeps the `candidates` that have the count right.
fn tell_by_pointers(
    probe: &mut Probe,
    mux: Address,
    candidates: &mut Vec<&'static MuxPart>,
    sightings: &Sightings,
) -> Result<(), Trouble> {
    for part in candidates.clone() {
        let pair = [part.selecting(0), part.selecting(1)];
        let shares_a_channel = |part: &&MuxPart| {
            part.channels().any(|channel| pair.iter().all(|&own| part.joins(own, channel)))
        };
        let [Some(first), Some(second)] = pair.map(|own| sightings.get(&own)) else { continue };
        let has_pointer = |&&address: &&Address| {
            mux::parts_at(address).next().is_none()
                && evidence::parts_reset_at(address).next().is_none()
        };
        if let Some(&device) = first.intersection(second).find(has_pointer)
            && candidates.contains(&part)
            && candidates.iter().any(shares_a_channel)
            && let Some(is_one) = is_one_device(probe, mux, pair, device)?
        {
            candidates.retain(|own| shares_a_channel(own) == is_one);
        }
    }
    Ok(())
}

/// Whether moving the pointer of `device` under the second selection moves it under the first.
/// It is `None` if the registers do not show where the pointer is.
fn is_one_device(
    probe: &mut Probe,
    mux: Address,
    [first, second]: [u8; 2],
    device: Address,
) -> Result<Option<bool>, Trouble> {
    mux::select(probe, mux, first)?;
    // Every part has these registers. The lowest come last, since an input may blink.
    let (moved, others) = (Reg::new(5), (0..5).rev().map(Reg::new));
    let Some(moved_value) = probe.read_one(device, moved)? else { return Ok(None) };
    for reg in others {
        if probe.read_one(device, reg)?.is_some_and(|value| value != moved_value) {
            mux::select(probe, mux, second)?;
            probe.write(device, &[moved.get()])?;
            mux::select(probe, mux, first)?;
            return Ok(probe.insist(&Transfer::read(device, 1))?.map(|read| read == [moved_value]));
        }
    }
    Ok(None)
}

/// Closes each multiplexer among `devices`, and notes in `closed` the selections to put back. One
/// that is behind another may be cut off before its turn, and then keeps its selection.
fn close_all(
    probe: &mut Probe,
    devices: &[Device],
    closed: &mut Vec<(Address, u8)>,
) -> Result<(), Trouble> {
    for device in devices {
        let Some(found) = &device.mux else { continue };
        let is_closed = mux::select(probe, device.address, MuxPart::CLOSED);
        if !matches!(is_closed, Ok(false)) {
            closed.push((device.address, found.selection));
        }
        is_closed?;
    }
    Ok(())
}

/// Whether each selection shows just what is on the channels that it joins on `part`, as far as
/// those have been tried alone.
fn explains(part: &MuxPart, sightings: &Sightings) -> bool {
    sightings.iter().all(|(&selection, seen)| {
        let joined = part.channels().filter(|&channel| part.joins(selection, channel));
        let alone: Option<Vec<_>> = joined.map(|own| sightings.get(&part.selecting(own))).collect();
        alone.is_none_or(|alone| {
            alone.into_iter().flatten().copied().collect::<BTreeSet<_>>() == *seen
        })
    })
}
