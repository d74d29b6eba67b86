//! Noticing mistakes in the traffic.

use ledbench_backends::Message;
use ledbench_chips::{
    Address, ChipId, Direction, Family, Part, RESET_SEQUENCE, Reg, Role, Selector, Time, WAKE_TIME,
    mode1,
};

use super::{Access, Incident, Mirror};

const GENERAL_CALL_RESET: u8 = 0x06;
const MOST_MISSED_KEPT: usize = 32;

/// Whether `control` has auto-increment on.
fn steps_on(part: &Part, control: u8) -> bool {
    control & part.auto_increment_from(Reg::new(0)) != 0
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
            } else if address == Address::SOFTWARE_RESET && *data == RESET_SEQUENCE && is_acked {
                self.record.wrong_reset = None;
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
            self.record.chip_mut(id).control = Some(control);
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

        match message {
            Message::Write { address, data } if refused_byte.is_none() => {
                self.judge_write(*address, data, first);
            }
            Message::Write { .. } => {}
            Message::Read { .. } => self.judge_read(first),
        }
    }

    fn judge_write(&mut self, address: Address, data: &[u8], first: usize) {
        let Some((&control, bytes)) = data.split_first() else { return };
        // A stranger's bytes are not meant for the chip that overhears them.
        if self.board.strangers.iter().any(|stranger| stranger.address == address) {
            return;
        }
        let are_different = bytes.iter().any(|byte| Some(byte) != bytes.first());
        for &id in self.bus.selected() {
            let socket = self.bus.chips()[id.0].socket();
            if socket.address == address {
                self.record.forget_resent(address, data);
            }
            let piles = &mut self.record.chip_mut(id).piles;
            let own = self.accesses[first..].iter().filter(|access| access.chip == id);
            let mut writes = own.map(|access| (access.reg, access.value));
            if are_different && !steps_on(socket.part, control) {
                if let Some(register) = writes.next().and_then(|(reg, _)| socket.part.register(reg))
                {
                    piles.add(socket.part, control, register.address, bytes.to_vec());
                }
            } else if !piles.is_empty() {
                piles.mend(&writes.collect::<Vec<_>>());
            }
        }
    }

    fn judge_read(&mut self, first: usize) {
        let Some(&Access { chip, reg, .. }) = self.accesses.get(first) else { return };
        let part = self.bus.chips()[chip.0].socket().part;
        let control = self.record.chip(chip).and_then(|record| record.control);
        let is_input = part.register(reg).is_some_and(|own| matches!(own.role, Role::Input(_)));
        if is_input && reg.get() == 0 && control.is_some_and(|control| steps_on(part, control)) {
            self.record.note(chip, Incident::ReadFromInput);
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
                        .is_some_and(|woken| woken > Time::ZERO && at < woken + WAKE_TIME) =>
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
                !chip.is_gpio(channel)
                    && model.selector(channel) != Selector::Off
                    && model.waveform(channel).lit_share(chip.load_on(channel)) > 0.0
            });
        }
    }
}
