//! Which addresses answer, and which of those are only a chip's second name.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use ledbench_backends::{Acks, Capabilities, Status, Transfer, Trouble};
use ledbench_chips::{Address, Part, Socket};

use super::build::branch_of;
use super::groups::{self, Groups};
use super::identify::{self, Behaviour};
use super::mux::{self, Listener, MuxSearch};
use super::{Device, Examination, Hop, Kind, Probe};
use crate::board::Board;
use crate::capture::{AddressMap, ScanAnswer};
use crate::guess::evidence;

/// Slow adapters scan in pieces, so that progress shows.
const SLOW_BATCH: usize = 8;
/// The addresses that I²C does not reserve.
const ORDINARY: RangeInclusive<u8> = 0x08..=0x77;

/// Which addresses a scan tries.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Reach {
    /// Those that I²C does not reserve, and the software reset.
    #[default]
    Ordinary,
    /// All but the general call.
    All,
}

impl Reach {
    fn addresses(self, is_by_reading: bool) -> Vec<Address> {
        let range = match self {
            Self::Ordinary => ORDINARY,
            Self::All => 0x01..=0x7F,
        };
        let is_tried = |address: &Address| match *address {
            // It answers only a write.
            reset if is_reserved_reset(reset) => !is_by_reading,
            other => range.contains(&other.get()),
        };
        Address::all().filter(is_tried).collect()
    }
}

/// The result of a scan.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scan {
    /// In order of address. Those behind multiplexers follow, channel by channel.
    pub devices: Vec<Device>,
    /// Whether it was cancelled before its end.
    pub is_partial: bool,
    pub(super) has_looked_behind: bool,
    is_recorded: bool,
    /// Whether each address was read from, or may have been.
    is_by_reading: bool,
    reach: Reach,
    tried: BTreeSet<Address>,
}

impl Scan {
    /// The scan that another tool made.
    pub(crate) fn recorded(map: &AddressMap, board: &Board) -> Self {
        let is_tried = |number| map.keys().any(|address| address.get() == number);
        let reach = if is_tried(0x7F) { Reach::All } else { Reach::Ordinary };
        let device = |(&address, &answer)| {
            let kind = if is_reserved_reset(address) { Kind::Reset } else { Kind::Device };
            let mut device = Device::new(address, kind, reach);
            device.refusal =
                (answer == ScanAnswer::Held).then(|| "A kernel driver holds it.".into());
            (answer != ScanAnswer::Silent).then_some(device)
        };
        let (devices, tried) =
            (map.iter().filter_map(device).collect(), map.keys().copied().collect());
        // Nothing says whether the tool wrote or read.
        let (is_recorded, is_by_reading) = (true, true);
        let mut scan =
            Self { devices, reach, tried, is_recorded, is_by_reading, ..Self::default() };
        scan.explain(board, &Groups::default());
        scan
    }

    fn explain(&mut self, board: &Board, groups: &Groups) {
        let may_be_group = |&address: &Address| {
            evidence::parts_grouped_at(address).any(|part| self.may_hold(part))
        };
        let suspects = self.devices.iter().map(|own| own.address).filter(may_be_group).collect();
        groups.explain(&mut self.devices, board, &suspects);
    }

    /// Whether a chip of `part` that was not identified may be on the bus.
    fn may_hold(&self, part: &Part) -> bool {
        let answers = |address| self.devices.iter().any(|device| device.address == address);
        // Such a chip answers its software reset, which takes a write to see.
        let may_reset = part.reset_call().is_some_and(|(reset, _)| {
            answers(reset) || self.is_by_reading || !self.has_tried(reset)
        });
        let mut places = Address::all().filter(|&address| part.can_sit_at(address));
        may_reset && places.any(|address| answers(address) || !self.has_tried(address))
    }
}

#[doc(hidden)]
impl Scan {
    /// Whether it comes from a transcript.
    pub fn is_recorded(&self) -> bool {
        self.is_recorded
    }

