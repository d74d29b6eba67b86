//! What the traffic so far says about the chips.

use ledbench_backends::{Message, Outcome, Position, Speed, Status, Transfer, Wire};
use ledbench_chips::{Ack, Address, Bus, Chip, ChipId, Level, Pin, Reg, Time};

use crate::board::Board;
use crate::registers::Values;

/// Whether a chip answered when it was last addressed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Presence {
    /// It has not been addressed, or the adapter could not tell.
    #[default]
    Unknown,
    /// It answered.
    Present,
    /// It did not.
    Absent,
}

/// What has been seen of one chip.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Seen {
    /// Its registers. Read-only bits are as they were last read.
    pub values: Values,
    /// What should have been in the registers that read back as something else.
    pub expected: Values,
    /// Whether it answers.
    pub presence: Presence,
    /// What was written without an acknowledgement, and has not been read since.
    pub unconfirmed: Values,
    changed_at: [Option<Time>; 32],
    knows_pointer: bool,
}

impl Seen {
    /// When a known register last took a new value.
    pub fn changed_at(&self, reg: Reg) -> Option<Time> {
        self.changed_at.get(reg.index()).copied().flatten()
    }

    fn learn(&mut self, reg: Reg, value: u8, at: Time) {
        if let (Some(old), Some(slot)) =
            (self.values.get(reg), self.changed_at.get_mut(reg.index()))
            && old != value
        {
            *slot = Some(at);
        }
        self.values.set(reg, Some(value));
        self.unconfirmed.set(reg, None);
    }

    /// Makes a register unknown, and keeps what it held as what it should hold.
    fn forget(&mut self, reg: Reg) {
        self.expected.set(reg, self.expected.get(reg).or(self.values.get(reg)));
        self.values.set(reg, None);
    }
}

/// The same chip models as the emulator's, fed only with what was sent and read.
#[derive(Debug, Clone)]
pub(super) struct Mirror {
    bus: Bus,
    seen: Vec<Seen>,
    pub(super) wire: Wire,
    /// The registers that were written since this was last cleared.
    pub(super) written: Vec<(ChipId, Reg, u8)>,
}

impl Mirror {
    pub(super) fn new(speed: Speed) -> Self {
        Self { bus: Bus::default(), seen: Vec::new(), wire: Wire::new(speed), written: Vec::new() }
    }

    /// Follows a change of board. Returns where each chip was before.
    pub(super) fn refit(&mut self, board: &Board) -> Vec<Option<ChipId>> {
        let origins = self.bus.refit(&board.sockets(), &board.stranger_addresses());
        let kept = |origin: &Option<ChipId>| origin.map(|id| self.seen[id.0].clone());
        self.seen = origins.iter().map(|origin| kept(origin).unwrap_or_default()).collect();
        self.written.clear();
        origins
    }

    pub(super) fn model(&self, chip: ChipId) -> Option<&Chip> {
        self.bus.chip(chip)
    }

    pub(super) fn seen(&self, chip: ChipId) -> Option<&Seen> {
        self.seen.get(chip.0)
    }

    pub(super) fn values(&self, chip: ChipId) -> Values {
        self.seen(chip).map(|seen| seen.values).unwrap_or_default()
    }

    /// Whether a write of `value` would change nothing.
    pub(super) fn holds(&self, chip: ChipId, reg: Reg, value: u8) -> bool {
        let writable = self.writable(chip, reg);
        let known = self.seen(chip).and_then(|seen| seen.values.get(reg));
        writable == 0 || known.is_some_and(|known| (known ^ value) & writable == 0)
    }

    pub(super) fn drive(&mut self, id: ChipId, pin: Pin, level: Level) {
        let Some(chip) = self.bus.chip_mut(id) else { return };
        let was_running = chip.is_running();
        chip.drive(pin, level, self.wire.now());
        if chip.is_running() != was_running {
            self.seen[id.0].presence =
                if was_running { Presence::Absent } else { Presence::Unknown };
            self.learn_defaults(id);
        }
    }

