//! Which addresses answer, and which of those are only a chip's second name.

use std::collections::BTreeSet;

use ledbench_backends::{Acks, Status, Transfer, Trouble};
use ledbench_chips::{Address, Part, Socket};

use super::groups::{self, Groups, Owner};
use super::{Examination, Probe, identify};
use crate::board::{Board, BoardChip, Stranger};

/// Slow adapters scan in pieces, so that progress shows.
const SLOW_BATCH: usize = 8;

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
    fn addresses(self, acks: Acks) -> Vec<Address> {
        let range = match self {
            Self::Ordinary => 0x08..=0x77,
            Self::All => 0x01..=0x7F,
        };
        let is_tried = |address: &Address| match *address {
            // It answers only a write.
            Address::SOFTWARE_RESET => acks != Acks::ReadsOnly,
            other => range.contains(&other.get()),
        };
        Address::all().filter(is_tried).collect()
    }
}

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
    pub(super) owner: Owner,
    /// Whether its kind is only the likeliest one.
    pub(super) is_guess: bool,
    /// That of the scan that found it.
    reach: Reach,
}

/// The result of a scan.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scan {
    /// In order of address.
    pub devices: Vec<Device>,
    /// Whether it was cancelled before its end.
    pub is_partial: bool,
    reach: Reach,
    tried: BTreeSet<Address>,
}

impl Device {
    /// What it is, in a sentence. If it belongs to a chip that was not found, what to do next.
    pub fn description(&self) -> String {
        let role = match self.kind {
            Kind::AllCall => "the All Call address",
            Kind::Reset => "the software reset",
            Kind::SubCall | Kind::Device => "a Sub Call address",
        };
        let what = match (self.owner, self.kind) {
            (Owner::Found, _) => return self.identity(),
            (_, Kind::Device) => {
                format!("A device, not identified, or {role} of a chip not yet found.")
            }
            (_, Kind::SubCall) if self.is_guess => format!(
                "Several chips answer together: an address clash, or {role} of a chip not yet found."
            ),
            (Owner::Unsure, _) => format!(
                "Probably {role} of an unidentified device here, or else of a chip not yet found."
            ),
            (Owner::Missing, _) if self.is_guess => {
                format!("Probably {role} of a chip not yet found.")
            }
            (Owner::Missing, _) => format!("Not a device: {role} of a chip not yet found."),
        };
        let next_step = match (self.reach, self.owner) {
            (Reach::Ordinary, Owner::Missing) => {
                "The chip may be at a reserved address: scan all addresses (scan --all)."
            }
            (Reach::Ordinary, _) => {
                "To tell, identify the devices, or scan all addresses (scan --all)."
            }
            (Reach::All, Owner::Missing) => {
                "Check the chip's address pins: they may float, or give 0x00, 0x03 or one of its \
                 group addresses."
            }
            (Reach::All, _) => "To tell, identify the devices.",
        };
        format!("{what} {next_step}")
    }

    /// Whether it is a group address of a chip that the scan did not find.
    #[doc(hidden)]
    pub fn is_of_a_missing_chip(&self) -> bool {
        self.owner == Owner::Missing
    }

    fn identity(&self) -> String {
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
    /// The examination that identifies the devices at the same addresses.
    #[doc(hidden)]
    pub fn identifying(&self) -> Examination {
        match self.reach {
            Reach::Ordinary => Examination::ScanAndIdentify,
            Reach::All => Examination::ScanAllAndIdentify,
        }
    }

    /// Whether it got as far as trying `address`.
    #[doc(hidden)]
    pub fn has_tried(&self, address: Address) -> bool {
        self.tried.contains(&address)
    }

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

pub(super) fn scan(
    probe: &mut Probe,
    board: &Board,
    reach: Reach,
    identifies: bool,
) -> Result<Scan, Trouble> {
    let mut scan = find(probe, reach)?;
    let groups = match identifies {
        true => identify_all(probe, board, &mut scan.devices)?,
        false => Groups::default(),
    };
    // Every chip that has group addresses answers the software reset.
    let may_have_groups = !scan.has_tried(Address::SOFTWARE_RESET)
        || scan.devices.iter().any(|device| device.kind == Kind::Reset);
    groups.explain(&mut scan.devices, board, may_have_groups);
    scan.is_partial = probe.progress.is_cancelled();
    Ok(scan)
}

fn find(probe: &mut Probe, reach: Reach) -> Result<Scan, Trouble> {
    let acks = probe.limits.acks;
    let addresses = reach.addresses(acks);
    let is_slow = probe.limits.holds_clock || acks == Acks::ReadsOnly;
    let (mut devices, mut tried, mut done) = (Vec::new(), BTreeSet::new(), 0);
    while done < addresses.len() && !probe.progress.is_cancelled() {
        let next =
            addresses[done..].iter().copied().take(if is_slow { SLOW_BATCH } else { usize::MAX });
        let (outcomes, trouble) =
            probe.run(&next.clone().map(|a| knock(a, acks)).collect::<Vec<_>>());
        done += outcomes.len();
        tried.extend(next.clone().take(outcomes.len()));
        let device = |address, refusal| {
            let kind = if address == Address::SOFTWARE_RESET { Kind::Reset } else { Kind::Device };
            let (owner, is_guess) = (Owner::Found, false);
            Device { address, kind, candidates: None, refusal, owner, is_guess, reach }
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
    Ok(Scan { devices, is_partial: false, reach, tried })
}

fn identify_all(
    probe: &mut Probe,
    board: &Board,
    devices: &mut [Device],
) -> Result<Groups, Trouble> {
    let mut groups = Groups::default();
    let count = devices.len() as f32;
    // The usual group addresses come last, so that a chip which claims one spares it any control
    // byte.
    let mut in_order: Vec<_> = devices.iter_mut().collect();
    in_order.sort_by_key(|d| (groups::is_usual(d.address), d.address == Address::ALL_CALL));
    for (index, device) in in_order.into_iter().enumerate() {
        let is_open = device.kind == Kind::Device && device.refusal.is_none();
        if !is_open || groups.contains(device.address) || probe.progress.is_cancelled() {
            continue;
        }
        probe.progress.set_share(index as f32 / count);
        let Some(behaviour) = identify::behaviour_at(probe, device.address)? else { continue };
        if let Some(part) = behaviour.parts.iter().find(|part| groups::has_groups(part)) {
            groups.learn(probe, board, Socket::new(part, device.address))?;
        } else if behaviour.is_mixture {
            groups.add_mixture(board, device.address);
        }
        device.candidates = Some(behaviour.parts);
    }
    Ok(groups)
}
