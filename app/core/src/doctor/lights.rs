//! What is lit and what is dark.

use std::fmt;

use ledbench_chips::{Channel, ChipId, Role, Selector};

use super::case::Source;
use super::{Patient, reasons};
use crate::text::{joined, listed};

/// The LEDs of one chip. Each is in one of the three lists, and GPIO channels are in none.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lights {
    /// The chip.
    pub chip: ChipId,
    /// Its name on the board.
    pub name: String,
    /// The LEDs that conduct for some of the time.
    pub lit: Vec<Channel>,
    /// Those that never do.
    pub dark: Vec<Channel>,
    /// Those of which too little has been seen to say.
    pub unknown: Vec<Channel>,
    /// Whether the chip does not answer, though it should.
    pub is_absent: bool,
    /// Whether `lit` and `dark` take registers that a recording never showed as their defaults.
    pub is_assumed: bool,
    /// Why no LED is lit, and why some are unknown; empty if neither is so.
    pub why: String,
}

impl Lights {
    pub(super) fn of(p: &Patient) -> Self {
        let doubt = doubt(p);
        let unknown = p.leds(|channel| doubt.is_some() || !is_shown(p, channel));
        let lit = p.leds(|channel| !unknown.contains(&channel) && p.is_lit(channel));
        let dark = p.leds(|channel| !unknown.contains(&channel) && !lit.contains(&channel));
        let is_assumed = p.model.is_running() && lit.iter().chain(&dark).any(|&c| !is_seen(p, c));

        let mut why = Vec::new();
        if lit.is_empty() && !dark.is_empty() {
            why.push(reasons::for_leds(p, &dark));
        }
        if !unknown.is_empty() {
            why.push(match (doubt, p.case.source) {
                (Some(doubt), _) => doubt.into(),
                (None, Source::Recorded) => {
                    format!("The recording never shows what drives {}.", listed(&unknown))
                }
                (None, _) => "Its registers have not all been read.".into(),
            });
        }
        let (name, is_absent, why) = (p.chip.name.clone(), p.is_missing(), why.join(" "));
        Self { chip: p.id, name, lit, dark, unknown, is_absent, is_assumed, why }
    }

    /// Whether it has LEDs, and none is known to be lit.
    #[doc(hidden)]
    pub fn shows_no_light(&self) -> bool {
        self.lit.is_empty() && !(self.dark.is_empty() && self.unknown.is_empty())
    }
}

/// A line such as `U1: LED0 lit; LED1 to 3 dark.`
impl fmt::Display for Lights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lists = [(&self.lit, "lit"), (&self.dark, "dark"), (&self.unknown, "unknown")];
        let filled = lists.into_iter().filter(|(leds, _)| !leds.is_empty());
        let states: Vec<_> =
            filled.map(|(leds, word)| format!("{} {word}", listed(leds))).collect();
        match &states[..] {
            _ if self.is_absent => write!(f, "{}: absent", self.name)?,
            [] => write!(f, "{}: no LEDs", self.name)?,
            _ => write!(f, "{}: {}", self.name, states.join("; "))?,
        }
        if self.is_assumed {
            f.write_str(", if the registers never shown are as at power-up")?;
        }
        if self.why.is_empty() { f.write_str(".") } else { write!(f, ". {}", self.why) }
    }
}

/// What keeps a board with no faults from a clean bill, such as `U1 is dark`.
pub fn reservation(board: &[Lights]) -> Option<String> {
    let unlit = board.iter().filter(|lights| lights.shows_no_light());
    let (dark, unknown): (Vec<_>, Vec<_>) = unlit.partition(|lights| lights.unknown.is_empty());
    let clause = |chips: Vec<&Lights>, state| match chips[..] {
        [] => None,
        [only] => Some(format!("{} is {state}", only.name)),
        _ => Some(format!("{} chips are {state}", chips.len())),
    };
    let clauses = [clause(dark, "dark"), clause(unknown, "not known to be lit")];
    let clauses: Vec<_> = clauses.into_iter().flatten().collect();
    (!clauses.is_empty()).then(|| joined(&clauses))
}

/// Why the model says nothing about this chip's LEDs.
fn doubt(p: &Patient) -> Option<&'static str> {
    if p.is_missing() {
        Some("It does not answer.")
    } else if p.sign_of_another_part().is_some() {
        Some("It is not the part that the board names.")
    } else if p.undriven_enable().is_some() && !p.leds(|channel| p.is_lit(channel)).is_empty() {
        Some("Nothing has driven its OE pin.")
    } else {
        None
    }
}

/// Firmware leaves most registers at their defaults, so a recording need only show the selector.
fn is_shown(p: &Patient, channel: Channel) -> bool {
    match p.case.source {
        _ if !p.model.is_running() => true,
        Source::Recorded => p.has_seen_selector(channel),
        Source::Virtual | Source::Real => is_seen(p, channel),
    }
}

/// Whether every register that decides if `channel` is lit has been seen.
fn is_seen(p: &Patient, channel: Channel) -> bool {
    let part = p.chip.part();
    let group = (p.model.selector(channel) == Selector::Group).then_some(Role::GroupDuty);
    let roles = [Some(Role::Mode1), Some(Role::Mode2), p.duty_role(channel), group];
    let regs = roles.into_iter().flatten().filter_map(|role| part.find(role));
    regs.chain([part.selector_bits(channel).0]).all(|reg| p.seen.values.get(reg).is_some())
}
