//! How well one part explains a device's traffic.

use std::collections::BTreeSet;

use ledbench_chips::{
    Ack, Address, Chip, Direction, FieldKind, Generator, Reg, Register, Role, Selector, Socket,
    Switch, Time,
};

use super::{candidate, evidence};
use crate::capture::CapturedMessage;
use crate::registers::Values;

/// A write to a register that cannot be written counts as this many oddities.
const READ_ONLY_WRITE: i64 = 4;

/// One part's view of a device's traffic.
pub(super) struct Trial {
    pub(super) model: Chip,
    /// The addresses at which it has answered.
    pub(super) answered: BTreeSet<Address>,
    /// What was written or read.
    known: Values,
    /// The registers that were ever given a value other than zero.
    filled: BTreeSet<Reg>,
    bytes: i64,
    controls: i64,
    /// Control bytes that its sheet does not allow.
    bad_controls: i64,
    /// ACKs and read bytes that the part would not have given.
    contradictions: i64,
    /// Writes that no firmware for the part would want.
    oddities: i64,
    /// The roles of the registers that were first read as their power-up values.
    defaults_read: Vec<Role>,
    /// Whether one write stepped through several duty registers.
    has_duty_run: bool,
    /// Whether a channel was ever dimmed by a duty that the traffic shows.
    has_dimmed: bool,
}

impl Trial {
    /// Lets the chip in `socket` hear those of `messages` that it would answer.
    pub(super) fn run(socket: Socket, messages: &[&CapturedMessage]) -> Self {
        let mut trial = Self {
            model: Chip::new(socket),
            answered: BTreeSet::new(),
            known: Values::default(),
            filled: BTreeSet::new(),
            bytes: 0,
            controls: 0,
            bad_controls: 0,
            contradictions: 0,
            oddities: 0,
            defaults_read: Vec::new(),
            has_duty_run: false,
            has_dimmed: false,
        };
        for message in messages {
            if trial.model.answers(message.address) {
                trial.hear(message);
            }
        }
        trial
    }

    fn hear(&mut self, message: &CapturedMessage) {
        self.model.start(message.address, message.direction, Time::ZERO);
        match message.direction {
            Direction::Write => self.write(message),
            Direction::Read => message.data.iter().for_each(|&byte| self.read(byte)),
        }
        self.model.stop(Time::ZERO);
        self.answered.insert(message.address);
        self.bytes += message.data.len() as i64;
        self.has_dimmed = self.has_dimmed || self.dims_a_channel();
    }

    fn write(&mut self, message: &CapturedMessage) {
        let part = self.model.socket().part;
        let (mut regs, mut duties) = (BTreeSet::new(), 0);
        self.controls += 1;
        self.bad_controls +=
            i64::from(message.data.first().is_some_and(|&c| !part.allows_control(c)));
        for (&byte, &is_acked) in message.data.iter().zip(&message.acks) {
            if let Some(reg) = self.model.next_register() {
                let (register, is_new) = (part.register(reg), regs.insert(reg));
                self.oddities += register.map_or(1, |own| oddities(own, byte)) + i64::from(!is_new);
                duties += i64::from(
                    is_new && register.is_some_and(|own| matches!(own.role, Role::Duty(_))),
                );
                self.known.set(reg, Some(byte));
                self.filled.extend((byte != 0).then_some(reg));
            }
            self.contradictions +=
                i64::from((self.model.write(byte, Time::ZERO) == Ack::Yes) != is_acked);
        }
        self.has_duty_run |= duties >= 3;
    }

    fn read(&mut self, byte: u8) {
        let part = self.model.socket().part;
        let reg = self.model.next_register().unwrap_or(Reg::new(0));
        let expected = self.model.read(Time::ZERO);
        let certain_bits = match part.register(reg) {
            Some(register) if register.writable == 0 => {
                let mut with_input = self.known;
                with_input.set(reg, Some(byte));
                self.contradictions += i64::from(evidence::weight(part, &with_input).is_none());
                return;
            }
            Some(register) if self.known.get(reg).is_none() => {
                if evidence::is_telling_default(register, byte) {
                    self.defaults_read.push(register.role);
                }
                !register.writable
            }
            // The chip may have been reset since it was written.
            Some(register) if evidence::is_telling_default(register, byte) => {
                self.oddities += i64::from((byte ^ expected) & register.writable != 0);
                !register.writable
            }
            _ => u8::MAX,
        };
        self.contradictions += i64::from((byte ^ expected) & certain_bits != 0);
        self.model.load(reg, byte, Time::ZERO);
        self.known.set(reg, Some(byte));
    }

