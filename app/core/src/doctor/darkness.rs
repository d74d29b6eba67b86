//! The ways in which registers and control pins keep an LED dark.

use ledbench_chips::{Channel, Generator, Level, Pin, Register, Role, Selector, Switch};

use super::case::Source;
use super::step::Step;
use super::{Code, Patient, Subject};
use crate::board::Tie;
use crate::text::listed;

const HALF: f64 = 0.5;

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
    /// The register that holds the duty which `channel` has selected.
    pub(super) fn duty_role(&self, channel: Channel) -> Option<Role> {
        self.model.selector(channel).duty_role(channel)
    }

    pub(super) fn has_zero_duty(&self, channel: Channel) -> bool {
        self.model.registers().selected_duty(channel) == Some(0.0)
    }

    pub(super) fn has_zero_group(&self, channel: Channel) -> bool {
        self.model.selector(channel) == Selector::Group
            && self.model.registers().duty(Role::GroupDuty) == Some(0.0)
    }

    /// Such as `PWM0 is 0`, for a register that gives no duty.
    pub(super) fn zero_in(&self, role: Role) -> String {
        let name = self.role_name(role);
        match self.model.registers().value(role) {
            Some(code @ 1..) => format!("{name} is 0x{code:02X}, which is less than one step"),
            _ => format!("{name} is 0"),
        }
    }

    fn has_duty(&self, role: Role) -> bool {
        self.model.registers().duty(role).is_some_and(|duty| duty > 0.0)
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
    let Some((register, _)) = p.chip.part().switch(Switch::Sleep) else { return };
    let channels = p.leds(|c| p.model.selector(c) != Selector::Off || p.has_duty(Role::Duty(c)));
    if p.is_on(Switch::Sleep) && !channels.is_empty() {
        let mut message = format!(
            "{} is asleep: {} is 1, as at power-up, so it takes writes but lights nothing.",
            p.chip.name,
            p.switch_name(Switch::Sleep)
        );
        if p.seen.values.get(register.address).is_none() {
            message += &format!(" {} was never written.", register.name);
        }
        p.report(Code::Asleep, channels, message, p.turn(Switch::Sleep, false));
    }
}

fn output_off(p: &mut Patient) {
    let channels = p.leds(|channel| p.has_duty(Role::Duty(channel)) && p.is_off(channel));
    if !channels.is_empty() {
        let fix: Vec<_> = channels.iter().filter_map(|&c| p.select(c, Selector::Pwm)).collect();
        let is_shown = |&channel: &Channel| p.has_seen_selector(channel);
        let state = if p.case.source != Source::Recorded || channels.iter().any(is_shown) {
            "is set to Off there"
        } else {
            "is Off there from power-up, and the recording never sets it"
        };
        let message = format!(
            "{} has a duty for {}, but {} {state}.",
            p.chip.name,
            listed(&channels),
            p.selectors_name()
        );
        p.report(Code::OutputOff, channels, message, fix);
    }
}

fn unused_generator(p: &mut Patient) {
    let off = p.leds(|channel| p.is_off(channel));
    let part = p.chip.part();
    let is_set = |register: &Register| {
        p.seen.written.get(register.address).is_some()
            || p.model.stored(register.address) != register.power_up
    };
    let is_unused = |&&generator: &&Generator| {
        let role = Role::GeneratorDuty(generator);
        part.find(role).and_then(|reg| part.register(reg)).is_some_and(is_set)
            && p.has_duty(role)
            && part.channels().all(|c| p.model.selector(c) != Selector::Shared(generator))
    };
    if let Some(&generator) = part.generators().iter().find(is_unused)
        && let Some(led) = p.safest(&off)
    {
        let message = format!(
            "{} has a duty in {}, but no {} register gives that generator to a channel.",
            p.chip.name,
            p.role_name(Role::GeneratorDuty(generator)),
            p.selectors_name()
        );
        let fix = p.select(led, Selector::Shared(generator));
        p.report(Code::OutputOff, off, message, fix).subject = Subject::Generator;
    }
}

fn pwm_zero(p: &mut Patient) {
    let channels = p.leds(|channel| p.has_zero_duty(channel) && !p.stays_lit(channel));
    if !channels.is_empty() {
        let mut fix: Vec<_> =
            channels.iter().filter_map(|&c| p.set_duty(p.duty_role(c)?, HALF)).collect();
        fix.dedup();
        let mut message =
            format!("{} has {} on PWM, but with a duty of 0.", p.chip.name, listed(&channels));
        let mut roles = channels.iter().filter_map(|&channel| p.duty_role(channel));
        if let Some(role) = roles.find(|&role| p.model.registers().value(role) != Some(0)) {
            message += &format!(" {}.", p.zero_in(role));
        }
        if channels.iter().any(|&channel| p.model.selector(channel) == Selector::Group) {
            message += " The group's duty only multiplies that.";
        }
        p.report(Code::PwmZero, channels, message, fix);
    }
}

fn group_zero(p: &mut Patient) {
    let channels = p.leds(|channel| p.has_zero_group(channel) && !p.stays_lit(channel));
    if !channels.is_empty() {
        let message = format!(
            "{} gates {} by the group, and {}.",
            p.chip.name,
            listed(&channels),
            p.zero_in(Role::GroupDuty)
        );
        p.report(Code::GroupZero, channels, message, p.set_duty(Role::GroupDuty, 1.0));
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
    p.report(Code::OutputsDisabled, p.leds(|_| true), message, fix);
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
    p.report(Code::OutputsDisabled, p.leds(|_| true), message, fix).subject = Subject::AdapterPin;
}

fn group_ignored(p: &mut Patient) {
    let file = p.model.registers();
    let (Some(duty), Some(rate)) = (file.duty(Role::GroupDuty), file.value(Role::GroupRate)) else {
        return;
    };
    let (dims, blinks) = (duty < file.scale(Role::GroupDuty).most(), p.is_on(Switch::Blink));
    let grouped = p.leds(|channel| p.model.selector(channel) == Selector::Group);
    let blink = p.turn(Switch::Blink, true).filter(|_| rate != 0 && !blinks);
    let name = &p.chip.name;
    if grouped.is_empty() && (dims || rate != 0 || blinks) {
        let channels = p.leds(|channel| p.model.selector(channel) == Selector::Pwm);
        let message = format!(
            "{name}'s group dimming or blinking is set, but no channel follows it: that takes {} 11.",
            p.selectors_name()
        );
        // Joining a group whose duty is 0 would put the light out.
        let lift = p.set_duty(Role::GroupDuty, HALF).filter(|_| duty == 0.0);
        let joins = channels.iter().filter_map(|&channel| p.select(channel, Selector::Group));
        let fix = if channels.is_empty() {
            Vec::new()
        } else {
            lift.into_iter().chain(blink).chain(joins).collect()
        };
        p.report(Code::GroupIgnored, channels, message, fix);
    } else if blink.is_some() {
        let message = format!(
            "{name}'s {} is set, but it counts only while {} is 1.",
            p.role_name(Role::GroupRate),
            p.switch_name(Switch::Blink)
        );
        p.report(Code::GroupIgnored, grouped, message, blink);
    }
}
