//! Saying what a fix does besides mending its finding.

use std::collections::BTreeMap;

use ledbench_chips::{Channel, ChipId, Level, Selector};

use super::patient::Patient;
use super::{Case, Finding};
use crate::text::{counted, joined, listed};

/// A software reset reaches a whole wall of chips.
const MOST_CHIPS_NAMED: usize = 3;

/// The sentences to add to `finding`, each after a space, if its fix turns `before` into `after`.
pub(super) fn describe(before: &Case, after: &Case, chips: &[ChipId], finding: &Finding) -> String {
    let (mut effects, mut caution) = (Vec::new(), String::new());
    let mut changed_chips = 0;
    for &id in chips {
        let Some((old, new)) = Patient::new(before, id).zip(Patient::new(after, id)) else {
            continue;
        };
        let own = effects_on(&old, &new, finding);
        changed_chips += usize::from(!own.is_empty());
        if changed_chips <= MOST_CHIPS_NAMED {
            effects.extend(own);
        }
        caution.extend(unknown_pins(&old, &new));
    }
    if changed_chips > MOST_CHIPS_NAMED {
        let more = counted(changed_chips - MOST_CHIPS_NAMED, "more chip");
        effects.push(format!("changes LEDs or addresses on {more}"));
    }
    if effects.is_empty() {
        return caution;
    }
    let also = if finding.channels.is_empty() { "" } else { "also " };
    format!(" The fix {also}{}.{caution}", joined(&effects))
}

/// What becomes of one chip's other LEDs, its GPIO pins and its address registers.
fn effects_on(old: &Patient, new: &Patient, finding: &Finding) -> Vec<String> {
    let is_own = old.id == finding.chip;
    let owner = if is_own { String::new() } else { format!("{}'s ", old.chip.name) };
    let is_expected = |channel: &Channel| is_own && finding.channels.contains(channel);

    let channels = old.chip.part().channels();
    let others = channels.filter(|channel| old.chip.is_gpio(*channel) || !is_expected(channel));
    let mut changes = BTreeMap::<Change, Vec<Channel>>::new();
    for (change, channel) in others.filter_map(|c| Some((Change::of(old, new, c)?, c))) {
        changes.entry(change).or_default().push(channel);
    }
    let clauses =
        changes.iter().map(|(change, leds)| format!("{} {owner}{}", change.verb(), listed(leds)));
    let mut effects: Vec<_> = clauses.collect();
    for register in old.chip.part().registers().iter().filter(|own| own.role.holds_address()) {
        if old.model.stored(register.address) != new.model.stored(register.address) {
            effects.push(format!("overwrites {owner}{}", register.name));
        }
    }
    effects
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Lights,
    PutsOut,
    Alters,
    MovesGpio,
}

impl Change {
    fn of(old: &Patient, new: &Patient, channel: Channel) -> Option<Self> {
        let [from, to] = [old, new].map(|patient| patient.model.waveform(channel));
        let keeps_period = from.period_s() == to.period_s();
        if old.chip.is_gpio(channel) {
            let keeps_levels = [Level::Low, Level::High].map(|l| from.share(l) == to.share(l));
            return (!keeps_period || keeps_levels.contains(&false)).then_some(Self::MovesGpio);
        }
        let load = old.chip.load_on(channel);
        match (from.lit_share(load), to.lit_share(load)) {
            (0.0, 0.0) | (1.0, 1.0) => None,
            (0.0, _) => Some(Self::Lights),
            (_, 0.0) => Some(Self::PutsOut),
            (from, to) => (from != to || !keeps_period).then_some(Self::Alters),
        }
    }

    fn verb(self) -> &'static str {
        match self {
            Self::Lights => "lights",
            Self::PutsOut => "puts out",
            Self::Alters => "changes",
            Self::MovesGpio => "changes the GPIO on",
        }
    }
}

/// A part whose pins can be read often doubles as a port expander.
fn unknown_pins(old: &Patient, new: &Patient) -> Option<String> {
    let part = old.chip.part();
    if !part.has_inputs() {
        return None;
    }
    let is_idle = |patient: &Patient, channel| patient.model.selector(channel) == Selector::Off;
    let pins = old.leds(|c| is_idle(old, c) && !is_idle(new, c) && !old.is_called_led(c));
    (!pins.is_empty()).then(|| {
        format!(
            " Any pin of a {} may be a reset or a power switch, so check what is on {} first.",
            part.name(),
            listed(&pins)
        )
    })
}
