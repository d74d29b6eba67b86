//! Every register of one chip, and what they say in terms of light.

use crate::part::MOST_REGISTERS;
use crate::part::row::{Counter, Design};
use crate::part::{current_gain, mode1, mode2};
use crate::waveform::Pulse;
use crate::{Address, Channel, DutyScale, FieldWrite, Part, Reg, Role, Selector, Socket, Switch};

/// The writable bits of each register of a part. None is unknown, so a field can always be changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RegisterFile {
    part: &'static Part,
    /// Those past the part's last register stay 0.
    bytes: [u8; MOST_REGISTERS],
}

impl RegisterFile {
    /// The registers as `part` powers up.
    pub fn at_power_up(part: &'static Part) -> Self {
        Self::from_fn(part, |_| None)
    }

    /// The values that `value_of` gives, and power-up values where it gives none.
    pub fn from_fn(part: &'static Part, value_of: impl Fn(Reg) -> Option<u8>) -> Self {
        let mut file = Self { part, bytes: [0; MOST_REGISTERS] };
        for register in part.registers() {
            file.set(register.address, value_of(register.address).unwrap_or(register.power_up));
        }
        file
    }

    /// Whose registers they are.
    pub fn part(&self) -> &'static Part {
        self.part
    }

    /// A register's writable bits, or 0 if there is no such register.
    pub fn get(&self, reg: Reg) -> u8 {
        self.bytes.get(reg.index()).copied().unwrap_or(0)
    }

    /// Stores the writable bits of `value`.
    pub fn set(&mut self, reg: Reg, value: u8) {
        if let Some(register) = self.part.register(reg) {
            self.bytes[reg.index()] = value & register.writable;
        }
    }

    /// Carries out `write`.
    pub fn apply(&mut self, FieldWrite { reg, bits, value }: FieldWrite) {
        self.set(reg, bits.with(self.get(reg), value));
    }

    /// The value of the register in `role`, if the part has one.
    pub fn value(&self, role: Role) -> Option<u8> {
        self.part.find(role).map(|reg| self.get(reg))
    }

    /// Whether the part has `switch`, and it is on.
    pub fn is_on(&self, switch: Switch) -> bool {
        let place = self.part.switch(switch);
        place.is_some_and(|(register, field)| field.bits.is_set(self.get(register.address)))
    }

    /// What drives `channel`.
    pub fn selector(&self, channel: Channel) -> Selector {
        let (reg, bits) = self.part.selector_bits(channel);
        self.part.selector(bits.get(self.get(reg)))
    }

    /// The address in a Sub Call or All Call register.
    pub fn address_in(&self, reg: Reg) -> Address {
        let fixed = self.part.register(reg).map_or(0, |register| register.fixed);
        Address::from_shifted(self.get(reg) | fixed)
    }

    /// The All Call and Sub Call addresses that are enabled.
    pub fn group_addresses(&self) -> impl Iterator<Item = Address> {
        let mode = self.get(mode1::REG);
        let enabled = self.part.group_calls.iter().filter(move |(_, bits, _)| bits.is_set(mode));
        enabled.map(|&(.., reg)| self.address_in(reg))
    }

    /// The scale that the duty register in `role` has just now.
    pub fn scale(&self, role: Role) -> DutyScale {
        self.counter(role).scale
    }

    /// The share of time that the duty register in `role` gives just now, if the part has one.
    pub fn duty(&self, role: Role) -> Option<f64> {
        self.value(role).map(|code| self.scale(role).share(code))
    }

    /// The period that the duty register in `role` has just now, on the chip in `socket`.
    pub fn period_s(&self, role: Role, socket: &Socket) -> f64 {
        self.counter(role).period_ticks as f64 * socket.tick_s()
    }

    /// The duty of the PWM or the generator that `channel` has selected, before any group signal.
    pub fn selected_duty(&self, channel: Channel) -> Option<f64> {
        self.duty(self.selector(channel).duty_role(channel)?)
    }

    /// The output current as a share of that at power-up, which is 1 on a part with no current gain.
    pub fn current_factor(&self) -> f64 {
        let register = self.part.find(Role::CurrentGain).and_then(|reg| self.part.register(reg));
        register.map_or(1.0, |own| current_gain(self.get(own.address)) / current_gain(own.power_up))
    }

    /// The pulses that the duty register in `role` makes. A reversed scale's are the gaps.
    pub(crate) fn pulse(&self, role: Role) -> Pulse {
        let Counter { period_ticks, scale } = self.counter(role);
        let code = scale.counted(self.value(role).unwrap_or(0));
        Pulse { period: period_ticks, active: period_ticks * u64::from(code) / 256 }
    }

    fn counter(&self, role: Role) -> Counter {
        let steps = |rate| u64::from(self.value(rate).unwrap_or(0)) + 1;
        let timing = match (&self.part.row.design, role) {
            (Design::PerChannel(own), _) => &own.timing,
            (Design::Shared(own), Role::GeneratorDuty(generator)) => {
                let period_ticks = 256 * steps(Role::Prescaler(generator));
                return Counter { period_ticks, scale: own.scale };
            }
            (Design::Shared(own), _) => return Counter { period_ticks: 256, scale: own.scale },
        };
        let blinks = mode2::DMBLNK.is_set(self.get(mode2::REG));
        match role {
            Role::GroupDuty if blinks => {
                let steps = steps(Role::GroupRate);
                let fast = timing.fast_blink.filter(|&(up_to, _)| steps - 1 <= up_to.into());
                let scale = fast.map_or(DutyScale::FINE, |(_, scale)| scale);
                Counter { period_ticks: steps * timing.blink_step_ticks, scale }
            }
            Role::GroupDuty => timing.dimmer,
            Role::Duty(own) if !blinks && self.selector(own) == Selector::Group => {
                timing.dimmed_pwm
            }
            _ => timing.pwm,
        }
    }
}
