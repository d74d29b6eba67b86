//! Which addresses answer, and which of those are only a chip's second name.

use std::collections::{BTreeMap, BTreeSet};

use ledbench_backends::{Acks, Status, Transfer, Trouble};
use ledbench_chips::{Address, Family, Part, Role, Socket};

use super::{Probe, identify};
use crate::board::{Board, BoardChip, Stranger};

/// Slow adapters scan in pieces, so that progress shows.
const SLOW_BATCH: usize = 8;

/// What answers at an address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A device whose own address it is.
    Device,
    /// Every chip that has All Call enabled.
    AllCall,
    /// Chips that have it as an enabled Sub Call address.
    SubCall,
    /// The software reset of the PCA9633, PCA9634 and PCA9622.
    Reset,
}

impl Kind {
    /// Its name in JSON.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Device => "device",
            Self::AllCall => "all-call",
            Self::SubCall => "sub-call",
            Self::Reset => "reset",
        }
    }
}

/// An address that answers.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// Where.
    pub address: Address,
    /// What answers there.
    pub kind: Kind,
    /// The parts that it behaves like, if it was identified.
    pub candidates: Option<Vec<&'static Part>>,
    /// Why the adapter would not address it, as when a kernel driver holds it.
    pub refusal: Option<String>,
}

/// The result of a scan.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scan {
    /// In order of address.
    pub devices: Vec<Device>,
    /// Whether it was cancelled before its end.
    pub is_partial: bool,
}

impl Device {
    /// What it is, in a sentence.
    pub fn description(&self) -> String {
        let names = |parts: &[&Part]| {
            parts.iter().map(|part| part.name()).collect::<Vec<_>>().join(" or a ")
        };
        match (self.kind, self.candidates.as_deref(), &self.refusal) {
            (.., Some(refusal)) => refusal.clone(),
            (Kind::Reset, ..) => {
                "Not a device: the software reset of every PCA963x and PCA9622.".into()
            }
            (Kind::AllCall, ..) => {
                "Not a device: All Call, which every PCA963x and PCA9622 answers.".into()
            }
            (Kind::SubCall, ..) => "Not a device: a Sub Call address of some of the chips.".into(),
            (_, Some([]), _) if self.address.get() == 0x30 => {
                "None of these LED drivers. A Grove RGB LCD of version 5 has another chip here."
                    .into()
            }
            (_, Some([]), _) => "None of these LED drivers.".into(),
            (_, Some(parts @ [_]), _) => format!("Behaves like a {}.", names(parts)),
            (_, Some(parts), _) => {
                format!("Behaves like a {}; nothing tells them apart.", names(parts))
            }
            (_, None, _) => "A device, not identified.".into(),
        }
    }
}

impl Scan {
    /// `board`, with every identified device that it lacks. A chip that turned out to be another
    /// of our parts becomes that part, and keeps all that the board says of the channels it has.
    pub fn added_to(&self, mut board: Board) -> Board {
        for &Device { address, kind, ref candidates, .. } in &self.devices {
            let Some(candidates) = candidates.as_deref() else { continue };
            if kind != Kind::Device || board.stranger_addresses().contains(&address) {
                continue;
            }
            let part = candidates.iter().find(|part| part.can_sit_at(address));
            let known = board.each_chip().find(|(_, chip)| chip.address() == address);
            match (known.map(|(id, chip)| (id, chip.part().name())), part) {
                (Some((id, old)), Some(part)) if candidates.iter().all(|p| p.name() != old) => {
                    board.change_part(id, part);
                }
                (Some(_), _) => {}
                (None, Some(part)) => board
                    .chips
                    .push(BoardChip::new(board.spare_chip_name(), Socket::new(part, address))),
                (None, None) => {
                    board.strangers.push(Stranger { name: board.spare_chip_name(), address })
                }
            }
        }
        board
    }
}

/// An empty write can upset an EEPROM, so its usual addresses are read.
fn knock(address: Address, acks: Acks) -> Transfer {
    match address.get() {
        0x30..=0x37 | 0x50..=0x5F => Transfer::read(address, 1),
        _ if acks == Acks::ReadsOnly => Transfer::read(address, 1),
        _ => Transfer::write(address, []),
    }
}

