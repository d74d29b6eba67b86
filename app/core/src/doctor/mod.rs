//! Why an LED is dark, wrong or hot, and what mends it.

mod bus;
mod code;
mod darkness;
mod limits;
mod stage;
mod traffic;

pub use code::{Code, Severity};
use ledbench_chips::{Address, Bits, Channel, Chip, ChipId, Reg, Role, Selector};

use crate::bench::{Bench, Presence, Seen};
use crate::board::BoardChip;
use crate::script;

/// One cause.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub code: Code,
    /// How much it matters.
    pub severity: Severity,
    /// The chip that it is about.
    pub chip: ChipId,
    /// That chip's address.
    pub address: Address,
    /// The channels that it touches; none if it is about the chip as a whole.
    pub channels: Vec<Channel>,
    /// The cause, in a sentence or two.
    pub message: String,
    /// Script lines that mend it; none where registers cannot.
    pub fix: Vec<String>,
}

impl Finding {
    /// Whether it is more than a note.
    pub fn is_fault(&self) -> bool {
        self.severity != Severity::Note
    }
}

/// Every finding, gravest first. Nothing is sent: it judges what the bench has seen.
pub fn findings(bench: &Bench) -> Vec<Finding> {
    let mut findings = Vec::new();
    for mut patient in bench.board().each_chip().filter_map(|(id, _)| Patient::new(bench, id)) {
        bus::check(&mut patient);
        if patient.seen.presence != Presence::Absent || !patient.model.is_running() {
            darkness::check(&mut patient);
            stage::check(&mut patient);
            limits::check(&mut patient);
        }
        traffic::check(&mut patient);
        findings.extend(patient.findings);
    }
    findings.sort_by_key(|finding| finding.severity);
    findings
}

/// Every reason why a channel's LED is dark; none if it is lit.
pub fn why_dark(bench: &Bench, chip: ChipId, channel: Channel) -> Vec<String> {
    let patient = Patient::new(bench, chip).filter(|patient| !patient.is_lit(channel));
    patient.map(|patient| darkness::reasons(&patient, channel)).unwrap_or_default()
}

/// One chip under examination. Registers that were never seen count as their defaults.
struct Patient<'a> {
    bench: &'a Bench,
    id: ChipId,
    chip: &'a BoardChip,
    model: &'a Chip,
    seen: &'a Seen,
    findings: Vec<Finding>,
}

impl<'a> Patient<'a> {
    fn new(bench: &'a Bench, id: ChipId) -> Option<Self> {
        let (chip, model, seen) = (bench.board().chip(id)?, bench.model(id)?, bench.seen(id)?);
        Some(Self { bench, id, chip, model, seen, findings: Vec::new() })
    }

    /// The value of the register that plays `role`, if the part has one.
    fn value(&self, role: Role) -> Option<u8> {
        self.chip.part().find(role).map(|reg| self.model.stored(reg))
    }

    fn name_of(&self, reg: Reg) -> &'static str {
        self.chip.part().register(reg).map_or("", |register| &register.name)
    }

    /// The channels with an LED for which `holds` is true.
    fn leds(&self, holds: impl Fn(Channel) -> bool) -> Vec<Channel> {
        self.chip.part().channels().filter(|&c| !self.chip.is_gpio(c) && holds(c)).collect()
    }

    fn is_lit(&self, channel: Channel) -> bool {
        self.bench.settled_lit_share(self.id, channel) > 0.0
    }

    fn has_shone(&self) -> bool {
        let shines =
            |channel| self.model.selector(channel) != Selector::Off && self.is_lit(channel);
        self.seen.has_shone || !self.leds(shines).is_empty()
    }

    /// The script line that puts `value` in some bits of a register.
    fn set(&self, reg: Reg, bits: Bits, value: u8) -> String {
        script::set_line(self.chip, reg, bits, bits.with(self.model.stored(reg), value))
    }

    fn set_role(&self, role: Role, value: u8) -> Option<String> {
        self.chip.part().find(role).map(|reg| self.set(reg, Bits::ALL, value))
    }

    fn select(&self, channel: Channel, selector: Selector) -> String {
        let (reg, bits) = self.chip.part().selector_bits(channel);
        self.set(reg, bits, selector.code())
    }

    fn report(&mut self, code: Code, channels: Vec<Channel>, message: String, fix: Vec<String>) {
        let severity = code.severity(code.is_darkness() && self.has_shone());
        let (chip, address) = (self.id, self.chip.address());
        self.findings.push(Finding { code, severity, chip, address, channels, message, fix });
    }
}

/// `LED3`, or `LED0 to 3, 7`.
fn listed(channels: &[Channel]) -> String {
    let runs = channels.chunk_by(|a, b| a.get() + 1 == b.get()).map(|run| match run {
        [first, _, .., last] => format!("{} to {}", first.get(), last.get()),
        _ => run.iter().map(|channel| channel.get().to_string()).collect::<Vec<_>>().join(", "),
    });
    format!("LED{}", runs.collect::<Vec<_>>().join(", "))
}
