//! Forgetting whatever a live bus may have changed unseen.

use ledbench_backends::{Message, Outcome, Position, Status, Transfer};
use ledbench_chips::{Ack, Address, Chip, ChipId, Direction, Time};

use super::{Mirror, Path, Presence, Seen};
use crate::registers::Values;

/// Whether the registers that say which group addresses `chip` answers are known.
pub(super) fn knows_groups(chip: &Chip, seen: &Seen) -> bool {
    let (part, is_known) = (chip.socket().part, |reg| seen.values.get(reg).is_some());
    part.group_calls().all(|(switch, register)| {
        is_known(register.address)
            && part.switch(switch).is_none_or(|(own, _)| is_known(own.address))
    })
}

/// Forgets what `message` would change, if `chip` heard it.
fn forget_heard(chip: &Chip, seen: &mut Seen, message: &Message) {
    if !chip.socket().part.resets_at(message.address()) {
        forget_written(chip, seen, message);
    } else if resets(chip, message) {
        forget_all(chip, seen);
    }
}

/// Forgets the registers that `message` would change, if `chip` took it as its own.
fn forget_written(chip: &Chip, seen: &mut Seen, message: &Message) {
    seen.knows_pointer = false;
    let Message::Write { data, .. } = message else { return };
    let mut trial = Chip::new(*chip.socket());
    trial.start(chip.socket().address, Direction::Write, Time::ZERO);
    for &byte in data {
        let register = trial.next_register().and_then(|reg| chip.socket().part.register(reg));
        if let Some(register) = register
            && seen
                .values
                .get(register.address)
                .is_none_or(|old| (old ^ byte) & register.writable != 0)
            && register.writable != 0
        {
            seen.forget(register.address);
        }
        if trial.write(byte, Time::ZERO) == Ack::No {
            return;
        }
    }
}

fn forget_all(chip: &Chip, seen: &mut Seen) {
    let writable = chip.socket().part.registers().iter().filter(|r| r.writable != 0);
    writable.for_each(|register| seen.forget(register.address));
    seen.knows_pointer = false;
}

impl Mirror {
    /// Like [`Mirror::observe`], and allows for what a transfer leaves open on a live bus.
    pub(crate) fn observe_live(
        &mut self,
        transfer: &Transfer,
        outcome: &Outcome,
        stops_at_nack: bool,
    ) {
        let (unsure, first_access) = (self.unsure_hearers(transfer), self.accesses.len());
        self.observe(transfer, outcome);
        for (id, index) in unsure {
            let (chip, seen) = (&self.bus.chips()[id.0], &mut self.seen[id.0]);
            forget_heard(chip, seen, &transfer.messages[index]);
            // The model may have followed a message that the chip never heard.
            for access in self.accesses[first_access..].iter().filter(|access| access.chip == id) {
                seen.forget(access.reg);
            }
        }
        let Status::Nacked(at) = outcome.status else { return };
        if let Some(at) = at.filter(|_| !stops_at_nack) {
            self.doubt_after(transfer, at);
        }
        for (index, message) in transfer.messages.iter().enumerate() {
            if at.is_none_or(|at| (at.message, at.byte) == (index, 0)) {
                self.doubt_silent_devices(message.address());
            }
        }
    }

    /// Whether a chip may take `address` as its own. One of a device of the board is taken to be
    /// no group address, unless it is known to be.
    fn may_answer(&self, id: ChipId, address: Address) -> bool {
        let chip = &self.bus.chips()[id.0];
        chip.answers(address)
            || chip.socket().part.resets_at(address)
            || self.may_be_group(id, address)
    }

    fn may_be_group(&self, id: ChipId, address: Address) -> bool {
        let chip = &self.bus.chips()[id.0];
        !knows_groups(chip, &self.seen[id.0])
            && !chip.socket().part.resets_at(address)
            && !self.board.has_device_at(address)
    }

