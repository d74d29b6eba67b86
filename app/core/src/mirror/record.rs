//! Mistakes that only the traffic shows, kept for the doctor.

use std::collections::{BTreeMap, BTreeSet};

use ledbench_backends::Message;
use ledbench_chips::{Address, ChipId, Part, Reg};

use super::pile::{Meaning, Piles};
use crate::mirror::Code;

/// Something that one chip was sent, or answered.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Incident {
    /// It answered this address along with a device that owns it.
    Clash(Address),
    /// This went to it too soon after waking.
    EarlyAccess(Reg),
    ReservedControl(u8),
    ReservedValue(Reg, u8),
    /// An auto-increment read began at an input register.
    ReadFromInput,
    /// It refused a control byte that its part takes.
    RefusedControl(u8),
    /// It read a value that its part cannot hold.
    Impossible(Reg, u8),
    /// A message for it went out while a multiplexer kept it off the bus.
    MuxClosed(Miss),
}

/// How a message missed a chip behind a multiplexer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Miss {
    /// Its channel had not been selected.
    Closed,
    /// The same, for an address with no data: a scan, or all that a capture shows of a NACK.
    AddressAlone,
    /// The selection had been sent, but not the STOP that puts it in force.
    BeforeStop,
}

impl Incident {
    fn code(&self) -> Code {
        match self {
            Self::Clash(_) => Code::AddressClash,
            Self::EarlyAccess(_) => Code::WakeDelay,
            Self::ReservedControl(_) | Self::ReservedValue(..) | Self::ReadFromInput => {
                Code::ReservedBits
            }
            Self::RefusedControl(_) | Self::Impossible(..) => Code::WrongPart,
            Self::MuxClosed(_) => Code::MuxClosed,
        }
    }
}

/// What the traffic has shown of one chip.
#[derive(Debug, Clone, Default)]
pub(crate) struct ChipRecord {
    /// The first incident of each kind.
    pub(crate) incidents: BTreeMap<Code, Incident>,
    pub(crate) piles: Piles,
    /// The parts that it behaved like when it was last identified.
    pub(crate) identity: Option<Vec<&'static Part>>,
    /// The first writes that a multiplexer kept from it, where they can be for no other chip.
    pub(crate) cut_off: Vec<Vec<u8>>,
    /// The control byte that it was last sent.
    pub(super) control: Option<u8>,
}

/// What the traffic has shown to be wrong.
#[derive(Debug, Clone, Default)]
pub(crate) struct Record {
    chips: BTreeMap<ChipId, ChipRecord>,
    /// The addresses that nothing answered.
    pub(crate) unanswered: BTreeSet<Address>,
    /// The first messages to them that were more than an address.
    pub(crate) missed: Vec<Message>,
    /// The first attempt at a reset that these chips do not take, unless a right one followed.
    pub(crate) wrong_reset: Option<Message>,
}

impl Record {
    pub(crate) fn chip(&self, id: ChipId) -> Option<&ChipRecord> {
        self.chips.get(&id)
    }

    pub(crate) fn chip_mut(&mut self, id: ChipId) -> &mut ChipRecord {
        self.chips.entry(id).or_default()
    }

    pub(super) fn note(&mut self, id: ChipId, incident: Incident) {
        self.chip_mut(id).incidents.entry(incident.code()).or_insert(incident);
    }

    /// Takes back an incident that later traffic has explained.
    pub(super) fn retract(&mut self, id: ChipId, incident: &Incident) {
        if let Some(chip) = self.chips.get_mut(&id) {
            chip.incidents.retain(|_, own| own != incident);
        }
    }

    /// The record of `chips` alone. Each one's id is its place in `chips`.
    pub(super) fn copy_of(&self, chips: &[ChipId]) -> Self {
        let places = chips.iter().enumerate();
        let own = places.filter_map(|(place, &id)| Some((ChipId(place), self.chip(id)?.clone())));
        Self {
            chips: own.collect(),
            unanswered: self.unanswered.clone(),
            missed: self.missed.clone(),
            wrong_reset: self.wrong_reset.clone(),
        }
    }

    /// Follows a change of ids.
    pub(super) fn follow(&mut self, origins: &[Option<ChipId>]) {
        let mut old = std::mem::take(&mut self.chips);
        for (place, origin) in origins.iter().enumerate() {
            if let Some(chip) = origin.and_then(|id| old.remove(&id)) {
                let kept = ChipRecord { identity: None, control: None, ..chip };
                self.chips.insert(ChipId(place), kept);
            }
        }
    }

    /// Forgets one kind of fault, or all.
    pub(crate) fn forget(&mut self, code: Option<Code>) {
        let is_meant = |other| code.is_none_or(|code| code == other);
        for chip in self.chips.values_mut() {
            chip.incidents.retain(|&other, _| !is_meant(other));
            chip.cut_off.retain(|_| !is_meant(Code::MuxClosed));
            chip.piles.forget(|meaning| match meaning {
                Meaning::OneValue(..) => is_meant(Code::ExtraByte),
                Meaning::Run => is_meant(Code::NoAutoIncrement),
            });
        }
        self.wrong_reset.take_if(|_| is_meant(Code::WrongReset));
        if is_meant(Code::EightBitAddress) {
            self.unanswered.clear();
            self.missed.clear();
        }
    }

    pub(crate) fn set_identities(&mut self, identities: BTreeMap<ChipId, Vec<&'static Part>>) {
        for chip in self.chips.values_mut() {
            chip.identity = None;
        }
        for (id, parts) in identities {
            self.chip_mut(id).identity = Some(parts);
        }
    }

    /// Forgets the missed writes that `data` at `address` makes up for.
    pub(super) fn forget_resent(&mut self, address: Address, data: &[u8]) {
        for wrong in address.shifted_forms() {
            let count = self.missed.len();
            self.missed.retain(|missed| {
                !matches!(missed, Message::Write { address, data: own } if *address == wrong && own == data)
            });
            if self.missed.len() < count && self.missed.iter().all(|m| m.address() != wrong) {
                self.unanswered.remove(&wrong);
            }
        }
    }
}