pub(super) fn scan(probe: &mut Probe, board: &Board, identifies: bool) -> Result<Scan, Trouble> {
    let mut devices = find(probe)?;
    let groups = if identifies { identify_all(probe, &mut devices)? } else { BTreeMap::new() };

    // Unidentified, 0x70 beside another address is most likely All Call.
    let has_company =
        devices.iter().any(|d| d.kind == Kind::Device && d.address != Address::ALL_CALL);
    let has_reset =
        devices.iter().any(|d| d.kind == Kind::Reset) || probe.limits.acks == Acks::ReadsOnly;
    let is_all_call_likely =
        has_company && has_reset && !board.stranger_addresses().contains(&Address::ALL_CALL);
    for device in devices.iter_mut().filter(|device| device.refusal.is_none()) {
        if let Some(&kind) = groups.get(&device.address) {
            let is_stranger = board.stranger_addresses().contains(&device.address);
            (device.kind, device.candidates) =
                (if is_stranger { Kind::Device } else { kind }, None);
        } else if !identifies && device.address == Address::ALL_CALL && is_all_call_likely {
            device.kind = Kind::AllCall;
        }
    }
    Ok(Scan { devices, is_partial: probe.progress.is_cancelled() })
}

fn find(probe: &mut Probe) -> Result<Vec<Device>, Trouble> {
    let acks = probe.limits.acks;
    let is_scanned = |address: &Address| match address.get() {
        0x03 => acks != Acks::ReadsOnly,
        other => (0x08..=0x77).contains(&other),
    };
    let addresses: Vec<_> = Address::all().filter(is_scanned).collect();
    let is_slow = probe.limits.holds_clock || acks == Acks::ReadsOnly;
    let (mut devices, mut done) = (Vec::new(), 0);
    while done < addresses.len() && !probe.progress.is_cancelled() {
        let next =
            addresses[done..].iter().copied().take(if is_slow { SLOW_BATCH } else { usize::MAX });
        let (outcomes, trouble) =
            probe.run(&next.clone().map(|a| knock(a, acks)).collect::<Vec<_>>());
        done += outcomes.len();
        let device = |address, refusal| {
            let kind = if address == Address::SOFTWARE_RESET { Kind::Reset } else { Kind::Device };
            Device { address, kind, candidates: None, refusal }
        };
        let answered = next.zip(outcomes).filter(|(_, outcome)| outcome.status == Status::Acked);
        devices.extend(answered.map(|(address, _)| device(address, None)));
        match (trouble, addresses.get(done)) {
            (Some(Trouble::Unsupported(why)), Some(&address)) => {
                devices.extend(
                    (address != Address::SOFTWARE_RESET).then(|| device(address, Some(why))),
                );
                done += 1;
            }
            (Some(trouble), _) => return Err(trouble),
            (None, _) => {}
        }
        probe.progress.set_share(done as f32 / addresses.len() as f32);
    }
    Ok(devices)
}

/// Returns the group addresses that the identified chips have enabled.
fn identify_all(
    probe: &mut Probe,
    devices: &mut [Device],
) -> Result<BTreeMap<Address, Kind>, Trouble> {
    let mut groups = BTreeMap::new();
    let count = devices.len() as f32;
    // In this order the usual group addresses come last, and so are spared any control byte.
    for (index, device) in devices.iter_mut().enumerate() {
        let is_open = device.kind == Kind::Device && device.refusal.is_none();
        if !is_open || groups.contains_key(&device.address) || probe.progress.is_cancelled() {
            continue;
        }
        probe.progress.set_share(index as f32 / count);
        device.candidates = identify::parts_at(probe, device.address)?;
        let Some(part) =
            device.candidates.iter().flatten().find(|p| p.family() == Family::PerChannel)
        else {
            continue;
        };
        let socket = Socket::new(part, device.address);
        let Some(model) = probe.read_all(&socket)?.map(|values| values.to_chip(socket)) else {
            continue;
        };
        let own: BTreeSet<_> = model.group_addresses().collect();
        // A chip that is met at one of its group addresses is met again at its own.
        if !own.contains(&device.address) {
            let all_call =
                part.find(Role::AllCall).map(|reg| Address::from_shifted(model.stored(reg)));
            let kind =
                |address| if Some(address) == all_call { Kind::AllCall } else { Kind::SubCall };
            groups.extend(own.into_iter().map(|address| (address, kind(address))));
        }
    }
    Ok(groups)
}