    /// The chips whose group addresses or multiplexers are not known, each with a message that it
    /// may or may not take.
    fn unsure_hearers(&self, transfer: &Transfer) -> Vec<(ChipId, usize)> {
        let mut unsure = Vec::new();
        for (index, message) in transfer.messages.iter().enumerate() {
            let is_unsure = |&id: &ChipId| match self.path_to_chip(id) {
                Path::Joined => self.may_be_group(id, message.address()),
                Path::Unknown => self.may_answer(id, message.address()),
                Path::Cut => false,
            };
            unsure.extend((0..self.seen.len()).map(ChipId).filter(is_unsure).map(|id| (id, index)));
        }
        unsure
    }

    /// Forgets whatever `messages` may have changed, when it is not known how far they got.
    pub(crate) fn doubt(&mut self, messages: &[Message]) {
        for message in messages {
            let address = message.address();
            let hearers = self.reachable_chips().filter(|&id| self.may_answer(id, address));
            for id in hearers.collect::<Vec<_>>() {
                forget_heard(&self.bus.chips()[id.0], &mut self.seen[id.0], message);
            }
        }
        let writes = messages.iter().filter(|own| own.direction() == Direction::Write);
        for message in writes.filter(|message| message.data_len() > 0) {
            self.note_selecting(message.address(), false);
        }
    }

    /// Allows for a master that sends the rest of a transfer after the NACK `at`.
    fn doubt_after(&mut self, transfer: &Transfer, at: Position) {
        let Some((refused, later)) =
            transfer.messages.get(at.message..).and_then(<[_]>::split_first)
        else {
            return;
        };
        self.doubt(later);
        // The sheets do not say where bytes go once one has been refused.
        if (1..refused.data_len()).contains(&at.byte) {
            for id in self.reachable_chips().collect::<Vec<_>>() {
                let chip = &self.bus.chips()[id.0];
                if chip.answers(refused.address()) {
                    forget_all(chip, &mut self.seen[id.0]);
                }
            }
        }
    }

    fn doubt_silent_devices(&mut self, address: Address) {
        let layout = self.bus.layout();
        let muxes = layout.muxes.iter().filter(|mux| mux.address == address);
        let mut ways: Vec<_> = muxes.map(|mux| mux.behind).collect();
        ways.retain(|&way| self.path_to(way) == Path::Joined);
        for (id, chip) in (0..).map(ChipId).zip(self.bus.chips()) {
            // A chip that the bench holds in reset or without power is known to be at its defaults.
            if chip.socket().address == address
                && chip.is_running()
                && self.path_to_chip(id) == Path::Joined
            {
                self.seen[id.0].fall_silent();
                ways.push(layout.branch_of(id));
            }
        }
        ways.into_iter().for_each(|way| self.forget_way_to(way));
    }

    /// A chip that was silent and has answered since, once.
    pub(crate) fn take_returned_chip(&mut self) -> Option<ChipId> {
        let has_returned =
            |seen: &&mut Seen| seen.has_been_silent && seen.presence == Presence::Present;
        let (index, seen) =
            self.seen.iter_mut().enumerate().find(|(_, seen)| has_returned(seen))?;
        seen.has_been_silent = false;
        (seen.before_silence != Values::default()).then_some(ChipId(index))
    }

    /// Forgets all that was seen of a chip, but not what it should hold.
    pub(crate) fn forget_chip(&mut self, id: ChipId) {
        if let Some(seen) = self.seen.get_mut(id.0) {
            let expected = std::mem::take(seen).expected;
            seen.expected = expected;
        }
    }
}

/// Whether `message` is a software reset that `chip` takes.
fn resets(chip: &Chip, message: &Message) -> bool {
    let Message::Write { address, data } = message else { return false };
    let mut trial = Chip::new(*chip.socket());
    trial.start(*address, Direction::Write, Time::ZERO);
    data.iter().any(|&byte| trial.write(byte, Time::ZERO) == Ack::Yes && trial.is_about_to_reset())
}
