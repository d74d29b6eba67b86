//! Sharing the group dimmer of a PCA9633, PCA9634 or PCA9622.
//!
//! GRPPWM is a gate in series with each channel's own PWM. Closing it as far as the brightest
//! channel allows keeps the codes large, and so keeps a dim colour true.

use std::collections::BTreeMap;

use ledbench_chips::{Channel, Role, Selector, mode2};

use super::drive::Drive;
use super::ladder::Grain;
use super::tune::{Lighting, Tuning, tops};
use super::{Mixer, Wish};
use crate::board::FixtureId;

/// A gate that never closes. GRPPWM stops at 255, so this means plain PWM.
const OPEN: u16 = 256;

/// One fixture's use of one chip's group dimmer.
pub(super) struct Dimmer {
    /// The fixture's emitters that the gate can dim.
    emitters: Vec<usize>,
    riders: Vec<Rider>,
}

/// Another fixture, or a lone channel, that is behind the gate and has to keep its light.
struct Rider {
    wish: Option<(FixtureId, Wish)>,
    duties: Vec<(Channel, f64)>,
    need: u16,
}

impl Dimmer {
    /// An error says why the fixture has to do without.
    pub(super) fn claim(
        lighting: &impl Lighting,
        drive: &Drive<'_>,
        id: FixtureId,
    ) -> Result<Self, String> {
        let (board, name) = (lighting.board(), &drive.chip.name);
        let mut gated: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for channel in drive.chip.part().channels() {
            let owner = board.emitter_on(drive.id, channel).map(|(owner, _)| owner);
            if drive.selector(channel) == Selector::Group && owner != Some(id) {
                gated.entry(owner.ok_or(channel)).or_default().push(channel);
            }
        }
        if let Some(channel) = gated.values().flatten().next().filter(|_| drive.group_blinks()) {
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
        let riders = gated.iter().map(|(owner, own)| Rider::new(lighting, drive, owner.ok(), own));
        Ok(Self { emitters, riders: riders.collect() })
    }

    /// Puts the fixture's emitters behind the gate, if `duties` fit there.
    pub(super) fn refine(&self, duties: &[f64], grains: &mut [Grain]) {
        let need = self.need(duties);
        if let Some(gate) = self.gate(need).filter(|&gate| (1..=gate.into()).contains(&need)) {
            self.emitters.iter().for_each(|&index| grains[index] = Grain::Gated(gate));
        }
    }

    /// Moves the gate to suit `duties`, and makes up for that on the other channels behind it.
    pub(super) fn settle(&self, drive: &mut Drive<'_>, duties: &[f64], tuning: &mut Tuning) {
        let Some(gate) = self.gate(self.need(duties)) else { return };
        if drive.group_blinks() {
            let name = &drive.chip.name;
            tuning.notes.push(format!("{name}'s group was set to blink. It now dims, at 190 Hz."));
        }
        let has_moved = gate != drive.get(Role::GroupDuty);
        drive.set_bits(mode2::REG, mode2::DMBLNK, 0);
        drive.set(Role::GroupDuty, gate);

        for rider in self.riders.iter().filter(|_| has_moved) {
            tuning.wishes.extend(rider.wish);
            for &(channel, duty) in &rider.duties {
                if rider.need <= gate.into() && !drive.is_inverted(channel) {
                    drive.modulate_in_group(channel, Grain::Gated(gate).code(duty));
                } else {
                    drive.modulate(channel, Grain::Plain.code(duty));
                }
            }
        }
    }

    fn need(&self, duties: &[f64]) -> u16 {
        narrowest_gate(self.emitters.iter().map(|&index| duties[index]))
    }

    /// The GRPPWM that serves the chip best, or `None` if nothing gains from it.
    fn gate(&self, own_need: u16) -> Option<u8> {
        let needs = self.riders.iter().map(|rider| rider.need).chain([own_need]);
        let needs = needs.filter(|need| (1..OPEN).contains(need));
        let dimmest = needs.clone().min()?;
        // On plain PWM, a light has about `need` codes. Opening the gate for it leaves the dimmest
        // 256 × dimmest / need, so it stays outside once that would be fewer.
        let gate = needs.filter(|need| need * need <= OPEN * dimmest).max()?;
        gate.try_into().ok()
    }
}

impl Rider {
    fn new(
        lighting: &impl Lighting,
        drive: &Drive<'_>,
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

        let step = Grain::Gated(drive.get(Role::GroupDuty)).step();
        let duty_of = |channel| {
            let active = f64::from(drive.get(Role::Duty(channel))) * step;
            let lit = if drive.is_inverted(channel) { 1.0 - active } else { active };
            // Leaning towards the wish keeps rounding errors from adding up, move after move.
            wished_of(channel).map_or(lit, |duty| duty.clamp(lit - step / 2.0, lit + step / 2.0))
        };
        let duties: Vec<_> = channels.iter().map(|&channel| (channel, duty_of(channel))).collect();
        let dimmable = duties.iter().filter(|&&(channel, _)| !drive.is_inverted(channel));
        Self { wish, need: narrowest_gate(dimmable.map(|&(_, duty)| duty)), duties }
    }
}

/// The least GRPPWM that lets `duties` through, from 0 for darkness to [`OPEN`].
///
/// It has four significant bits, so that a fade disturbs the chip's other lights only now and then.
fn narrowest_gate(duties: impl Iterator<Item = f64>) -> u16 {
    let peak = duties.fold(0.0, f64::max);
    let least = ((peak * 65536.0 / 255.0 - 1e-9).ceil() as u16).min(OPEN);
    least.next_multiple_of(1 << least.checked_ilog2().unwrap_or(0).saturating_sub(3))
}
