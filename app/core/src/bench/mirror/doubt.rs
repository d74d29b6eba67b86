//! Forgetting what a transfer of unknown fate may have changed.

use ledbench_backends::{Message, Outcome, Status, Transfer};
use ledbench_chips::{Ack, Chip, Time};

use super::Mirror;

impl Mirror {
    /// Forgets whatever `messages` may have changed, when it is not known how far they got.
    pub(in crate::bench) fn doubt(&mut self, messages: &[Message]) {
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
    pub(in crate::bench) fn doubt_after_nack(&mut self, transfer: &Transfer, outcome: &Outcome) {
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
}
