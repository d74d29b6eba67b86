//! How well one part explains a device's traffic.

use std::collections::BTreeSet;

use ledbench_chips::{Ack, Chip, Direction, Reg, Role, Selector, Socket, Time};

use crate::capture::CapturedMessage;
use crate::registers::Values;

/// One part's view of a device's traffic.
pub(super) struct Trial {
    pub(super) model: Chip,
    written: Values,
    pub(super) bytes: i64,
    /// ACKs and read bytes that the part would not have given.
    pub(super) contradictions: i64,
    /// Writes that no firmware for the part would want.
    oddities: i64,
    /// Whether something was sent that few other devices are.
    pub(super) has_telltale: bool,
}

impl Trial {
    pub(super) fn run<'a>(
        socket: Socket,
        messages: impl Iterator<Item = &'a CapturedMessage>,
    ) -> Self {
        let (model, written) = (Chip::new(socket), Values::default());
        let mut trial =
            Self { model, written, bytes: 0, contradictions: 0, oddities: 0, has_telltale: false };
        for message in messages {
            trial.model.start(socket.address, message.direction, Time::ZERO);
            match message.direction {
                Direction::Write => trial.write(message),
                Direction::Read => message.data.iter().for_each(|&byte| trial.read(byte)),
            }
            trial.model.stop(Time::ZERO);
            trial.bytes += message.data.len() as i64;
        }
        trial
    }

    fn write(&mut self, message: &CapturedMessage) {
        let (part, mut regs) = (self.model.socket().part, BTreeSet::new());
        let control = message.data.first().copied().unwrap_or(0);
        self.oddities += 2 * i64::from(!part.allows_control(control));
        for (&byte, &is_acked) in message.data.iter().zip(&message.acks) {
            if let Some(reg) = self.model.next_register() {
                let role = part.register(reg).map(|register| register.role);
                let is_rare =
                    matches!(role, Some(Role::SubCall(_) | Role::AllCall | Role::Input(_)) | None);
                self.oddities +=
                    i64::from(is_rare) + i64::from(!regs.insert(reg) && control >= 0x80);
                self.has_telltale |=
                    matches!(role, Some(Role::Selectors(_))) && byte != 0 || control >= 0x80;
                self.written.set(reg, Some(byte));
            }
            self.contradictions +=
                i64::from((self.model.write(byte, Time::ZERO) == Ack::Yes) != is_acked);
        }
    }

    fn read(&mut self, byte: u8) {
        let reg = self.model.next_register().unwrap_or(Reg::new(0));
        let register = self.model.socket().part.register(reg);
        let expected = self.model.read(Time::ZERO);
        let certain_bits = match register {
            Some(register) if register.writable == 0 => 0,
            Some(register) if self.written.get(reg).is_none() => !register.writable,
            _ => u8::MAX,
        };
        self.contradictions += i64::from((byte ^ expected) & certain_bits != 0);
        self.model.load(reg, byte, Time::ZERO);
        self.written.set(reg, Some(byte));
    }

    /// Firmware selects the channels whose duties it writes.
    pub(super) fn score(&self) -> i64 {
        let part = self.model.socket().part;
        let is_written = |role| part.find(role).and_then(|reg| self.written.get(reg)).is_some();
        let sense = part.channels().map(|channel| match self.model.selector(channel) {
            Selector::Off => -i64::from(is_written(Role::Duty(channel))),
            Selector::On => 1,
            Selector::Pwm | Selector::Group => 1 + 4 * i64::from(is_written(Role::Duty(channel))),
            Selector::Shared(generator) => {
                1 + 3 * i64::from(is_written(Role::GeneratorDuty(generator)))
            }
        });
        sense.sum::<i64>() - 3 * self.oddities - 20 * self.contradictions
    }
}
