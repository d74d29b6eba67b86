//! Mistakes that only the traffic shows, kept for the doctor.

use std::collections::{BTreeMap, BTreeSet};

use ledbench_backends::Message;
use ledbench_chips::{
    Address, ChipId, Direction, Family, Part, RESET_SEQUENCE, Reg, Role, Selector, WAKE_TIME, mode1,
};

use super::{Access, Mirror};
use crate::doctor::Code;

const GENERAL_CALL_RESET: u8 = 0x06;
const MOST_MISSED_KEPT: usize = 32;

/// Something that one chip was sent, or answered.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Incident {
    /// It answered this address along with a device that owns it.
    Clash(Address),
    /// These bytes, from the control byte on, all went to this one register.
    NoAutoIncrement(Reg, Vec<u8>),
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
}

impl Incident {
    pub(crate) fn code(&self) -> Code {
        match self {
            Self::Clash(_) => Code::AddressClash,
            Self::NoAutoIncrement(..) => Code::NoAutoIncrement,
            Self::EarlyAccess(_) => Code::WakeDelay,
            Self::ReservedControl(_) | Self::ReservedValue(..) | Self::ReadFromInput => {
                Code::ReservedBits
            }
            Self::RefusedControl(_) | Self::Impossible(..) => Code::WrongPart,
        }
    }
}

/// What the traffic has shown to be wrong.
#[derive(Debug, Clone, Default)]
pub(crate) struct Record {
    /// The first incident of each kind for each chip.
    pub(crate) incidents: BTreeMap<(ChipId, Code), Incident>,
    /// The addresses that nothing answered.
    pub(crate) unanswered: BTreeSet<Address>,
    /// The first messages to them that were more than an address.
    pub(crate) missed: Vec<Message>,
    /// The first attempt at a reset that these chips do not take.
    pub(crate) wrong_reset: Option<Message>,
    /// The parts that each chip behaved like when it was last identified.
    pub(crate) identities: BTreeMap<ChipId, Vec<&'static Part>>,
    /// The control byte that each chip was last sent.
    controls: BTreeMap<ChipId, u8>,
}

impl Record {
    fn note(&mut self, chip: ChipId, incident: Incident) {
        self.incidents.entry((chip, incident.code())).or_insert(incident);
    }

    /// Follows a change of ids.
    pub(super) fn follow(&mut self, origins: &[Option<ChipId>]) {
        let new_id = |old| origins.iter().position(|&origin| origin == Some(old)).map(ChipId);
        let incidents = std::mem::take(&mut self.incidents).into_iter();
        let moved = incidents.filter_map(|((id, code), what)| Some(((new_id(id)?, code), what)));
        self.incidents = moved.collect();
        self.identities.clear();
        self.controls.clear();
    }

    pub(in crate::bench) fn forget(&mut self, code: Option<Code>) {
        let is_meant = |other| code.is_none_or(|code| code == other);
        self.incidents.retain(|&(_, other), _| !is_meant(other));
        self.wrong_reset.take_if(|_| is_meant(Code::WrongReset));
        if is_meant(Code::EightBitAddress) {
            (self.unanswered, self.missed) = Default::default();
        }
    }

    pub(in crate::bench) fn set_identities(
        &mut self,
        identities: BTreeMap<ChipId, Vec<&'static Part>>,
    ) {
        self.identities = identities;
    }
}

impl Mirror {
    /// Called once the address of `message` has gone out.
    pub(super) fn judge_address(&mut self, message: &Message, is_acked: bool) {
        let address = message.address();
        if let Message::Write { data, .. } = message {
            // After a NACK, a capture holds the address alone.
            let is_general_call =
                address.get() == 0 && data.first().is_none_or(|&b| b == GENERAL_CALL_RESET);
            let is_botched =
                address == Address::SOFTWARE_RESET && !data.is_empty() && *data != RESET_SEQUENCE;
            // The sheets give the reset address in its 8-bit form, 0x06.
            let is_shifted = address.get() == 0x06 && RESET_SEQUENCE.starts_with(data) && !is_acked;
            if is_general_call || is_botched || is_shifted {
                self.record.wrong_reset.get_or_insert_with(|| message.clone());
            }
        }

        let is_stranger = self.board.strangers.iter().any(|stranger| stranger.address == address);
        if !is_acked && !is_stranger && !self.bus.chips().iter().any(|chip| chip.answers(address)) {
            self.record.unanswered.insert(address);
            let says_something = message.direction() == Direction::Write && message.data_len() > 0;
            if says_something && self.record.missed.len() < MOST_MISSED_KEPT {
                self.record.missed.push(message.clone());
            }
        }

        let owns = |id: &ChipId| self.bus.chips()[id.0].socket().address == address;
        if message.data_len() > 0 && (is_stranger || self.bus.selected().iter().any(owns)) {
            for &id in self.bus.selected().iter().filter(|id| !owns(id)) {
                self.record.note(id, Incident::Clash(address));
            }
        }
    }

