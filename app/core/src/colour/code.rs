//! One emitter's duty code, set directly.

use ledbench_chips::{Channel, Generator, Role, Selector};

use super::drive::Drive;
use super::tune::{Lighting, Tuning};
use crate::board::FixtureId;

/// Gives an emitter the duty `code`, or `None` if there is no such emitter.
pub(crate) fn tune_code(
    lighting: &impl Lighting,
    fixture: FixtureId,
    emitter: usize,
    code: u8,
) -> Option<Tuning> {
    let board = lighting.board();
    let emitter = board.fixture(fixture)?.emitters.get(emitter)?;
    let mut drive =
        Drive::ready(emitter.chip, board.chip(emitter.chip)?, lighting.values(emitter.chip));
    let (channel, mut notes) = (emitter.channel, Vec::new());
    let scale = drive.part().channel_scale(Selector::Pwm);
    if drive.has_own_pwms() {
        if drive.selector(channel) != Selector::Group {
            drive.select(channel, Selector::Pwm);
        }
        drive.set(Role::Duty(channel), code);
    } else if code == scale.code(0.0) {
        drive.select(channel, Selector::Off);
    } else if code == scale.code(1.0) {
        drive.select(channel, Selector::On);
    } else {
        notes.extend(find_generator(&mut drive, channel, code));
    }
    Some(Tuning { edits: drive.edits, wishes: Vec::new(), notes })
}

/// Takes a generator that no other channel selects, or else joins the one with the nearer duty.
fn find_generator(drive: &mut Drive<'_>, channel: Channel, code: u8) -> Option<String> {
    let is_spare = |&generator: &Generator| {
        drive.users(Selector::Shared(generator)).iter().all(|&user| user == channel)
    };
    let is_own = |&generator: &Generator| drive.selector(channel) == Selector::Shared(generator);
    let generators = drive.part().generators().iter().copied();
    if let Some(spare) = generators.clone().filter(is_spare).min_by_key(|g| !is_own(g)) {
        drive.use_generator(channel, spare, code);
        return None;
    }
    let distance = |generator| drive.get(Role::GeneratorDuty(generator)).abs_diff(code);
    let nearest = generators.min_by_key(|&g| (drive.blinks(Selector::Shared(g)), distance(g)))?;
    drive.select(channel, Selector::Shared(nearest));
    let name = &drive.chip.name;
    Some(format!("Other channels use both of {name}'s generators, so {channel} shares {nearest}."))
}