    fn knows(&self, role: Role) -> bool {
        self.model.socket().part.find(role).and_then(|reg| self.known.get(reg)).is_some()
    }

    fn dims_a_channel(&self) -> bool {
        let part = self.model.socket().part;
        let mut duties = part.channels().filter_map(|own| self.model.selector(own).duty_role(own));
        duties.any(|role| part.find(role).is_some_and(|reg| self.filled.contains(&reg)))
    }

    /// How well the part explains the traffic; more is better.
    pub(super) fn score(&self) -> i64 {
        let part = self.model.socket().part;
        let selectors = part.registers().iter().filter(|own| {
            matches!(own.role, Role::Selectors(_)) && self.known.get(own.address).is_some()
        });
        // Firmware selects the channels whose duties it writes.
        let channels = part.channels().filter(|&own| self.knows(Role::Duty(own))).map(|own| {
            match self.model.selector(own) {
                Selector::Off => -i64::from(self.known.get(part.selector_bits(own).0).is_some()),
                Selector::Pwm | Selector::Group => 4,
                _ => 0,
            }
        });
        let generators = part.generators().iter().map(|&own| self.generator_score(own));
        2 * (selectors.count() + self.defaults_read.len()) as i64
            + channels.chain(generators).sum::<i64>()
            - 3 * self.oddities
            - 6 * self.bad_controls
            - 20 * self.contradictions
    }

    /// Firmware sets up the generators that it selects, and likes a period of one second.
    fn generator_score(&self, generator: Generator) -> i64 {
        let socket = self.model.socket();
        if socket.part.channels().all(|own| self.model.selector(own) != Selector::Shared(generator))
        {
            return 0;
        }
        let period_s = || {
            let prescaler = socket.part.register(socket.part.find(Role::Prescaler(generator))?)?;
            let FieldKind::Period { step_ticks } = prescaler.fields.first()?.kind else {
                return None;
            };
            let steps = u64::from(self.known.get(prescaler.address)?) + 1;
            Some((steps * step_ticks) as f64 * socket.tick_s())
        };
        let rate =
            period_s().map_or(0, |period_s| if (period_s - 1.0).abs() < 1e-6 { 3 } else { 1 });
        rate + 4 * i64::from(self.knows(Role::GeneratorDuty(generator)))
    }

    /// Whether the part could have answered as the device did.
    pub(super) fn is_possible(&self) -> bool {
        self.contradictions * 4 <= self.bytes
    }

    /// Whether the device at `address` is more likely this part than another kind of device.
    /// `was_reset` is whether something acknowledged the part's software reset.
    pub(super) fn is_believable(&self, address: Address, was_reset: bool) -> bool {
        if candidate::is_usual(address) {
            // Firmware with mistakes is what a capture is made for.
            return self.is_possible() && self.bad_controls * 2 <= self.controls + 1;
        }
        let has_read_groups =
            self.defaults_read.iter().filter(|role| role.holds_address()).count() > 1;
        let faults = self.contradictions + self.bad_controls + self.oddities;
        if is_of_memory_or_expander(address) {
            // These take any byte at any place, so only the plainest signs count.
            return faults == 0 && (has_read_groups || self.has_dimmed);
        }
        let part = self.model.socket().part;
        let is_lit = !self.model.registers().is_on(Switch::Sleep)
            && part.channels().any(|channel| self.model.selector(channel) != Selector::Off);
        let has_sign =
            was_reset || has_read_groups || self.has_dimmed || self.has_duty_run || is_lit;
        has_sign && faults * 8 <= self.bytes
    }
}

/// Whether EEPROMs or port expanders are sold for `address`.
fn is_of_memory_or_expander(address: Address) -> bool {
    matches!(address.get(), 0x20..=0x27 | 0x38..=0x3F | 0x50..=0x57)
}

/// How odd it is to write `byte` to `register`.
fn oddities(register: &Register, byte: u8) -> i64 {
    if register.writable == 0 {
        return READ_ONLY_WRITE;
    }
    let changed = (byte ^ register.power_up) & register.writable;
    i64::from(
        byte & register.unused_bits() != 0
            || register.changes_reserved_bits(byte)
            || register.role.holds_address() && changed != 0,
    )
}
