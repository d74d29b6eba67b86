//! Forgetting whatever a live bus may have changed unseen.

use ledbench_backends::{Message, Outcome, Position, Status, Transfer};
use ledbench_chips::{Ack, Address, Chip, ChipId, Direction, Role, Time};

use super::{Mirror, Presence, Seen};
use crate::registers::Values;

/// Whether the registers that say which group addresses `chip` answers are known.
fn knows_groups(chip: &Chip, seen: &Seen) -> bool {
    let mut registers = chip.socket().part.registers().iter();
    registers.all(|register| {
        !matches!(register.role, Role::Mode1 | Role::SubCall(_) | Role::AllCall)
            || seen.values.get(register.address).is_some()
    })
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
        let unsure = self.unsure_hearers(transfer);
        self.observe(transfer, outcome);
        for (id, index) in unsure {
            let (chip, seen) = (&self.bus.chips()[id.0], &mut self.seen[id.0]);
            forget_written(chip, seen, &transfer.messages[index]);
            // The model may have followed a message that the chip never heard.
            for access in self.accesses.iter().filter(|access| access.chip == id) {
                seen.forget(access.reg);
            }
        }
        let Status::Nacked(at) = outcome.status else { return };
        if let Some(at) = at.filter(|_| !stops_at_nack) {
            self.doubt_after(transfer, at);
        }
        for (index, message) in transfer.messages.iter().enumerate() {
            if at.is_none_or(|at| (at.message, at.byte) == (index, 0)) {
                self.doubt_silent_chips(message.address());
            }
        }
    }

    /// The chips whose group addresses are not known, each with a message that it may take for
    /// its own. A message to a device of the board is taken to reach that device alone.
    fn unsure_hearers(&self, transfer: &Transfer) -> Vec<(ChipId, usize)> {
        let mut unsure = Vec::new();
        for (index, message) in transfer.messages.iter().enumerate() {
            let address = message.address();
            if address == Address::SOFTWARE_RESET || self.board.has_device_at(address) {
                continue;
            }
            let chips = (0..).map(ChipId).zip(self.bus.chips()).zip(&self.seen);
            let doubtful = chips.filter(|((_, chip), seen)| !knows_groups(chip, seen));
            unsure.extend(doubtful.map(|((id, _), _)| (id, index)));
        }
        unsure
    }

    /// Forgets whatever `messages` may have changed, when it is not known how far they got.
    pub(crate) fn doubt(&mut self, messages: &[Message]) {
        for message in messages {
            let address = message.address();
            let is_foreign = !self.board.has_device_at(address);
            for (chip, seen) in self.bus.chips().iter().zip(&mut self.seen) {
                if address == Address::SOFTWARE_RESET {
                    if resets(chip, message) {
                        forget_all(chip, seen);
                    }
                } else if chip.answers(address) || is_foreign && !knows_groups(chip, seen) {
                    forget_written(chip, seen, message);
                }
            }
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
            let chips = self.bus.chips().iter().zip(&mut self.seen);
            for (chip, seen) in chips.filter(|(chip, _)| chip.answers(refused.address())) {
                forget_all(chip, seen);
            }
        }
    }

    fn doubt_silent_chips(&mut self, address: Address) {
        for (chip, seen) in self.bus.chips().iter().zip(&mut self.seen) {
            // A chip that the bench holds in reset or without power is known to be at its defaults.
            if chip.socket().address == address && chip.is_running() {
                seen.fall_silent();
            }
        }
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