    /// What it may have missed, if the adapter had to read from each address.
    pub fn caveat(&self) -> Option<&'static str> {
        (self.is_by_reading && !self.is_recorded).then_some(
            "This adapter is not known to try an address alone, so the scan read one byte from \
             each. That misses software resets, and any device that answers only writes.",
        )
    }

    /// The examination that identifies the devices at the same addresses.
    pub fn identifying(&self) -> Examination {
        match self.reach {
            Reach::Ordinary => Examination::ScanAndIdentify,
            Reach::All => Examination::ScanAllAndIdentify,
        }
    }

    /// Whether it got as far as trying `address`.
    pub fn has_tried(&self, address: Address) -> bool {
        self.tried.contains(&address)
    }

    /// The examination that looks behind the multiplexers, if it found one and has not done so.
    pub fn looking_behind(&self) -> Option<Examination> {
        let examination = match self.reach {
            Reach::Ordinary => Examination::ScanBehind,
            Reach::All => Examination::ScanAllBehind,
        };
        let has_mux = self.devices.iter().any(|device| device.mux.is_some());
        (has_mux && !self.has_looked_behind).then_some(examination)
    }

    /// Whether it has looked behind each multiplexer.
    pub fn has_looked_behind(&self) -> bool {
        self.has_looked_behind
    }

    /// The name that `board` has for `device`.
    pub fn name_on<'a>(&self, board: &'a Board, device: &Device) -> Option<&'a str> {
        let at_address = || board.devices().filter(|&(_, address, _)| address == device.address);
        let place = branch_of(device, board);
        let exact = at_address().find(|&(.., behind)| Some(behind) == place);
        // Through a channel that is joined, a device seems to be on the master's own wires.
        let is_in_front = |own: &Device| own.address == device.address && own.behind.is_empty();
        let seeming = at_address().find(|(.., behind)| {
            !self.has_looked_behind || behind.is_none() && !self.devices.iter().any(is_in_front)
        });
        exact.or(seeming).map(|(name, ..)| name)
    }
}

/// What is between the master and one stretch of the bus.
#[derive(Debug, Clone, Default)]
pub(super) struct Upstream {
    /// The channels that lead to the stretch.
    pub(super) path: Vec<Hop>,
    /// The addresses that answer without it.
    pub(super) taken: BTreeSet<Address>,
    listeners: Vec<Listener>,
}

/// An empty write can upset an EEPROM, so its usual addresses are read.
fn knock(address: Address, limits: &Capabilities) -> Transfer {
    match address.get() {
        0x30..=0x37 | 0x50..=0x5F => Transfer::read(address, 1),
        _ => limits.probe(address),
    }
}

fn is_reset_call(address: Address) -> bool {
    evidence::parts_reset_at(address).next().is_some()
}

/// Whether `address` is a software reset that no device can have as its own.
fn is_reserved_reset(address: Address) -> bool {
    is_reset_call(address) && !ORDINARY.contains(&address.get())
}

/// Sends no data byte.
pub(super) fn plain(probe: &mut Probe, board: &Board, reach: Reach) -> Result<Scan, Trouble> {
    let mut scan = find(probe, reach)?;
    scan.explain(board, &Groups::default());
    Ok(scan)
}

/// Scans and identifies what answers beyond `front`. Also returns the front of what is behind that.
pub(super) fn identified(
    probe: &mut Probe,
    board: &Board,
    reach: Reach,
    front: &Upstream,
) -> Result<(Scan, Upstream), Trouble> {
    let mut scan = find(probe, reach)?;
    scan.devices.retain(|device| !front.taken.contains(&device.address));
    for device in &mut scan.devices {
        device.behind.clone_from(&front.path);
    }
    let mut groups = Groups::default();
    groups.listeners.clone_from(&front.listeners);
    identify_all(probe, board, &mut scan.devices, &mut groups)?;
    scan.explain(board, &groups);
    scan.is_partial = probe.progress.is_cancelled();
    let mut taken = front.taken.clone();
    taken.extend(scan.devices.iter().map(|device| device.address));
    Ok((scan, Upstream { path: front.path.clone(), taken, listeners: groups.listeners }))
}

