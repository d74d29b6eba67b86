//! The ways in which registers and control pins keep an LED dark.

use ledbench_chips::{Channel, Generator, Level, Pin, Role, Selector, mode1, mode2};

use super::case::Source;
use super::step::Step;
use super::words::listed;
use super::{Code, Patient};
use crate::board::Tie;

const HALF: u8 = 128;

pub(super) fn check(patient: &mut Patient) {
    asleep(patient);
    output_off(patient);
    unused_generator(patient);
    pwm_zero(patient);
    group_zero(patient);
    outputs_disabled(patient);
    undriven_enable(patient);
    group_ignored(patient);
}

impl<'a> Patient<'a> {
    pub(super) fn is_asleep(&self) -> bool {
        self.value(Role::Mode1).is_some_and(|mode| mode1::SLEEP.is_set(mode))
    }

    /// The register that holds the duty which `channel` has selected.
    pub(super) fn duty_role(&self, channel: Channel) -> Option<Role> {
        match self.model.selector(channel) {
            Selector::Off | Selector::On => None,
            Selector::Pwm | Selector::Group => Some(Role::Duty(channel)),
            Selector::Shared(generator) => Some(Role::GeneratorDuty(generator)),
        }
    }

    pub(super) fn has_zero_duty(&self, channel: Channel) -> bool {
        self.duty_role(channel).and_then(|role| self.value(role)) == Some(0)
    }

    pub(super) fn has_zero_group(&self, channel: Channel) -> bool {
        self.model.selector(channel) == Selector::Group && self.value(Role::GroupDuty) == Some(0)
    }

    fn has_duty(&self, channel: Channel) -> bool {
        self.value(Role::Duty(channel)).is_some_and(|duty| duty != 0)
    }

    /// Whether the LED is lit by more than a wrong INVRT, whose fix would put it out.
    fn stays_lit(&self, channel: Channel) -> bool {
        self.is_lit(channel) && !self.has_wrong_invrt()
    }

    pub(super) fn is_off(&self, channel: Channel) -> bool {
        self.model.selector(channel) == Selector::Off && !self.stays_lit(channel)
    }

    /// The control pin, if it is at the level that disables the outputs.
    pub(super) fn disabling_pin(&self) -> Option<(Pin, Level)> {
        let pin = self.chip.part().control_pin()?;
        let working = if pin == Pin::Reset { Level::High } else { Level::Low };
        (self.model.pin(pin) != working).then_some((pin, working))
    }

    /// The adapter's pin that OE is wired to, if nothing has driven it. Connecting drives no
    /// spare pin, and the model takes OE as low.
    pub(super) fn undriven_enable(&self) -> Option<&'a str> {
        let Tie::Adapter(spare) = self.chip.tie_of(Pin::OutputEnable)? else { return None };
        (self.case.source == Source::Real && !self.seen.is_control_driven).then_some(spare)
    }
}

fn asleep(p: &mut Patient) {
    let channels = p.leds(|c| p.model.selector(c) != Selector::Off || p.has_duty(c));
    if p.is_asleep() && !channels.is_empty() {
        let never =
            if p.seen.values.get(mode1::REG).is_none() { " MODE1 was never written." } else { "" };
        let message = format!(
            "{} is asleep: SLEEP in MODE1 is 1, as at power-up, so it takes writes but lights nothing.{never}",
            p.chip.name
        );
        p.report(Code::Asleep, channels, message, vec![p.set(mode1::REG, mode1::SLEEP, 0)]);
    }
}

fn output_off(p: &mut Patient) {
    let channels = p.leds(|channel| p.has_duty(channel) && p.is_off(channel));
    if !channels.is_empty() {
        let fix = channels.iter().map(|&channel| p.select(channel, Selector::Pwm)).collect();
        let message = format!(
            "{} has a duty for {}, but LEDOUT is set to Off there.",
            p.chip.name,
            listed(&channels)
        );
        p.report(Code::OutputOff, channels, message, fix);
    }
}

fn unused_generator(p: &mut Patient) {
    let off = p.leds(|channel| p.is_off(channel));
    let part = p.chip.part();
    let was_set = |&generator: &Generator| {
        let Some(register) =
            part.find(Role::GeneratorDuty(generator)).and_then(|reg| part.register(reg))
        else {
            return false;
        };
        let duty = p.model.stored(register.address);
        let is_written =
            p.seen.written.get(register.address).is_some() || duty != register.power_up;
        is_written
            && duty != 0
            && part.channels().all(|c| p.model.selector(c) != Selector::Shared(generator))
    };
    if let Some(generator) = Generator::BOTH.into_iter().find(was_set)
        && let Some(led) = p.safest(&off)
    {
        let message = format!(
            "{} has a duty in PWM{}, but no LS register gives that generator to a channel.",
            p.chip.name,
            generator.index()
        );
        p.report(Code::OutputOff, off, message, vec![p.select(led, Selector::Shared(generator))]);
    }
}

