//! Sharing the group dimmer of a chip whose channels have their own PWMs.
//!
//! GRPPWM is a gate in series with each channel's own PWM. Closing it as far as the brightest
//! channel allows keeps the codes large, and so keeps a dim colour true.

use std::collections::BTreeMap;

use ledbench_chips::{Channel, DutyScale, Role, Selector, Switch};

use super::drive::Drive;
use super::ladder::Grain;
use super::tune::{Lighting, Tuning, tops};
use super::{Mixer, Wish};
use crate::board::FixtureId;
use crate::text::hertz;

/// One fixture's use of one chip's group dimmer.
pub(super) struct Dimmer {
    /// The fixture's emitters that the gate can dim.
    emitters: Vec<usize>,
    riders: Vec<Rider>,
    scales: Scales,
}

/// The duties that a part can give. A gate is the share of time that the dimmer lets through.
#[derive(Clone, Copy)]
struct Scales {
    gate: DutyScale,
    /// A channel's, behind the gate.
    gated: DutyScale,
    /// A channel's, on plain PWM.
    plain: DutyScale,
}

/// Another fixture, or a lone channel, that is behind the gate and has to keep its light.
struct Rider {
    wish: Option<(FixtureId, Wish)>,
    duties: Vec<(Channel, f64)>,
    /// The narrowest gate that lets its duties through.
    need: f64,
}

impl Dimmer {
    /// An error says why the fixture has to do without.
    pub(super) fn claim(
        lighting: &impl Lighting,
        drive: &Drive<'_>,
        id: FixtureId,
    ) -> Result<Self, String> {
        let (board, name) = (lighting.board(), &drive.chip.name);
        let part = drive.part();
        let scales = Scales {
            gate: part.dimmer_scale().ok_or_else(|| format!("{name} has no group dimmer."))?,
            gated: part.channel_scale(Selector::Group),
            plain: part.channel_scale(Selector::Pwm),
        };
        let mut gated: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for channel in part.channels() {
            let owner = board.emitter_on(drive.id, channel).map(|(owner, _)| owner);
            if drive.selector(channel) == Selector::Group && owner != Some(id) {
                gated.entry(owner.ok_or(channel)).or_default().push(channel);
            }
        }
        if let Some(channel) =
            gated.values().flatten().next().filter(|_| drive.blinks(Selector::Group))
        {
            return Err(format!(
                "{name}'s group blinks {channel}, so it cannot dim. The colour uses plain PWM."
            ));
        }

        // A closed gate makes a channel inactive, and that lights an inverted one.
        let all = board.fixture(id).into_iter().flat_map(|f| f.emitters.iter().enumerate());
        let dimmable = all.filter(|(_, e)| e.chip == drive.id && !drive.is_inverted(e.channel));
        let emitters: Vec<_> = dimmable.map(|(index, _)| index).collect();
        if emitters.is_empty() {
            return Err(format!(
                "{name}'s group dimmer cannot darken LEDs wired this way. The colour uses plain PWM."
            ));
        }
        let riders =
            gated.iter().map(|(owner, own)| Rider::new(lighting, drive, scales, owner.ok(), own));
        Ok(Self { emitters, riders: riders.collect(), scales })
    }

    /// Puts the fixture's emitters behind the gate, if `duties` fit there.
    pub(super) fn refine(&self, duties: &[f64], grains: &mut [Grain]) {
        let need = self.need(duties);
        if let Some(gate) = self.gate(need).filter(|&gate| need > 0.0 && need <= gate) {
            for &index in &self.emitters {
                grains[index] = Grain::Gated(self.scales.gated, gate);
            }
        }
    }

