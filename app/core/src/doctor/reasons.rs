//! Why an LED is dark, whether or not that is a fault.

use std::collections::BTreeMap;

use ledbench_chips::{Channel, Level, Pin, Role, Selector, Switch};

use super::Patient;
use crate::text::listed;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    NoPower,
    OeHigh,
    ResetLow,
    Asleep,
    Off,
    OnIsDark,
    FullIsDark,
    ZeroDuty,
    ZeroGroup,
    Floats,
}

/// A sentence for each reason why one LED is dark.
pub(super) fn for_led(p: &Patient, channel: Channel) -> Vec<String> {
    let selectors = p.name_of(p.chip.part().selector_bits(channel).0);
    let sentence = |reason| match (reason, p.duty_role(channel)) {
        (Reason::ZeroDuty, Some(role)) => format!("{}.", p.zero_in(role)),
        (Reason::Floats, _) => "It needs a high pin, and the open-drain output only floats.".into(),
        _ => sentence(p, reason, selectors, "it"),
    };
    reasons(p, channel).into_iter().map(sentence).collect()
}

/// Why all of `channels` are dark, with each reason told once.
pub(super) fn for_leds(p: &Patient, channels: &[Channel]) -> String {
    let mut touched = BTreeMap::<Reason, Vec<Channel>>::new();
    for &channel in channels {
        for reason in reasons(p, channel) {
            touched.entry(reason).or_default().push(channel);
        }
    }
    let selectors = p.selectors_name();
    let told = touched.iter().map(|(&reason, leds)| sentence(p, reason, selectors, &listed(leds)));
    told.collect::<Vec<_>>().join(" ")
}

fn sentence(p: &Patient, reason: Reason, selectors: &str, leds: &str) -> String {
    match reason {
        Reason::NoPower => "The chip has no power.".into(),
        Reason::OeHigh => "OE is high.".into(),
        Reason::ResetLow => "RESET is low.".into(),
        Reason::Asleep => "The chip is asleep.".into(),
        Reason::Off => format!("{selectors} has {leds} off."),
        Reason::OnIsDark => format!("{selectors} has {leds} on, which is dark for this wiring."),
        Reason::FullIsDark => {
            format!("A duty of 100 % leaves {leds} dark with this wiring.")
        }
        Reason::ZeroDuty => format!("The duty of {leds} is 0."),
        Reason::ZeroGroup => format!("{}.", p.zero_in(Role::GroupDuty)),
        Reason::Floats => format!("Open drain cannot give {leds} the high pin that lights it."),
    }
}

fn reasons(p: &Patient, channel: Channel) -> Vec<Reason> {
    if p.model.pin(Pin::Power) == Level::Low {
        return vec![Reason::NoPower];
    }
    let pin = p.disabling_pin().map(|(pin, _)| pin);
    let is_inverted = p.is_inverted(channel);
    let candidates = [
        (Reason::OeHigh, pin == Some(Pin::OutputEnable)),
        (Reason::ResetLow, pin == Some(Pin::Reset)),
        (Reason::Asleep, p.is_on(Switch::Sleep)),
        (Reason::Off, !is_inverted && p.is_off(channel)),
        (Reason::OnIsDark, is_inverted && p.model.selector(channel) == Selector::On),
        (
            Reason::FullIsDark,
            is_inverted && p.model.registers().selected_duty(channel) == Some(1.0),
        ),
        (Reason::ZeroDuty, p.has_zero_duty(channel)),
        (Reason::ZeroGroup, p.has_zero_group(channel)),
        (Reason::Floats, p.cannot_light(channel)),
    ];
    candidates.into_iter().filter(|&(_, holds)| holds).map(|(reason, _)| reason).collect()
}