pub(super) fn find(probe: &mut Probe, reach: Reach) -> Result<Scan, Trouble> {
    let is_by_reading = probe.limits.probes_by_reading();
    let addresses = reach.addresses(is_by_reading);
    let is_slow = probe.limits.holds_clock || probe.limits.acks == Acks::ReadsOnly;
    let (mut devices, mut tried, mut done) = (Vec::new(), BTreeSet::new(), 0);
    while done < addresses.len() && !probe.progress.is_cancelled() {
        let next =
            addresses[done..].iter().copied().take(if is_slow { SLOW_BATCH } else { usize::MAX });
        let (outcomes, trouble) =
            probe.run(&next.clone().map(|a| knock(a, probe.limits)).collect::<Vec<_>>());
        done += outcomes.len();
        tried.extend(next.clone().take(outcomes.len()));
        let answered = next.zip(outcomes).filter(|(_, outcome)| outcome.status == Status::Acked);
        devices.extend(answered.map(|(address, _)| Device::new(address, Kind::Device, reach)));
        match (trouble, addresses.get(done)) {
            (Some(Trouble::Unsupported(why)), Some(&address)) => {
                if !is_reserved_reset(address) {
                    let mut device = Device::new(address, Kind::Device, reach);
                    device.refusal = Some(why);
                    devices.push(device);
                }
                done += 1;
            }
            (Some(trouble), _) => return Err(trouble),
            (None, _) => {}
        }
        probe.progress.set_share(done as f32 / addresses.len() as f32);
    }
    if !is_by_reading {
        mark_resets(probe, &mut devices)?;
    }
    let is_partial = probe.progress.is_cancelled();
    Ok(Scan { devices, is_partial, reach, tried, is_by_reading, ..Scan::default() })
}

/// A device answers a read too, and a software reset does not. One batch asks them all.
fn mark_resets(probe: &mut Probe, devices: &mut [Device]) -> Result<(), Trouble> {
    let may_be_reset = |device: &Device| device.refusal.is_none() && is_reset_call(device.address);
    let in_doubt = devices.iter().filter(|device| may_be_reset(device));
    let in_doubt = in_doubt.map(|device| device.address).filter(|&a| !is_reserved_reset(a));
    let readable = probe.answering_reads(in_doubt)?;
    for device in devices {
        if may_be_reset(device) && !readable.contains(&device.address) {
            device.kind = Kind::Reset;
        }
    }
    Ok(())
}

fn identify_all(
    probe: &mut Probe,
    board: &Board,
    devices: &mut [Device],
    groups: &mut Groups,
) -> Result<(), Trouble> {
    let count = devices.len() as f32;
    // The usual resets and group addresses come last, so that a chip which claims one spares it any
    // control byte.
    let mut in_order: Vec<_> = devices.iter_mut().collect();
    in_order.sort_by_key(|&&mut Device { address, .. }| {
        let is_group = evidence::parts_grouped_at(address).next().is_some();
        (evidence::is_all_call(address), is_reset_call(address), is_group)
    });
    for (index, device) in in_order.into_iter().enumerate() {
        if device.kind == Kind::Device && device.refusal.is_none() && !probe.progress.is_cancelled()
        {
            probe.progress.set_share(index as f32 / count);
            identify_one(probe, board, device, groups)?;
        }
    }
    Ok(())
}

fn identify_one(
    probe: &mut Probe,
    board: &Board,
    device: &mut Device,
    groups: &mut Groups,
) -> Result<(), Trouble> {
    let address = device.address;
    match mux::look_at(probe, address, &groups.listeners)? {
        MuxSearch::Found(mut found) => {
            // The board knows what the bus cannot tell.
            let named = || board.muxes.iter().filter(|mux| mux.socket.address == address);
            found.candidates.sort_by_key(|&part| named().all(|mux| mux.socket.part != part));
            (device.mux, device.candidates) = (Some(found), Some(Vec::new()));
            device.is_shared = groups.contains(address);
            return Ok(());
        }
        MuxSearch::Hidden => device.is_shared = true,
        MuxSearch::NoMux => {}
    }
    if device.is_shared || groups.contains(address) || groups.resets.contains(&address) {
        return Ok(());
    }
    let mut parts = Vec::new();
    match identify::behaviour_at(probe, address)? {
        Behaviour::Like(alike) => parts = alike,
        Behaviour::Unmodelled(relative) => {
            groups.learn_unmodelled(probe, address, relative)?;
            device.unmodelled = Some(relative);
        }
        Behaviour::Mixture => groups.add_mixture(board, address),
        Behaviour::Untold => return Ok(()),
    }
    if let Some(part) = parts.iter().find(|part| groups::has_groups(part)) {
        groups.learn(probe, board, Socket::new(part, address))?;
    }
    device.candidates = Some(parts);
    Ok(())
}