    /// Moves the gate to suit `duties`, and makes up for that on the other channels behind it.
    pub(super) fn settle(&self, drive: &mut Drive<'_>, duties: &[f64], tuning: &mut Tuning) {
        let Some(gate) = self.gate(self.need(duties)) else { return };
        if drive.blinks(Selector::Group) {
            let (name, rate) = (&drive.chip.name, hertz(drive.chip.socket.dim_period_s().recip()));
            tuning.notes.push(format!("{name}'s group was set to blink. It now dims, at {rate}."));
        }
        drive.turn(Switch::Blink, false);
        let has_moved = drive.registers().duty(Role::GroupDuty) != Some(gate);
        drive.set_duty(Role::GroupDuty, gate);

        for rider in self.riders.iter().filter(|_| has_moved) {
            tuning.wishes.extend(rider.wish);
            for &(channel, duty) in &rider.duties {
                if rider.need <= gate && !drive.is_inverted(channel) {
                    drive.modulate_in_group(channel, duty / gate);
                } else {
                    drive.modulate(channel, duty);
                }
            }
        }
    }

    fn need(&self, duties: &[f64]) -> f64 {
        self.scales.narrowest_gate(self.emitters.iter().map(|&index| duties[index]))
    }

    /// The gate that serves the chip best, or `None` if nothing gains from one.
    fn gate(&self, own_need: f64) -> Option<f64> {
        // From this gate up, the steps behind it are no finer than those of plain PWM.
        let useless = self.scales.plain.step() / self.scales.gated.step();
        let needs = self.riders.iter().map(|rider| rider.need).chain([own_need]);
        let needs = needs.filter(|&need| need > 0.0 && need < useless);
        let dimmest = needs.clone().reduce(f64::min)?;
        // Opening the gate for a brighter light takes codes from the dimmest. That light stays
        // outside once the dimmest would have fewer codes than it has itself on plain PWM.
        needs.filter(|need| need * need <= useless * dimmest).reduce(f64::max)
    }
}

impl Rider {
    fn new(
        lighting: &impl Lighting,
        drive: &Drive<'_>,
        scales: Scales,
        owner: Option<FixtureId>,
        channels: &[Channel],
    ) -> Self {
        let board = lighting.board();
        let wish = owner.map(|id| (id, lighting.wish(id)));
        let wished = wish.and_then(|(id, wish)| {
            let fixture = board.fixture(id)?;
            Some((fixture, Mixer::new(fixture).ideal(wish, &tops(board, fixture)).duties))
        });
        let wished_of = |channel| {
            let (fixture, duties) = wished.as_ref()?;
            let mut emitters = fixture.emitters.iter();
            Some(duties[emitters.position(|e| (e.chip, e.channel) == (drive.id, channel))?])
        };

        let share_in = |role| drive.registers().duty(role).unwrap_or(0.0);
        let gate = share_in(Role::GroupDuty);
        let step = scales.gated.step() * gate;
        let duty_of = |channel| {
            let lit = drive.lit_for(channel, share_in(Role::Duty(channel)) * gate);
            // Leaning towards the wish keeps rounding errors from adding up, move after move.
            wished_of(channel).map_or(lit, |duty| duty.clamp(lit - step / 2.0, lit + step / 2.0))
        };
        let duties: Vec<_> = channels.iter().map(|&channel| (channel, duty_of(channel))).collect();
        let dimmable = duties.iter().filter(|&&(channel, _)| !drive.is_inverted(channel));
        Self { wish, need: scales.narrowest_gate(dimmable.map(|&(_, duty)| duty)), duties }
    }
}

impl Scales {
    /// The least gate that lets `duties` through, from 0 for darkness to 1 for no gate at all.
    ///
    /// It has four significant bits, so that a fade disturbs the chip's other lights only now and
    /// then.
    fn narrowest_gate(self, duties: impl Iterator<Item = f64>) -> f64 {
        let least = (duties.fold(0.0, f64::max) / self.gated.most()).min(1.0);
        let steps = (least / self.gate.step() - 1e-9).ceil() as u16;
        let coarseness = 1 << steps.checked_ilog2().unwrap_or(0).saturating_sub(3);
        f64::from(steps.next_multiple_of(coarseness)) * self.gate.step()
    }
}