    pub(super) fn judge_control_byte(&mut self, message: &Message, refused_byte: Option<usize>) {
        let Message::Write { address, data } = message else { return };
        let Some(&control) = data.first().filter(|_| refused_byte != Some(0)) else { return };
        // A stranger's bytes are not meant for the chip that overhears them.
        if self.board.strangers.iter().any(|stranger| stranger.address == *address) {
            return;
        }
        let hearers =
            self.bus.chips().iter().enumerate().filter(|(_, chip)| chip.answers(*address));
        for (index, chip) in hearers {
            let (id, part) = (ChipId(index), chip.socket().part);
            if !part.allows_control(control) {
                self.record.note(id, Incident::ReservedControl(control));
            } else if refused_byte == Some(1) {
                self.record.note(id, Incident::RefusedControl(control));
            }
            self.record.controls.insert(id, control);
        }
    }

    /// Called once all of `message` has gone out. Its accesses begin at `first`.
    pub(super) fn judge_message(
        &mut self,
        message: &Message,
        refused_byte: Option<usize>,
        first: usize,
    ) {
        self.judge_control_byte(message, refused_byte);
        for index in first..self.accesses.len() {
            self.judge_access(self.accesses[index]);
        }

        let Some(&Access { chip, reg, .. }) = self.accesses.get(first) else { return };
        let own = self.accesses[first..].iter().filter(|access| access.chip == chip);
        let part = self.bus.chips()[chip.0].socket().part;
        let steps_on = self
            .record
            .controls
            .get(&chip)
            .is_some_and(|&control| control & part.auto_increment_from(Reg::new(0)) != 0);
        match (message, part.register(reg).map(|register| register.role)) {
            (Message::Write { data, .. }, _)
                if !steps_on
                    && own.clone().all(|access| access.reg == reg)
                    && own.clone().any(|access| Some(&access.value) != data.get(1)) =>
            {
                self.record.note(chip, Incident::NoAutoIncrement(reg, data.clone()));
            }
            (Message::Read { .. }, Some(Role::Input(_))) if steps_on && reg.get() == 0 => {
                self.record.note(chip, Incident::ReadFromInput);
            }
            _ => {}
        }
    }

    fn judge_access(&mut self, Access { chip, reg, value, direction, at }: Access) {
        let (part, seen) = (self.bus.chips()[chip.0].socket().part, &mut self.seen[chip.0]);
        let Some(register) = part.register(reg) else { return };
        let incident = match (register.role, direction) {
            (Role::Mode1, Direction::Write) => {
                seen.woken_at = (!mode1::SLEEP.is_set(value)).then(|| seen.woken_at.unwrap_or(at));
                return;
            }
            (Role::Mode1, Direction::Read) if !mode1::SLEEP.is_set(value) => {
                seen.woken_at.get_or_insert_default();
                return;
            }
            (Role::Input(_), Direction::Write) => return,
            (_, Direction::Write) if value & register.unused_bits() != 0 => {
                Incident::ReservedValue(reg, value)
            }
            (_, Direction::Read) if value & register.unused_bits() != 0 => {
                Incident::Impossible(reg, value)
            }
            (Role::Duty(_) | Role::GroupDuty | Role::GroupRate, _)
                if part.family() == Family::PerChannel
                    && seen
                        .woken_at
                        .is_some_and(|woken| woken > <_>::default() && at < woken + WAKE_TIME) =>
            {
                Incident::EarlyAccess(reg)
            }
            _ => return,
        };
        self.record.note(chip, incident);
    }

    /// Called at each STOP.
    pub(super) fn notice_light(&mut self) {
        let mut last = None;
        for Access { chip: id, .. } in &self.accesses {
            if last.replace(id) == Some(id) || self.seen[id.0].has_shone {
                continue;
            }
            let (model, chip) = (&self.bus.chips()[id.0], &self.board.chips[id.0]);
            self.seen[id.0].has_shone = chip.part().channels().any(|channel| {
                model.selector(channel) != Selector::Off
                    && model.waveform(channel).lit_share(chip.load_on(channel)) > 0.0
            });
        }
    }
}
