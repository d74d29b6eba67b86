//! Whether the output stage suits the wiring.

use ledbench_chips::{Bits, Channel, Chip, Stage, Wiring, mode2};

use super::step::Step;
use super::words::listed;
use super::{Code, Patient};

pub(super) fn check(patient: &mut Patient) {
    inverted(patient);
    lit_at_power_up(patient);
    floating_gate(patient);
    zener_totem_pole(patient);
}

impl Patient<'_> {
    fn is_configurable(&self) -> bool {
        self.chip.part().stage() == Stage::Configurable
    }

    pub(super) fn stage_has(&self, bits: Bits) -> bool {
        self.is_configurable() && bits.is_set(self.model.stored(mode2::REG))
    }

    /// Whether a duty of 0 is full brightness.
    pub(super) fn is_inverted(&self, channel: Channel) -> bool {
        self.chip.is_inverted(channel, self.model.stored(mode2::REG))
    }

    /// Whether the other value of INVRT would suit every LED. With mixed wiring, neither does.
    pub(super) fn has_wrong_invrt(&self) -> bool {
        self.is_configurable() && self.leds(|channel| !self.is_inverted(channel)).is_empty()
    }

    /// The step that changes the output stage, unless that would drive a GPIO pin.
    pub(super) fn stage_fix(&self, bits: Bits, value: u8) -> Vec<Step> {
        (!self.chip.has_gpio()).then(|| self.set(mode2::REG, bits, value)).into_iter().collect()
    }

    /// Whether the wiring needs a high level that nothing gives.
    fn floats_when_high(&self, channel: Channel) -> bool {
        let load = self.chip.load_on(channel);
        load.wiring != Wiring::Direct && !load.pull_up && !self.stage_has(mode2::OUTDRV)
    }

    /// Whether only such a high level would light the LED.
    pub(super) fn cannot_light(&self, channel: Channel) -> bool {
        self.floats_when_high(channel) && self.chip.load_on(channel).wiring.lights_on_high()
    }
}

fn inverted(p: &mut Patient) {
    let channels = p.leds(|_| true);
    if let Some(&first) = channels.first().filter(|_| p.has_wrong_invrt()) {
        let (is_set, wiring) = (p.stage_has(mode2::INVRT), p.chip.load_on(first).wiring.word());
        let message = format!(
            "{}'s INVRT is {}, which does not suit {wiring} wiring: off and a duty of 0 are full brightness.",
            p.chip.name,
            u8::from(is_set)
        );
        p.report(Code::Inverted, channels, message, p.stage_fix(mode2::INVRT, (!is_set).into()));
    }
}

fn lit_at_power_up(p: &mut Patient) {
    let fresh = Chip::new(p.chip.socket);
    let channels =
        p.leds(|channel| fresh.waveform(channel).lit_share(p.chip.load_on(channel)) > 0.0);
    if !channels.is_empty() {
        let message = format!(
            "With this wiring, {} lights {} from power-up until the firmware has run.",
            p.chip.name,
            listed(&channels)
        );
        p.report(Code::LitAtPowerUp, channels, message, Vec::new());
    }
}

fn floating_gate(p: &mut Patient) {
    let channels = p.leds(|channel| p.floats_when_high(channel));
    if !channels.is_empty() {
        let can_drive = p.is_configurable() && !p.chip.zener;
        let message = format!(
            "{}'s outputs are open drain, and nothing pulls {} high as this wiring needs. {}",
            p.chip.name,
            listed(&channels),
            if can_drive { "Make them totem pole, or fit pull-ups." } else { "Fit pull-ups." }
        );
        let fix = if can_drive { p.stage_fix(mode2::OUTDRV, 1) } else { Vec::new() };
        p.report(Code::FloatingGate, channels, message, fix);
    }
}

fn zener_totem_pole(p: &mut Patient) {
    if p.chip.zener && p.stage_has(mode2::OUTDRV) {
        let message = format!(
            "{} drives its idle pins high into LEDs with Zener diodes, which overheats it. They need open drain.",
            p.chip.name
        );
        p.report(Code::ZenerTotemPole, p.leds(|_| true), message, p.stage_fix(mode2::OUTDRV, 0));
    }
}