    pub(super) fn observe(&mut self, transfer: &Transfer, outcome: &Outcome) {
        let refused = match outcome.status {
            Status::Nacked(None) => return self.doubt(&transfer.messages),
            Status::Nacked(at) => at,
            Status::Acked | Status::Unconfirmed => None,
        };
        let written_before = self.written.len();
        let mut read = outcome.read.iter().copied();
        for (index, message) in transfer.messages.iter().enumerate() {
            let refused_byte =
                refused.filter(|at| at.message == index).map(|Position { byte, .. }| byte);
            self.bus.start(message.address(), message.direction(), self.wire.start());
            match (refused_byte, outcome.status) {
                (Some(0), _) => self.set_presence(message.address(), Presence::Absent),
                (_, Status::Unconfirmed) => {}
                _ => self.set_presence(message.address(), Presence::Present),
            }
            match message {
                Message::Write { data, .. } => self.observe_write(data, refused_byte),
                Message::Read { count, .. } => {
                    read.by_ref().take(*count).for_each(|b| self.observe_read(b))
                }
            }
            if refused_byte.is_some() {
                break;
            }
        }
        self.stop();
        if outcome.status == Status::Unconfirmed {
            for &(id, reg, value) in &self.written[written_before..] {
                self.seen[id.0].unconfirmed.set(reg, Some(value));
            }
        }
    }

    /// Sets what a chip's registers should turn out to hold.
    pub(super) fn expect(&mut self, chip: ChipId, values: Values) {
        if let Some(seen) = self.seen.get_mut(chip.0) {
            seen.expected = values;
        }
    }

    /// Forgets whatever `messages` may have changed, when it is not known how far they got.
    pub(super) fn doubt(&mut self, messages: &[Message]) {
        for (chip, seen) in self.bus.chips().iter().zip(&mut self.seen) {
            let registers = chip.socket().part.registers();
            let mut trial =
                Chip::holding(*chip.socket(), registers.iter().map(|r| chip.stored(r.address)));
            for message in messages {
                let is_heard = trial.start(message.address(), message.direction(), Time::ZERO);
                seen.knows_pointer &= is_heard == Ack::No;
                if let Message::Write { data, .. } = message {
                    data.iter().find(|&&byte| trial.write(byte, Time::ZERO) == Ack::No);
                }
            }
            trial.stop(Time::ZERO);
            let regs = registers.iter().map(|register| register.address);
            regs.filter(|&reg| trial.stored(reg) != chip.stored(reg))
                .for_each(|reg| seen.forget(reg));
        }
    }

    /// Allows for a master that sends the rest of a transfer after a NACK.
    pub(super) fn doubt_after_nack(&mut self, transfer: &Transfer, outcome: &Outcome) {
        let Status::Nacked(Some(at)) = outcome.status else { return };
        let Some((refused, later)) =
            transfer.messages.get(at.message..).and_then(<[_]>::split_first)
        else {
            return;
        };
        self.doubt(later);
        // The sheets do not say where bytes go once one has been refused.
        if (1..refused.data_len()).contains(&at.byte) {
            let chips = self.bus.chips().iter().zip(&mut self.seen);
            for (chip, seen) in chips.filter(|(chip, _)| chip.answers(refused.address())) {
                let writable = chip.socket().part.registers().iter().filter(|r| r.writable != 0);
                writable.for_each(|register| seen.forget(register.address));
            }
        }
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
            self.written.push((id, reg, byte));
        }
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
        let Some((id, register)) = source else { return };

        let (reg, seen) = (register.address, &mut self.seen[id.0]);
        let wanted = seen.expected.get(reg).or(seen.values.get(reg));
        seen.expected.set(reg, wanted.filter(|wanted| (wanted ^ byte) & register.writable != 0));
        seen.learn(reg, byte, at);
        if let Some(chip) =
            self.bus.chip_mut(id).filter(|c| c.stored(reg) != byte & register.writable)
        {
            chip.load(reg, byte, at);
        }
    }

    fn stop(&mut self) {
        let is_resetting = |id: &ChipId| self.model(*id).is_some_and(Chip::is_about_to_reset);
        let resetting: Vec<_> = self.bus.selected().iter().copied().filter(is_resetting).collect();
        self.bus.stop(self.wire.stop());
        resetting.into_iter().for_each(|id| self.learn_defaults(id));
    }

    fn learn_defaults(&mut self, id: ChipId) {
        let Some(part) = self.model(id).map(|chip| chip.socket().part) else { return };
        let seen = &mut self.seen[id.0];
        for register in part.registers() {
            match register.writable {
                0 => seen.values.set(register.address, None),
                _ => seen.learn(register.address, register.power_up, self.wire.now()),
            }
        }
        seen.expected = Values::default();
        seen.knows_pointer = true;
    }

    fn set_presence(&mut self, address: Address, presence: Presence) {
        let chips = self.bus.chips().iter().zip(&mut self.seen);
        for (_, seen) in chips.filter(|(chip, _)| chip.socket().address == address) {
            seen.presence = presence;
        }
    }

    fn writable(&self, chip: ChipId, reg: Reg) -> u8 {
        let register = self.model(chip).and_then(|chip| chip.socket().part.register(reg));
        register.map_or(0, |register| register.writable)
    }
}
