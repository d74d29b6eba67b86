//! One chip under examination.

use ledbench_chips::{
    Address, Bits, Channel, Chip, ChipId, FieldWrite, Reg, Role, Selector, Switch,
};

use super::step::Step;
use super::{
    Case, Code, Finding, Subject, bus, clashes, darkness, limits, muxes, piles, set_up, stage,
    traffic,
};
use crate::board::{BoardChip, BoardMux};
use crate::mirror::{ChipRecord, Incident, Presence, Seen};

/// One chip of a case. Registers that were never seen count as their defaults.
pub(super) struct Patient<'a> {
    pub(super) case: &'a Case<'a>,
    pub(super) id: ChipId,
    pub(super) chip: &'a BoardChip,
    pub(super) model: &'a Chip,
    pub(super) seen: &'a Seen,
    pub(super) record: Option<&'a ChipRecord>,
    findings: Vec<Finding>,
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
            record: case.mirror.record.chip(in_mirror),
            findings: Vec::new(),
        })
    }

    /// Every chip of `case`.
    pub(super) fn each(case: &'a Case<'a>) -> impl Iterator<Item = Self> {
        case.board.each_chip().filter_map(|(id, _)| Self::new(case, id))
    }

    /// Runs every check. No fix has been tried yet.
    pub(super) fn diagnose(mut self) -> Vec<Finding> {
        bus::check(&mut self);
        clashes::check(&mut self);
        if !self.is_missing() {
            darkness::check(&mut self);
            stage::check(&mut self);
            limits::check(&mut self);
        }
        muxes::check(&mut self);
        piles::check(&mut self);
        traffic::check(&mut self);
        set_up::check(&mut self);
        self.findings
    }

    /// Whether it does not answer, though it should.
    pub(super) fn is_missing(&self) -> bool {
        self.seen.presence == Presence::Absent && self.model.is_running()
    }

    /// What the checks so far have found.
    pub(super) fn codes(&self) -> impl Iterator<Item = Code> {
        self.findings.iter().map(|finding| finding.code)
    }

    pub(super) fn incident(&self, code: Code) -> Option<&'a Incident> {
        self.record?.incidents.get(&code)
    }

    pub(super) fn is_on(&self, switch: Switch) -> bool {
        self.model.registers().is_on(switch)
    }

    /// The multiplexers on the way to this chip, less those that an earlier chip is behind too.
    /// A finding about one of them is told once, with this chip.
    pub(super) fn own_muxes(&self) -> Vec<&'a BoardMux> {
        let (board, layout) = (self.case.board, self.case.layout());
        let way = |chip: &BoardChip| layout.ascent(chip.behind).map(|branch| branch.mux);
        let earlier = &board.chips[..self.id.0];
        let own = way(self.chip).filter(|&mux| !earlier.iter().flat_map(way).any(|id| id == mux));
        own.filter_map(|mux| board.mux(mux)).collect()
    }

    pub(super) fn name_of(&self, reg: Reg) -> &'static str {
        self.chip.part().register(reg).map_or("", |register| &register.name)
    }

    /// The name of the register that plays `role`.
    pub(super) fn role_name(&self, role: Role) -> &'static str {
        self.chip.part().find(role).map_or("", |reg| self.name_of(reg))
    }

    /// Such as `SLEEP in MODE1`.
    pub(super) fn switch_name(&self, switch: Switch) -> String {
        let place = self.chip.part().switch(switch);
        place
            .map(|(register, field)| format!("{} in {}", field.name, register.name))
            .unwrap_or_default()
    }

    /// What the selector registers are called, without their numbers.
    pub(super) fn selectors_name(&self) -> &'static str {
        self.role_name(Role::Selectors(Channel::new(0))).trim_end_matches(char::is_numeric)
    }

    /// Whether the register that selects what drives `channel` has been read or written.
    pub(super) fn has_seen_selector(&self, channel: Channel) -> bool {
        self.seen.values.get(self.chip.part().selector_bits(channel).0).is_some()
    }

    /// The channels with an LED for which `holds` is true.
    pub(super) fn leds(&self, holds: impl Fn(Channel) -> bool) -> Vec<Channel> {
        self.chip.leds().filter(|&channel| holds(channel)).collect()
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
        self.chip.lit_share(self.model, channel) > 0.0
    }

    pub(super) fn has_shone(&self) -> bool {
        self.seen.has_shone || self.chip.shines(self.model)
    }

    /// The step that fills a register.
    pub(super) fn set(&self, reg: Reg, value: u8) -> Step {
        Step::Set(self.id, FieldWrite { reg, bits: Bits::ALL, value })
    }

    /// The step that brings the duty register in `role` nearest to `share`.
    pub(super) fn set_duty(&self, role: Role, share: f64) -> Option<Step> {
        let code = self.model.registers().scale(role).code(share);
        self.chip.part().find(role).map(|reg| self.set(reg, code))
    }

    pub(super) fn turn(&self, switch: Switch, is_on: bool) -> Option<Step> {
        self.chip.part().turning(switch, is_on).map(|write| Step::Set(self.id, write))
    }

    pub(super) fn select(&self, channel: Channel, selector: Selector) -> Option<Step> {
        self.chip.part().selecting(channel, selector).map(|write| Step::Set(self.id, write))
    }

    /// The step that sends `data` as it is, on the wires of this chip.
    pub(super) fn send(&self, address: Address, data: Vec<u8>) -> Step {
        Step::Write(self.id, address, data)
    }

    /// Adds a finding about the chip as a whole, and returns it for any change.
    pub(super) fn report(
        &mut self,
        code: Code,
        channels: Vec<Channel>,
        message: String,
        steps: impl IntoIterator<Item = Step>,
    ) -> &mut Finding {
        let severity = code.severity(code.is_darkness() && self.has_shone());
        let (chip, address, subject) = (self.id, self.chip.address(), Subject::Chip);
        let (fix, steps) = (Vec::new(), Vec::from_iter(steps));
        let finding =
            Finding { code, severity, chip, address, channels, message, fix, steps, subject };
        self.findings.push_mut(finding)
    }
}
