//! One chip as a state machine: its registers, its pins, and when each reaches the outputs.

mod assumption;
mod interface;
mod outputs;
mod pointer;

use std::time::Duration;

pub use assumption::Assumption;
use interface::Phase;
pub(crate) use interface::RESET_BYTES;
pub use interface::{Ack, Direction};
pub(crate) use outputs::Outputs;
pub(crate) use pointer::Pointer;

use crate::part::{mode1, mode2};
use crate::{
    Address, Channel, ClockScale, Level, Part, Reg, RegisterFile, Role, Selector, Time, Timeline,
    Waveform,
};

/// The longest that the oscillator takes to start once SLEEP is cleared.
pub(crate) const OSCILLATOR_START: Duration = Duration::from_micros(500);

/// A part in its place on a bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Socket {
    /// What it is.
    pub part: &'static Part,
    /// Where it answers.
    pub address: Address,
    /// How fast its oscillator runs.
    pub clock_scale: ClockScale,
}

impl Socket {
    /// `part` at `address`, with a nominal clock.
    pub fn new(part: &'static Part, address: Address) -> Self {
        Self { part, address, clock_scale: ClockScale::NOMINAL }
    }

    /// The length of one oscillator tick, in seconds.
    pub fn tick_s(&self) -> f64 {
        (f64::from(self.part.oscillator_hz()) * self.clock_scale.factor()).recip()
    }

    /// The period of the group dimmer in seconds, on a part that has one.
    pub fn dim_period_s(&self) -> f64 {
        let ticks = self.part.per_channel().map_or(0, |own| own.timing.dimmer.period_ticks);
        ticks as f64 * self.tick_s()
    }
}

/// A pin that the board drives and the chip senses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, derive_more::Display)]
#[non_exhaustive]
pub enum Pin {
    /// OE: the outputs work while it is low. Floating counts as high.
    #[display("OE")]
    OutputEnable,
    /// RESET: the chip is held at its defaults while it is low.
    #[display("RESET")]
    Reset,
    /// An LED pin used as an input.
    Gpio(Channel),
    /// The supply: the chip works while it is high.
    #[display("VDD")]
    Power,
}

/// A model of one chip, fed with bus events and pin levels. Times must not run backwards.
#[derive(Debug, Clone)]
pub struct Chip {
    socket: Socket,
    registers: RegisterFile,
    pointer: Pointer,
    phase: Phase,
    last_byte: Time,
    in_reset: bool,
    outputs: Outputs,
    awaits_stop: bool,
    timeline: Timeline,
}

impl Chip {
    /// A chip that was powered at time zero, with OE low and RESET high.
    pub fn new(socket: Socket) -> Self {
        let registers = RegisterFile::at_power_up(socket.part);
        let outputs = Outputs {
            latched: registers,
            oscillator: socket.part.wake_time().is_none().then_some(Time::ZERO),
            held_on: 0,
            disabled: false,
            powered: true,
            pulled_low: 0,
        };
        Self {
            socket,
            registers,
            pointer: Pointer::at_power_up(socket.part),
            phase: Phase::Idle,
            last_byte: Time::ZERO,
            in_reset: false,
            outputs,
            awaits_stop: false,
            timeline: Timeline::new(socket, Time::ZERO, outputs),
        }
    }

    /// A chip that has settled with `values` in its registers, from address 0 up.
    pub fn holding(socket: Socket, values: impl IntoIterator<Item = u8>) -> Self {
        let mut chip = Self::new(socket);
        for (register, value) in socket.part.registers().iter().zip(values) {
            chip.load(register.address, value, Time::ZERO);
        }
        chip
    }

    /// The same chip in `socket`, if that takes its part.
    pub(crate) fn moved_to(mut self, socket: Socket) -> Option<Self> {
        let is_same_part = socket.part == self.socket.part;
        (self.socket, self.timeline.socket) = (socket, socket);
        is_same_part.then_some(self)
    }

    /// What and where it is.
    pub fn socket(&self) -> &Socket {
        &self.socket
    }

    /// The writable bits of a register.
    pub fn stored(&self, reg: Reg) -> u8 {
        self.registers.get(reg)
    }

    /// The writable bits of all of its registers.
    pub fn registers(&self) -> &RegisterFile {
        &self.registers
    }

    /// What the registers say should drive `channel`.
    pub fn selector(&self, channel: Channel) -> Selector {
        self.registers.selector(channel)
    }

    /// What a read of `reg` would give at `at`, without moving the pointer.
    pub fn peek(&self, reg: Reg, at: Time) -> u8 {
        let Some(register) = self.socket.part.register(reg) else { return 0xFF };
        match register.role {
            Role::Mode1 => self.pointer.mode | self.registers.get(reg),
            Role::Input(first) => {
                let pins = self.socket.part.channels().skip(first.index()).take(8);
                pins.filter(|&channel| self.input_is_high(channel, at))
                    .fold(0, |byte, channel| byte | 1 << (channel.get() % 8))
            }
            _ => self.registers.get(reg) | register.fixed,
        }
    }

