//! Whether the output stage suits the wiring.

use ledbench_chips::{Channel, Chip, Switch, Wiring};

use super::case::Source;
use super::step::Step;
use super::{Code, Patient};
use crate::registers::Values;
use crate::text::listed;

pub(super) fn check(patient: &mut Patient) {
    // A recording of other chips is no evidence of how this one's outputs are set.
    if patient.case.source == Source::Recorded && patient.seen.values == Values::default() {
        return lit_at_power_up(patient);
    }
    inverted(patient);
    lit_at_power_up(patient);
    floating_gate(patient);
    zener_totem_pole(patient);
}

impl Patient<'_> {
    fn has_switch(&self, switch: Switch) -> bool {
        self.chip.part().switch(switch).is_some()
    }

    /// Whether a duty of 0 is full brightness.
    pub(super) fn is_inverted(&self, channel: Channel) -> bool {
        self.chip.is_inverted(channel, self.model.registers())
    }

    /// Whether the other value of INVRT would suit every LED. With mixed wiring, neither does.
    pub(super) fn has_wrong_invrt(&self) -> bool {
        self.has_switch(Switch::Invert)
            && self.leds(|channel| !self.is_inverted(channel)).is_empty()
    }

    /// The step that changes the output stage, unless that would drive a GPIO pin.
    pub(super) fn stage_fix(&self, switch: Switch, is_on: bool) -> Option<Step> {
        self.turn(switch, is_on).filter(|_| !self.chip.has_gpio())
    }

    /// Whether the wiring needs a high level that nothing gives.
    fn floats_when_high(&self, channel: Channel) -> bool {
        let load = self.chip.load_on(channel);
        load.wiring != Wiring::Direct && !load.pull_up && !self.is_on(Switch::TotemPole)
    }

    /// Whether only such a high level would light the LED.
    pub(super) fn cannot_light(&self, channel: Channel) -> bool {
        self.floats_when_high(channel) && self.chip.load_on(channel).wiring.lights_on_high()
    }
}

fn inverted(p: &mut Patient) {
    let Some((_, field)) = p.chip.part().switch(Switch::Invert) else { return };
    let channels = p.leds(|_| true);
    if let Some(&first) = channels.first().filter(|_| p.has_wrong_invrt()) {
        let (is_set, wiring) = (p.is_on(Switch::Invert), p.chip.load_on(first).wiring.word());
        let message = format!(
            "{}'s {} is {}, which does not suit {wiring} wiring: off and a duty of 0 are full brightness.",
            p.chip.name,
            field.name,
            u8::from(is_set)
        );
        p.report(Code::Inverted, channels, message, p.stage_fix(Switch::Invert, !is_set));
    }
}

fn lit_at_power_up(p: &mut Patient) {
    let fresh = Chip::new(p.chip.socket);
    let channels = p.leds(|channel| p.chip.lit_share(&fresh, channel) > 0.0);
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
        let can_drive = p.has_switch(Switch::TotemPole) && !p.chip.zener;
        let message = format!(
            "{}'s outputs are open drain, and nothing pulls {} high as this wiring needs. {}",
            p.chip.name,
            listed(&channels),
            if can_drive { "Make them totem pole, or fit pull-ups." } else { "Fit pull-ups." }
        );
        let fix = p.stage_fix(Switch::TotemPole, true).filter(|_| can_drive);
        p.report(Code::FloatingGate, channels, message, fix);
    }
}

fn zener_totem_pole(p: &mut Patient) {
    if p.chip.zener && p.is_on(Switch::TotemPole) {
        let message = format!(
            "{} drives its idle pins high into LEDs with Zener diodes, which overheats it. They need open drain.",
            p.chip.name
        );
        let fix = p.stage_fix(Switch::TotemPole, false);
        p.report(Code::ZenerTotemPole, p.leds(|_| true), message, fix);
    }
}
