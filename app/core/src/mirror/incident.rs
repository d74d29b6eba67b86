//! Noticing mistakes in the traffic.

use ledbench_backends::Message;
use ledbench_chips::{Address, ChipId, Direction, Part, Reg, Role, Switch, Time};

use super::{Access, Incident, Mirror};

const GENERAL_CALL_RESET: u8 = 0x06;
pub(super) const MOST_MISSED_KEPT: usize = 32;

/// Whether `control` has auto-increment on.
fn steps_on(part: &Part, control: u8) -> bool {
    control & part.auto_increment_from(Reg::new(0)) != 0
}

impl Mirror {
    /// Called once the address of `message` has gone out.
    pub(super) fn judge_address(&mut self, message: &Message, is_acked: bool) {
        let address = message.address();
        let is_stranger = self.is_for_another_device(address);
        if let Message::Write { data, .. } = message {
            self.judge_reset(message, data, is_acked);
        }

        let is_known = || {
            self.board.has_device_at(address)
                || self.bus.chips().iter().any(|chip| chip.answers(address))
        };
        if !is_acked && !is_known() {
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

    fn judge_reset(&mut self, message: &Message, data: &[u8], is_acked: bool) {
        let address = message.address();
        let calls = || self.bus.chips().iter().filter_map(|chip| chip.socket().part.reset_call());
        let (is_right, is_wrong) = match calls().find(|&(own, _)| own == address) {
            Some((_, bytes)) if data == bytes => (is_acked, false),
            Some(_) => (false, !data.is_empty() && !self.board.has_device_at(address)),
            // After a NACK, a capture holds the address alone.
            None if address.get() == 0 => {
                (false, data.first().is_none_or(|&byte| byte == GENERAL_CALL_RESET))
            }
            None if is_acked => return,
            // The sheets give the reset address in its 8-bit form, and makers differ in it.
            None => {
                let is_shifted = |own: Address| address.get() == own.get() << 1 & 0x7F;
                let is_meant = |(own, bytes): (_, &[u8])| {
                    data == bytes || is_shifted(own) && bytes.starts_with(data)
                };
                (false, calls().any(is_meant))
            }
        };
        if is_wrong {
            self.record.wrong_reset.get_or_insert_with(|| message.clone());
        } else if is_right {
            self.record.wrong_reset = None;
        }
    }

    pub(super) fn judge_control_byte(&mut self, message: &Message, refused_byte: Option<usize>) {
        let Message::Write { address, data } = message else { return };
        let Some(&control) = data.first().filter(|_| refused_byte != Some(0)) else { return };
        // A stranger's bytes are not meant for the chip that overhears them.
        if self.is_for_another_device(*address) {
            return;
        }
        for (id, chip) in self.bus.joined_chips().filter(|(_, chip)| chip.answers(*address)) {
            let part = chip.socket().part;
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
        if self.is_for_another_device(address) {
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
        if let Some((own, field)) = part.switch(Switch::Sleep)
            && own.address == reg
        {
            let is_awake = !field.bits.is_set(value);
            match direction {
                Direction::Write => seen.woken_at = is_awake.then(|| seen.woken_at.unwrap_or(at)),
                Direction::Read if is_awake => drop(seen.woken_at.get_or_insert_default()),
                Direction::Read => {}
            }
            return;
        }
        let is_early = |(woken, wait)| self.has_times && woken > Time::ZERO && at < woken + wait;
        let incident = match (register.role, direction) {
            (Role::Input(_), Direction::Write) => return,
            (_, Direction::Write) if value & register.unused_bits() != 0 => {
                Incident::ReservedValue(reg, value)
            }
            (_, Direction::Read) if value & register.unused_bits() != 0 => {
                Incident::Impossible(reg, value)
            }
            (Role::Duty(_) | Role::GroupDuty | Role::GroupRate, _)
                if seen.woken_at.zip(part.wake_time()).is_some_and(is_early) =>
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
            self.seen[id.0].has_shone = self.board.chips[id.0].shines(&self.bus.chips()[id.0]);
        }
    }
}