    /// Makes a register hold `value` as though it long had, with no bus traffic and no waiting.
    pub fn load(&mut self, reg: Reg, value: u8, at: Time) {
        let was_asleep = self.outputs.oscillator.is_none();
        self.store(reg, value, at);
        if was_asleep && self.outputs.oscillator.is_some() {
            self.outputs.oscillator = Some(at);
        }
        self.awaits_stop = true;
        self.latch(at);
    }

    /// Puts `level` on `pin`. A pin that the part lacks is ignored.
    pub fn drive(&mut self, pin: Pin, level: Level, at: Time) {
        if !self.socket.part.has_pin(pin) {
            return;
        }
        let was_running = self.is_running();
        match pin {
            Pin::OutputEnable => self.outputs.disabled = level != Level::Low,
            Pin::Reset => self.in_reset = level == Level::Low,
            Pin::Power => self.outputs.powered = level == Level::High,
            Pin::Gpio(channel) => {
                self.outputs.pulled_low &= !(1 << channel.get());
                self.outputs.pulled_low |= u64::from(level == Level::Low) << channel.get();
            }
        }
        if self.is_running() != was_running {
            self.restart(at);
        }
        self.timeline.record(at, self.outputs);
    }

    /// The level that the board holds `pin` at, as the chip senses it.
    pub fn pin(&self, pin: Pin) -> Level {
        let is_high = match pin {
            Pin::OutputEnable => self.outputs.disabled,
            Pin::Reset => !self.in_reset,
            Pin::Power => self.outputs.powered,
            Pin::Gpio(channel) => self.outputs.pulled_low >> (channel.get() % 64) & 1 == 0,
        };
        if is_high { Level::High } else { Level::Low }
    }

    /// Whether it has power and is out of reset.
    pub fn is_running(&self) -> bool {
        self.outputs.powered && !self.in_reset
    }

    /// What `channel` does once the oscillator has had time to start.
    pub fn waveform(&self, channel: Channel) -> Waveform {
        self.outputs.waveform(&self.socket, channel, Time::MAX)
    }

    /// The recent past of its outputs.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    fn input_is_high(&self, channel: Channel, at: Time) -> bool {
        self.pin(Pin::Gpio(channel)) == Level::High
            && self.waveform(channel).level_at(at) != Level::Low
    }

    fn store(&mut self, reg: Reg, byte: u8, at: Time) {
        let part = self.socket.part;
        let Some(register) = part.register(reg) else { return };
        let value = byte & register.writable;
        self.registers.set(reg, value);
        match register.role {
            Role::SubCall(_) | Role::AllCall | Role::Input(_) | Role::Errors(_) => return,
            Role::Mode1 => self.follow_sleep_bit(at),
            Role::Duty(_) | Role::GroupDuty | Role::GroupRate | Role::Selectors(_)
                if self.changes_on_stop() =>
            {
                self.awaits_stop = true;
                return;
            }
            _ => self.outputs.latched.set(reg, value),
        }
        self.timeline.record(at, self.outputs);
    }

    fn changes_on_stop(&self) -> bool {
        self.socket.part.has_own_pwms() && !mode2::OCH.is_set(self.registers.get(mode2::REG))
    }

    fn latch(&mut self, at: Time) {
        if std::mem::take(&mut self.awaits_stop) {
            self.outputs.latched = self.registers;
            self.timeline.record(at, self.outputs);
        }
    }

    fn follow_sleep_bit(&mut self, at: Time) {
        let part = self.socket.part;
        match (mode1::SLEEP.is_set(self.registers.get(mode1::REG)), self.outputs.oscillator) {
            (false, None) => self.outputs.oscillator = Some(at + OSCILLATOR_START),
            (true, Some(started)) => {
                if started <= at && part.per_channel().is_some_and(|own| own.holds_on_in_sleep) {
                    let is_on = |&c: &Channel| self.outputs.latched.selector(c) == Selector::On;
                    let on = part.channels().filter(is_on);
                    self.outputs.held_on = on.fold(0, |mask, channel| mask | 1 << channel.get());
                }
                self.outputs.oscillator = None;
            }
            _ => {}
        }
    }

    fn restart(&mut self, at: Time) {
        let part = self.socket.part;
        self.registers = RegisterFile::at_power_up(part);
        self.pointer = Pointer::at_power_up(part);
        self.phase = Phase::Idle;
        self.outputs.oscillator = part.wake_time().is_none().then_some(at);
        self.outputs.held_on = 0;
        self.awaits_stop = true;
        self.latch(at);
    }
}

#[doc(hidden)]
impl Chip {
    /// Like [`Chip::waveform`], but low while something outside pulls the pin low.
    pub fn probed(&self, channel: Channel) -> Waveform {
        self.outputs.probed(&self.socket, channel, Time::MAX)
    }

    /// The same chip in the same state, with none of its past.
    pub fn without_timeline(&self) -> Self {
        Self { timeline: Timeline::new(self.socket, Time::ZERO, self.outputs), ..*self }
    }
}
