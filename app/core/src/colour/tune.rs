//! From a wish for one fixture to register values on its chips.

use ledbench_chips::{ChipId, Role, Selector};

use super::dimmer::Dimmer;
use super::drive::Drive;
use super::generators::{self, Demand};
use super::ladder::{Grain, Ladder};
use super::{Mixer, Wish};
use crate::board::{Board, Emitter, Fixture, FixtureId};
use crate::light::mixer::Ideal;
use crate::registers::{Edits, Values};
use crate::text::hertz;

/// Light that pulses slower than this can be seen to flicker. IEEE 1789 draws its line here.
pub(super) const VISIBLE_BELOW_HZ: f64 = 90.0;

/// A board, its registers and the colours that were asked of it. A bench is one.
pub trait Lighting {
    /// What is on the bus.
    fn board(&self) -> &Board;

    /// A chip's registers.
    fn values(&self, chip: ChipId) -> Values;

    /// What was last asked of a fixture.
    fn wish(&self, fixture: FixtureId) -> Wish;

    /// The share of time that each emitter is lit for.
    fn duties(&self, fixture: FixtureId) -> Vec<f64> {
        let duty = |emitter: &Emitter| {
            let chip = self.board().chip(emitter.chip)?;
            let model = self.values(emitter.chip).to_chip(chip.socket);
            Some(chip.lit_share(&model, emitter.channel))
        };
        let emitters = self.board().fixture(fixture).into_iter().flat_map(|f| &f.emitters);
        emitters.map(|emitter| duty(emitter).unwrap_or(0.0)).collect()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Tuning {
    pub(crate) edits: Edits,
    /// The wishes that the edits serve: the new one, and those that share generators or a dimmer.
    pub(crate) wishes: Vec<(FixtureId, Wish)>,
    /// Side effects that the user should hear of.
    pub(crate) notes: Vec<String>,
}

/// The most that each emitter can be lit. A channel with its own PWM stays in PWM mode, so that
/// a change of colour never needs more than its duties.
pub(super) fn tops(board: &Board, fixture: &Fixture) -> Vec<f64> {
    let top = |chip| match board.chip(chip).map(|chip| chip.part()) {
        Some(part) if part.has_own_pwms() => part.channel_scale(Selector::Pwm).most(),
        _ => 1.0,
    };
    fixture.emitters.iter().map(|emitter| top(emitter.chip)).collect()
}

/// An error says why the fixture cannot give light.
pub(crate) fn tune(lighting: &impl Lighting, id: FixtureId, wish: Wish) -> Result<Tuning, String> {
    let board = lighting.board();
    let fixture = board.fixture(id).ok_or("that fixture is no longer on the board")?;
    let mixer = Mixer::new(fixture);
    let ideal = mixer.ideal(wish, &tops(board, fixture));

    let mut drives: Vec<_> = board
        .each_chip()
        .filter(|(chip, _)| fixture.emitters.iter().any(|emitter| emitter.chip == *chip))
        .map(|(id, chip)| Drive::ready(id, chip, lighting.values(id)))
        .collect();
    for drive in &drives {
        let emitters =
            fixture.emitters.iter().zip(&ideal.duties).filter(|(e, _)| e.chip == drive.id);
        emitters
            .filter(|&(_, &duty)| duty > 0.0)
            .try_for_each(|(e, _)| drive.check_can_light(e.channel))?;
    }

    // The coarse generators go first, so that the fine PWMs can make up for them.
    let mut tuning = Tuning { wishes: vec![(id, wish)], ..Tuning::default() };
    let mut duties = ideal.duties.clone();
    for drive in drives.iter_mut().filter(|drive| !drive.has_own_pwms()) {
        duties = share_generators(lighting, drive, (id, wish, duties), &mut tuning);
        tuning.notes.extend(note_on_flicker(drive, fixture));
    }

    if drives.iter().any(Drive::has_own_pwms) {
        set_own_pwms(lighting, (id, wish), (&mixer, &ideal), &duties, &mut drives, &mut tuning);
    }

    tuning.edits = drives.iter().flat_map(|drive| drive.edits.patches()).collect();
    Ok(tuning)
}

/// Sets the emitters that have a PWM of their own. The others have their duties in `given`.
fn set_own_pwms(
    lighting: &impl Lighting,
    (id, wish): (FixtureId, Wish),
    (mixer, ideal): (&Mixer, &Ideal),
    given: &[f64],
    drives: &mut [Drive<'_>],
    tuning: &mut Tuning,
) {
    let Some(fixture @ Fixture { emitters, .. }) = lighting.board().fixture(id) else { return };
    let own_pwm_of =
        |chip| drives.iter().position(|drive| drive.id == chip && drive.has_own_pwms());
    let owners: Vec<_> = emitters.iter().map(|emitter| own_pwm_of(emitter.chip)).collect();

    let mut dimmers = Vec::new();
    for (index, drive) in drives.iter().enumerate() {
        if fixture.group_dim && drive.has_own_pwms() {
            match Dimmer::claim(lighting, drive, id) {
                Ok(dimmer) => dimmers.push((index, dimmer)),
                Err(refusal) => tuning.notes.extend((ideal.level > 0.0).then_some(refusal)),
            }
        }
    }
    let ungated_grain = |(emitter, &duty): (&Emitter, _)| {
        let part = lighting.board().chip(emitter.chip)?.part();
        let scale = part.channel_scale(Selector::Pwm);
        Some(if part.has_own_pwms() { Grain::Plain(scale) } else { Grain::Given(scale, duty) })
    };
    let ungated: Option<Vec<_>> = emitters.iter().zip(given).map(ungated_grain).collect();
    let Some(ungated) = ungated else { return };
    let grains_for = |duties: &[f64]| {
        let mut grains = ungated.clone();
        dimmers.iter().for_each(|(_, dimmer)| dimmer.refine(duties, &mut grains));
        grains
    };

    let tops = tops(lighting.board(), fixture);
    let ladder = Ladder::new(mixer, ideal, &tops, grains_for);
    let is_literal = dimmers.is_empty() && mixer.takes_literally(wish.tone);
    let choice = if is_literal { ladder.rounded() } else { ladder.best() };

    for (index, dimmer) in &dimmers {
        dimmer.settle(&mut drives[*index], &choice.exact, tuning);
    }
    for (index, (emitter, owner)) in emitters.iter().zip(owners).enumerate() {
        let Some(owner) = owner else { continue };
        let (drive, duty) = (&mut drives[owner], choice.duties[index]);
        match choice.grains[index] {
            Grain::Gated(_, gate) => drive.modulate_in_group(emitter.channel, duty / gate),
            _ => drive.modulate(emitter.channel, duty),
        }
    }
}

/// Says so if the fixture is on a generator that is too slow to look steady.
fn note_on_flicker(drive: &Drive<'_>, fixture: &Fixture) -> Option<String> {
    let own = fixture.emitters.iter().filter(|emitter| emitter.chip == drive.id);
    let roles = own.filter_map(|e| drive.selector(e.channel).duty_role(e.channel));
    let slow_hz = roles.map(|role| drive.frequency_hz(role)).find(|&hz| hz < VISIBLE_BELOW_HZ)?;
    let (name, rate) = (&drive.chip.name, hertz(slow_hz));
    Some(format!("{name} dims at only {rate}, which is visible as flicker."))
}

/// Retunes every steady fixture on the chip together. Returns the duties of the wished one.
fn share_generators(
    lighting: &impl Lighting,
    drive: &mut Drive<'_>,
    wished: (FixtureId, Wish, Vec<f64>),
    tuning: &mut Tuning,
) -> Vec<f64> {
    let board = lighting.board();
    let channels_of = |fixture: &Fixture| -> Vec<_> {
        fixture.emitters.iter().map(|e| (e.chip == drive.id).then_some(e.channel)).collect()
    };
    let blinks = |channel| drive.blinks(drive.selector(channel));
    let is_steady_neighbour = |&(id, fixture): &(FixtureId, &Fixture)| {
        let mut here = channels_of(fixture).into_iter().flatten().peekable();
        id != wished.0 && here.peek().is_some() && !here.any(blinks)
    };
    let neighbours = board.each_fixture().filter(is_steady_neighbour);
    let neighbours: Vec<_> =
        neighbours.map(|(id, _)| (id, lighting.wish(id), lighting.duties(id))).collect();
    tuning.wishes.extend(neighbours.iter().map(|&(id, wish, _)| (id, wish)));

    let demand = |(id, wish, duties)| {
        let fixture = board.fixture(id)?;
        let mixer = Mixer::new(fixture);
        let ideal = mixer.ideal(wish, &tops(board, fixture));
        Some(Demand { mixer, ideal, channels: channels_of(fixture), duties })
    };
    let mut demands: Vec<_> = [wished].into_iter().chain(neighbours).filter_map(demand).collect();
    let name = &drive.chip.name;
    for generator in generators::share(drive, &mut demands) {
        let rate = hertz(drive.frequency_hz(Role::GeneratorDuty(generator)));
        let note = format!("{name}'s {generator} was set to blink. It now dims, at {rate}.");
        tuning.notes.push(note);
    }
    if demands.first().is_some_and(Demand::is_far_off) {
        let note =
            format!("{name} has only two generators, and they cannot come near this colour.");
        tuning.notes.push(note);
    }
    demands.into_iter().next().map(|demand| demand.duties).unwrap_or_default()
}

/// The duty code behind each emitter. A channel that is off or fully on has the code nearest to
/// that: 0 and 255, or 255 and 0 on a part where a larger code is a smaller duty.
pub fn codes_of(board: &Board, fixture: &Fixture, values: impl Fn(ChipId) -> Values) -> Vec<u8> {
    let codes = fixture.emitters.iter().filter_map(|emitter| {
        let part = board.chip(emitter.chip)?.part();
        let registers = values(emitter.chip).to_file(part);
        let selector = registers.selector(emitter.channel);
        match selector.duty_role(emitter.channel) {
            Some(role) => registers.value(role),
            None => Some(part.channel_scale(selector).code(f64::from(selector == Selector::On))),
        }
    });
    codes.collect()
}
