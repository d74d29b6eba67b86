//! Learning from each message on the bus.

use ledbench_backends::{Message, Outcome, Status, Transfer};
use ledbench_chips::{Chip, ChipId, Direction, Reg, Register, Time};

use super::{Access, Mirror, Presence};
use crate::registers::Values;

impl Mirror {
    pub(crate) fn observe(&mut self, transfer: &Transfer, outcome: &Outcome) {
        self.hear(transfer, outcome);
        self.stop();
    }

    /// Follows messages up to the first NACK, and leaves the bus held.
    pub(crate) fn hear(&mut self, transfer: &Transfer, outcome: &Outcome) {
        let refused = match outcome.status {
            Status::Nacked(None) => return self.hear_vague_nack(transfer),
            Status::Nacked(at) => at,
            Status::Acked | Status::Unconfirmed => None,
        };
        let is_confirmed = outcome.status != Status::Unconfirmed;
        let mut read = outcome.read.iter().copied();
        for (index, message) in transfer.messages.iter().enumerate() {
            let refused_byte = refused.filter(|at| at.message == index).map(|at| at.byte);
            let first_access = self.accesses.len();
            self.bus.start(message.address(), message.direction(), self.wire.start());
            self.judge_address(message, refused_byte != Some(0) && is_confirmed);
            if is_confirmed {
                self.judge_path(message, refused_byte != Some(0));
            }
            match (refused_byte, is_confirmed) {
                (Some(0), _) => self.set_presence(message.address(), Presence::Absent),
                (_, true) => self.set_presence(message.address(), Presence::Present),
                (_, false) => {}
            }
            match message {
                Message::Write { address, data } => {
                    self.observe_write(data, refused_byte);
                    if !data.is_empty() && refused_byte != Some(0) {
                        self.note_selecting(*address, refused_byte.is_none());
                    }
                }
                Message::Read { address, count } => {
                    if self.is_ambiguous(*address) {
                        self.lose_pointers();
                        self.bus.deselect();
                    }
                    read.by_ref().take(*count).for_each(|byte| self.observe_read(byte));
                }
            }
            self.judge_message(message, refused_byte, first_access);
            for access in self.accesses[first_access..].iter().filter(|_| !is_confirmed) {
                self.seen[access.chip.0].unconfirmed.set(access.reg, Some(access.value));
            }
            if refused_byte.is_some() {
                break;
            }
        }
    }

    fn hear_vague_nack(&mut self, transfer: &Transfer) {
        self.doubt(&transfer.messages);
        for message in &transfer.messages {
            self.judge_address(message, false);
            self.judge_path(
                message,
                transfer.messages.iter().any(|m| m.address() != message.address()),
            );
            self.judge_control_byte(message, None);
        }
    }

    pub(crate) fn stop(&mut self) {
        let is_resetting = |id: &ChipId| self.model(*id).is_some_and(Chip::is_about_to_reset);
        let resetting: Vec<_> = self.bus.selected().iter().copied().filter(is_resetting).collect();
        self.bus.stop(self.wire.stop());
        self.learn_selections();
        resetting.into_iter().for_each(|id| self.learn_defaults(id));
        self.notice_light();
    }

    fn observe_write(&mut self, data: &[u8], refused_byte: Option<usize>) {
        for (position, &byte) in (1..=refused_byte.unwrap_or(usize::MAX)).zip(data) {
            let at = self.wire.byte();
            let is_refused = refused_byte == Some(position);
            let mut is_data = false;
            for index in 0..self.bus.selected().len() {
                let id = self.bus.selected()[index];
                let Some(reg) = self.model(id).and_then(Chip::next_register) else { continue };
                is_data = true;
                if is_refused {
                    self.seen[id.0].forget(reg);
                } else {
                    self.learn_written(id, reg, byte, at);
                }
            }
            if !(is_refused && is_data) {
                self.bus.write(byte, at);
            }
            for &id in self.bus.selected() {
                let has_pointer = self.bus.chip(id).and_then(Chip::next_register).is_some();
                self.seen[id.0].knows_pointer = has_pointer && !is_refused;
            }
        }
    }

    fn learn_written(&mut self, id: ChipId, reg: Reg, byte: u8, at: Time) {
        let writable = self.writable(id, reg);
        if writable != 0 {
            let seen = &mut self.seen[id.0];
            let read_only = seen.values.get(reg).unwrap_or(0) & !writable;
            seen.learn(reg, read_only | byte & writable, at);
            seen.expected.set(reg, None);
            seen.written.set(reg, Some(byte));
        }
        self.accesses.push(Access { chip: id, reg, value: byte, direction: Direction::Write, at });
    }

    fn observe_read(&mut self, byte: u8) {
        let at = self.wire.byte();
        // Where several devices answer, the byte is nobody's own.
        let source = self.bus.sole_responder().filter(|id| self.seen[id.0].knows_pointer);
        let source = source.and_then(|id| {
            let chip = self.model(id)?;
            Some((id, chip.socket().part.register(chip.next_register()?)?))
        });
        self.bus.read(at);
        if self.bus.responders() == 1 {
            self.learn_read_selection(byte);
        }
        if let Some((id, register)) = source {
            self.learn_read(id, register, byte, at);
            let (reg, direction) = (register.address, Direction::Read);
            self.accesses.push(Access { chip: id, reg, value: byte, direction, at });
        }
    }

    /// Takes in `values`, which a tool has read from a chip one by one.
    pub(crate) fn learn_dump(&mut self, id: ChipId, values: Values) {
        let Some(part) = self.model(id).map(|chip| chip.socket().part) else { return };
        for register in part.registers() {
            if let Some(byte) = values.get(register.address) {
                self.learn_read(id, register, byte, self.wire.now());
            }
        }
        self.seen[id.0].knows_pointer = false;
    }

    fn learn_read(&mut self, id: ChipId, register: &Register, byte: u8, at: Time) {
        let (reg, seen) = (register.address, &mut self.seen[id.0]);
        let wanted = seen.wanted(reg);
        seen.expected.set(reg, wanted.filter(|wanted| (wanted ^ byte) & register.writable != 0));
        seen.learn(reg, byte, at);
        if let Some(chip) =
            self.bus.chip_mut(id).filter(|c| c.stored(reg) != byte & register.writable)
        {
            chip.load(reg, byte, at);
        }
    }
}
