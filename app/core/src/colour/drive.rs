//! One chip's registers, as they are being changed to give light.

use ledbench_chips::{
    Bits, Channel, ChipId, Family, Reg, Role, Selector, Stage, Wiring, mode1, mode2,
};

use crate::board::BoardChip;
use crate::edits::{Edits, Patch};
use crate::registers::Values;

pub(super) struct Drive<'a> {
    pub(super) id: ChipId,
    pub(super) chip: &'a BoardChip,
    values: Values,
    /// Every bit that the result depends on, changed or not.
    pub(super) edits: Edits,
}

impl<'a> Drive<'a> {
    pub(super) fn new(id: ChipId, chip: &'a BoardChip, values: Values) -> Self {
        Self { id, chip, values, edits: Edits::default() }
    }

    pub(super) fn get(&self, role: Role) -> u8 {
        self.chip.part().find(role).and_then(|reg| self.values.get(reg)).unwrap_or(0)
    }

    pub(super) fn set(&mut self, role: Role, value: u8) {
        if let Some(reg) = self.chip.part().find(role) {
            self.set_bits(reg, Bits::ALL, value);
        }
    }

    pub(super) fn set_bits(&mut self, reg: Reg, bits: Bits, value: u8) {
        let byte = bits.with(self.values.get(reg).unwrap_or(0), value);
        self.values.set(reg, Some(byte));
        self.edits.add((self.id, reg), Patch { mask: bits.mask(), byte });
    }

    pub(super) fn selector(&self, channel: Channel) -> Selector {
        let (reg, bits) = self.chip.part().selector_bits(channel);
        self.chip.part().selector(bits.get(self.values.get(reg).unwrap_or(0)))
    }

    pub(super) fn select(&mut self, channel: Channel, selector: Selector) {
        let (reg, bits) = self.chip.part().selector_bits(channel);
        self.set_bits(reg, bits, selector.code());
    }

    pub(super) fn has_own_pwms(&self) -> bool {
        self.chip.part().family() == Family::PerChannel
    }

    pub(super) fn wake(&mut self) {
        if self.has_own_pwms() {
            self.set_bits(mode1::REG, mode1::SLEEP, 0);
        }
    }

    /// Sets INVRT and OUTDRV for the wiring, where the part has them and no pin is GPIO.
    pub(super) fn suit_wiring(&mut self) {
        let chip = self.chip;
        if chip.part().stage() != Stage::Configurable || chip.has_gpio() {
            return;
        }
        let loads = chip.part().channels().map(|channel| chip.load_on(channel));

        // INVRT flips every pin, so it may move only if that suits them all.
        let on_high = loads.clone().filter(|load| load.wiring.lights_on_high()).count();
        if [0, loads.len()].contains(&on_high) {
            self.set_bits(mode2::REG, mode2::INVRT, u8::from(on_high > 0));
        }
        if chip.zener {
            self.set_bits(mode2::REG, mode2::OUTDRV, 0);
        } else if loads.into_iter().any(|load| load.wiring != Wiring::Direct && !load.pull_up) {
            self.set_bits(mode2::REG, mode2::OUTDRV, 1);
        }
    }

    pub(super) fn group_blinks(&self) -> bool {
        mode2::DMBLNK.is_set(self.get(Role::Mode2))
    }

    fn mode2_has(&self, bits: Bits) -> bool {
        self.chip.part().stage() == Stage::Configurable && bits.is_set(self.get(Role::Mode2))
    }

    pub(super) fn is_inverted(&self, channel: Channel) -> bool {
        self.chip.is_inverted(channel, self.get(Role::Mode2))
    }

    pub(super) fn can_light(&self, channel: Channel) -> bool {
        let load = self.chip.load_on(channel);
        !load.wiring.lights_on_high() || load.pull_up || self.mode2_has(mode2::OUTDRV)
    }

    /// The selector that keeps the LED dark.
    pub(super) fn dark_selector(&self, channel: Channel) -> Selector {
        if self.is_inverted(channel) { Selector::On } else { Selector::Off }
    }

    /// Lights a channel for `steps`/256 of the time that the group dimmer lets through.
    pub(super) fn modulate_in_group(&mut self, channel: Channel, steps: u8) {
        self.select(channel, Selector::Group);
        self.set(Role::Duty(channel), steps);
    }

    /// Lights a channel that has its own PWM for `steps`/256 of the time.
    pub(super) fn modulate(&mut self, channel: Channel, steps: u8) {
        match (self.is_inverted(channel), steps) {
            // No code is active all the time, and only that is dark here.
            (true, 0) => self.select(channel, Selector::On),
            (inverted, _) => {
                self.select(channel, Selector::Pwm);
                self.set(Role::Duty(channel), if inverted { steps.wrapping_neg() } else { steps });
            }
        }
    }
}
