//! One chip's registers, as they are being changed to give light.

use ledbench_chips::{
    Channel, ChipId, FieldWrite, Generator, Part, RegisterFile, Role, Selector, Switch, Wiring,
};

use crate::board::BoardChip;
use crate::registers::{Edits, Patch, Values};

#[derive(Clone)]
pub(super) struct Drive<'a> {
    pub(super) id: ChipId,
    pub(super) chip: &'a BoardChip,
    registers: RegisterFile,
    /// Every bit that the result depends on, changed or not.
    pub(super) edits: Edits,
}

impl<'a> Drive<'a> {
    pub(super) fn new(id: ChipId, chip: &'a BoardChip, values: Values) -> Self {
        Self { id, chip, registers: values.to_file(chip.part()), edits: Edits::default() }
    }

    /// The chip, woken and with its output stage set for its wiring.
    pub(super) fn ready(id: ChipId, chip: &'a BoardChip, values: Values) -> Self {
        let mut drive = Self::new(id, chip, values);
        drive.turn(Switch::Sleep, false);
        drive.suit_wiring();
        drive
    }

    pub(super) fn part(&self) -> &'static Part {
        self.registers.part()
    }

    /// The registers with the changes so far, and power-up values for the unknown ones.
    pub(super) fn registers(&self) -> &RegisterFile {
        &self.registers
    }

    /// Carries out `write`. There is none for a setting that the part lacks.
    pub(super) fn write(&mut self, write: Option<FieldWrite>) {
        let Some(write @ FieldWrite { reg, bits, .. }) = write else { return };
        self.registers.apply(write);
        self.edits.add((self.id, reg), Patch { mask: bits.mask(), byte: self.registers.get(reg) });
    }

    pub(super) fn get(&self, role: Role) -> u8 {
        self.registers.value(role).unwrap_or(0)
    }

    pub(super) fn set(&mut self, role: Role, value: u8) {
        self.write(self.part().setting(role, value));
    }

    /// Gives the duty register in `role` the code that comes nearest to `share`.
    pub(super) fn set_duty(&mut self, role: Role, share: f64) {
        self.set(role, self.registers.scale(role).code(share));
    }

    /// The value that the register in `role` powers up with, if the part has one.
    pub(super) fn power_up(&self, role: Role) -> Option<u8> {
        Some(self.part().register(self.part().find(role)?)?.power_up)
    }

    pub(super) fn turn(&mut self, switch: Switch, is_on: bool) {
        self.write(self.part().turning(switch, is_on));
    }

    pub(super) fn selector(&self, channel: Channel) -> Selector {
        self.registers.selector(channel)
    }

    /// The channels that have `selector`.
    pub(super) fn users(&self, selector: Selector) -> Vec<Channel> {
        self.part().channels().filter(|&channel| self.selector(channel) == selector).collect()
    }

    pub(super) fn select(&mut self, channel: Channel, selector: Selector) {
        self.write(self.part().selecting(channel, selector));
    }

    pub(super) fn has_own_pwms(&self) -> bool {
        self.part().has_own_pwms()
    }

    /// Sets the output stage for the wiring, where the part can and no pin is GPIO.
    pub(super) fn suit_wiring(&mut self) {
        let chip = self.chip;
        if chip.has_gpio() {
            return;
        }
        let loads = chip.part().channels().map(|channel| chip.load_on(channel));

        // Inverting flips every pin, so it may change only if that suits them all.
        let on_high = loads.clone().filter(|load| load.wiring.lights_on_high()).count();
        if [0, loads.len()].contains(&on_high) {
            self.turn(Switch::Invert, on_high > 0);
        }
        if chip.zener {
            self.turn(Switch::TotemPole, false);
        } else if loads.into_iter().any(|load| load.wiring != Wiring::Direct && !load.pull_up) {
            self.turn(Switch::TotemPole, true);
        }
    }

    /// Whether the signal behind `selector` blinks. A generator does if it runs slower than it can.
    pub(super) fn blinks(&self, selector: Selector) -> bool {
        match selector {
            Selector::Group => self.registers.is_on(Switch::Blink),
            Selector::Shared(generator) => self.get(Role::Prescaler(generator)) > 0,
            Selector::Off | Selector::On | Selector::Pwm => false,
        }
    }

    /// The rate of the pulses that the duty register in `role` makes.
    pub(super) fn frequency_hz(&self, role: Role) -> f64 {
        self.registers.period_s(role, &self.chip.socket).recip()
    }

    /// Whether the LED is lit while its channel is inactive.
    pub(super) fn is_inverted(&self, channel: Channel) -> bool {
        self.chip.is_inverted(channel, &self.registers)
    }

    /// Turns a share of time active into a share of time lit, and the other way round.
    pub(super) fn lit_for(&self, channel: Channel, share: f64) -> f64 {
        if self.is_inverted(channel) { 1.0 - share } else { share }
    }

    pub(super) fn can_light(&self, channel: Channel) -> bool {
        let load = self.chip.load_on(channel);
        !load.wiring.lights_on_high() || load.pull_up || self.registers.is_on(Switch::TotemPole)
    }

    /// An error says why the LED cannot light, and what to do about it.
    pub(super) fn check_can_light(&self, channel: Channel) -> Result<(), String> {
        if self.can_light(channel) {
            return Ok(());
        }
        let (name, wiring) = (&self.chip.name, self.chip.load_on(channel).wiring.word());
        let other_way = if self.chip.has_gpio() {
            ", or set OUTDRV, which drives the GPIO pins too"
        } else {
            ""
        };
        Err(format!(
            "{name} {channel} cannot light: its {wiring} wiring needs a high pin, and an open-drain \
             output only floats. Fit a pull-up, and mark it on the board{other_way}."
        ))
    }

    /// The selector that keeps the LED dark.
    pub(super) fn dark_selector(&self, channel: Channel) -> Selector {
        if self.is_inverted(channel) { Selector::On } else { Selector::Off }
    }

    /// Lights a channel for about `share` of the time that the group dimmer lets through.
    pub(super) fn modulate_in_group(&mut self, channel: Channel, share: f64) {
        self.select(channel, Selector::Group);
        self.set_duty(Role::Duty(channel), share);
    }

    /// Lights a channel that has its own PWM for about `share` of the time.
    pub(super) fn modulate(&mut self, channel: Channel, share: f64) {
        let scale = self.part().channel_scale(Selector::Pwm);
        let active = self.lit_for(channel, scale.share(scale.code(share)));
        if active > scale.most() {
            self.select(channel, Selector::On);
        } else {
            self.select(channel, Selector::Pwm);
            self.set_duty(Role::Duty(channel), active);
        }
    }

    /// Hands `channel` to `generator`, which then runs at its fastest with the duty `code`.
    pub(super) fn use_generator(&mut self, channel: Channel, generator: Generator, code: u8) {
        self.select(channel, Selector::Shared(generator));
        self.set(Role::Prescaler(generator), 0);
        self.set(Role::GeneratorDuty(generator), code);
    }
}