fn pwm_zero(p: &mut Patient) {
    let channels = p.leds(|channel| p.has_zero_duty(channel) && !p.stays_lit(channel));
    if !channels.is_empty() {
        let mut fix: Vec<_> =
            channels.iter().filter_map(|&c| p.set_role(p.duty_role(c)?, HALF)).collect();
        fix.dedup();
        let is_grouped = channels.iter().any(|&c| p.model.selector(c) == Selector::Group);
        let message = format!(
            "{} has {} on PWM, but with a duty of 0.{}",
            p.chip.name,
            listed(&channels),
            if is_grouped { " The group's duty only multiplies that." } else { "" }
        );
        p.report(Code::PwmZero, channels, message, fix);
    }
}

fn group_zero(p: &mut Patient) {
    let channels = p.leds(|channel| p.has_zero_group(channel) && !p.stays_lit(channel));
    if !channels.is_empty() {
        let message =
            format!("{} gates {} by the group, and GRPPWM is 0.", p.chip.name, listed(&channels));
        p.report(
            Code::GroupZero,
            channels,
            message,
            p.set_role(Role::GroupDuty, u8::MAX).into_iter().collect(),
        );
    }
}

fn outputs_disabled(p: &mut Patient) {
    let Some((pin, working)) = p.disabling_pin() else { return };
    let (state, effect) = match pin {
        Pin::Reset => ("low", "holds it at its defaults and off the bus"),
        _ => ("high", "overrides every output"),
    };
    let is_tied = p.chip.control == Some(if working == Level::Low { Tie::High } else { Tie::Low });
    let verb = if is_tied { "is tied" } else { "is" };
    let message = format!("{}'s {pin} pin {verb} {state}, which {effect}.", p.chip.name);
    let fix = (!is_tied).then_some(Step::Pin(p.id, pin, working));
    p.report(Code::OutputsDisabled, p.leds(|_| true), message, fix.into_iter().collect());
}

fn undriven_enable(p: &mut Patient) {
    let Some(spare) = p.undriven_enable() else { return };
    let adapter = p.case.adapter;
    let has_pin = adapter.spare_pins.iter().any(|own| own.eq_ignore_ascii_case(spare));
    let message = format!(
        "{}'s OE is wired to {spare}, which the {} {}. Unless the board pulls OE low, that overrides every output.",
        p.chip.name,
        adapter.name,
        if has_pin { "has not yet driven low" } else { "does not have" }
    );
    let fix = has_pin.then_some(Step::Pin(p.id, Pin::OutputEnable, Level::Low));
    p.report(Code::OutputsDisabled, p.leds(|_| true), message, fix.into_iter().collect());
}

fn group_ignored(p: &mut Patient) {
    let (Some(duty), Some(rate)) = (p.value(Role::GroupDuty), p.value(Role::GroupRate)) else {
        return;
    };
    let blinks = mode2::DMBLNK.is_set(p.model.stored(mode2::REG));
    let grouped = p.leds(|channel| p.model.selector(channel) == Selector::Group);
    let blink = (rate != 0 && !blinks).then(|| p.set(mode2::REG, mode2::DMBLNK, 1));
    let name = &p.chip.name;
    if grouped.is_empty() && (duty != u8::MAX || rate != 0 || blinks) {
        let channels = p.leds(|channel| p.model.selector(channel) == Selector::Pwm);
        let message = format!(
            "{name}'s group dimming or blinking is set, but no channel follows it: that takes LEDOUT 11."
        );
        // Joining a group whose duty is 0 would put the light out.
        let lift = p.set_role(Role::GroupDuty, HALF).filter(|_| duty == 0);
        let joins = channels.iter().map(|&channel| p.select(channel, Selector::Group));
        let fix = if channels.is_empty() {
            Vec::new()
        } else {
            lift.into_iter().chain(blink).chain(joins).collect()
        };
        p.report(Code::GroupIgnored, channels, message, fix);
    } else if let Some(fix) = blink {
        let message =
            format!("{name}'s GRPFREQ is set, but it counts only while DMBLNK in MODE2 is 1.");
        p.report(Code::GroupIgnored, grouped, message, vec![fix]);
    }
}
