//! One chip under examination.

use ledbench_chips::{Bits, Channel, Chip, ChipId, Reg, Role, Selector};

use super::step::Step;
use super::{Case, Code, Finding, Severity, bus, darkness, limits, piles, set_up, stage, traffic};
use crate::board::BoardChip;
use crate::mirror::{ChipRecord, Incident, Presence, Seen};
use crate::registers::Place;

/// A finding, and a fix for it that has not been tried yet.
pub(super) struct Diagnosis {
    pub(super) finding: Finding,
    pub(super) steps: Vec<Step>,
}

/// One chip of a case. Registers that were never seen count as their defaults.
pub(super) struct Patient<'a> {
    pub(super) case: &'a Case<'a>,
    pub(super) id: ChipId,
    pub(super) chip: &'a BoardChip,
    pub(super) model: &'a Chip,
    pub(super) seen: &'a Seen,
    pub(super) record: Option<&'a ChipRecord>,
    diagnoses: Vec<Diagnosis>,
}

impl<'a> Patient<'a> {
    pub(super) fn new(case: &'a Case<'a>, id: ChipId) -> Option<Self> {
        let in_mirror = case.id_in_mirror(id)?;
        Some(Self {
            case,
            id,
            chip: case.board.chip(id)?,
            model: case.mirror.model(in_mirror)?,
            seen: case.mirror.seen(in_mirror)?,
            record: case.mirror.record().chip(in_mirror),
            diagnoses: Vec::new(),
        })
    }

    /// Every chip of `case`.
    pub(super) fn each(case: &'a Case<'a>) -> impl Iterator<Item = Self> {
        case.board.each_chip().filter_map(|(id, _)| Self::new(case, id))
    }

    /// Runs every check.
    pub(super) fn diagnose(mut self) -> Vec<Diagnosis> {
        bus::check(&mut self);
        if !self.is_missing() {
            darkness::check(&mut self);
            stage::check(&mut self);
            limits::check(&mut self);
        }
        piles::check(&mut self);
        traffic::check(&mut self);
        set_up::check(&mut self);
        self.diagnoses
    }

    /// Whether it does not answer, though it should.
    pub(super) fn is_missing(&self) -> bool {
        self.seen.presence == Presence::Absent && self.model.is_running()
    }

    /// What the checks so far have found.
    pub(super) fn codes(&self) -> impl Iterator<Item = Code> {
        self.diagnoses.iter().map(|diagnosis| diagnosis.finding.code)
    }

    pub(super) fn incident(&self, code: Code) -> Option<&'a Incident> {
        self.record?.incidents.get(&code)
    }

    /// The value of the register that plays `role`, if the part has one.
    pub(super) fn value(&self, role: Role) -> Option<u8> {
        self.chip.part().find(role).map(|reg| self.model.stored(reg))
    }

    pub(super) fn name_of(&self, reg: Reg) -> &'static str {
        self.chip.part().register(reg).map_or("", |register| &register.name)
    }

    /// The channels with an LED for which `holds` is true.
    pub(super) fn leds(&self, holds: impl Fn(Channel) -> bool) -> Vec<Channel> {
        self.chip.part().channels().filter(|&c| !self.chip.is_gpio(c) && holds(c)).collect()
    }

    /// Whether the board gives `channel` a colour, by itself or in a fixture.
    pub(super) fn is_called_led(&self, channel: Channel) -> bool {
        self.case.board.colour_of(self.id, channel).is_some()
    }

    /// The one of `channels` that is safest to light.
    pub(super) fn safest(&self, channels: &[Channel]) -> Option<Channel> {
        channels.iter().find(|&&channel| self.is_called_led(channel)).or(channels.first()).copied()
    }

    pub(super) fn is_lit(&self, channel: Channel) -> bool {
        self.model.waveform(channel).lit_share(self.chip.load_on(channel)) > 0.0
    }

    pub(super) fn has_shone(&self) -> bool {
        let shines =
            |channel| self.model.selector(channel) != Selector::Off && self.is_lit(channel);
        self.seen.has_shone || !self.leds(shines).is_empty()
    }

    /// The step that puts `value` in some bits of a register.
    pub(super) fn set(&self, reg: Reg, bits: Bits, value: u8) -> Step {
        Step::Set(Place { chip: self.id, reg, bits }, value)
    }

    pub(super) fn set_role(&self, role: Role, value: u8) -> Option<Step> {
        self.chip.part().find(role).map(|reg| self.set(reg, Bits::ALL, value))
    }

    pub(super) fn select(&self, channel: Channel, selector: Selector) -> Step {
        let (reg, bits) = self.chip.part().selector_bits(channel);
        self.set(reg, bits, selector.code())
    }

    pub(super) fn report(
        &mut self,
        code: Code,
        channels: Vec<Channel>,
        message: String,
        steps: Vec<Step>,
    ) {
        let severity = code.severity(code.is_darkness() && self.has_shone());
        self.report_as(severity, code, channels, message, steps);
    }

    pub(super) fn report_as(
        &mut self,
        severity: Severity,
        code: Code,
        channels: Vec<Channel>,
        message: String,
        steps: Vec<Step>,
    ) {
        let (chip, address) = (self.id, self.chip.address());
        let finding = Finding { code, severity, chip, address, channels, message, fix: Vec::new() };
        self.diagnoses.push(Diagnosis { finding, steps });
    }
}
