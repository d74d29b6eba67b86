//! The registers that every row of a table is solved from.
//!
//! They are the bench's, without what the fixture's last colour left behind in them.

use ledbench_chips::{Channel, ChipId, Reg, Role, Selector, Switch};

use crate::board::Fixture;
use crate::colour::drive::Drive;
use crate::colour::sandbox::Sandbox;
use crate::colour::tune::Lighting;
use crate::registers::Frame;

pub(super) struct Start<'a> {
    pub(super) sandbox: Sandbox<'a>,
    /// The selectors of other lights that the table takes out from behind the group dimmer.
    pub(super) moved_selectors: Vec<(ChipId, Reg)>,
    pub(super) notes: Vec<String>,
}

impl<'a> Start<'a> {
    pub(super) fn new(present: &Sandbox<'a>, fixture: &Fixture) -> Self {
        let (mut changes, mut moved_selectors, mut notes) = (Frame::new(), Vec::new(), Vec::new());
        for (id, chip) in present.board().each_chip() {
            let emitters = fixture.emitters.iter().filter(|emitter| emitter.chip == id);
            let own: Vec<_> = emitters.map(|emitter| emitter.channel).collect();
            if own.is_empty() {
                continue;
            }

            let mut drive = Drive::new(id, chip, present.values(id));
            drive.suit_wiring();
            for &channel in &own {
                drive.select(channel, drive.dark_selector(channel));
                reset(&mut drive, Role::Duty(channel));
            }
            reset_unused_generators(&mut drive);
            if fixture.group_dim && can_use_dimmer(&drive, &own) {
                let moved = clear_dimmer(&mut drive);
                moved_selectors.extend(moved.iter().map(|&c| (id, chip.part().selector_bits(c).0)));
                notes.extend((!moved.is_empty()).then(|| note_on_moved(&chip.name, &moved)));
            }
            changes.extend(drive.edits.frame());
        }
        Self { sandbox: present.with(changes), moved_selectors, notes }
    }
}

/// Gives the register its power-up value, if the part has one in that role.
fn reset(drive: &mut Drive<'_>, role: Role) {
    if let Some(value) = drive.power_up(role) {
        drive.set(role, value);
    }
}

fn reset_unused_generators(drive: &mut Drive<'_>) {
    for &generator in drive.part().generators() {
        if drive.users(Selector::Shared(generator)).is_empty() {
            drive.set(Role::Prescaler(generator), 0);
            reset(drive, Role::GeneratorDuty(generator));
        }
    }
}

/// A group that blinks another light is left to it, and no gate can darken an inverted channel.
fn can_use_dimmer(drive: &Drive<'_>, own: &[Channel]) -> bool {
    let blinks_others = drive.blinks(Selector::Group) && !drive.users(Selector::Group).is_empty();
    drive.has_own_pwms() && !blinks_others && own.iter().any(|&own| !drive.is_inverted(own))
}

/// Leaves the group dimmer open and unused. Returns the channels that were behind it.
fn clear_dimmer(drive: &mut Drive<'_>) -> Vec<Channel> {
    let gated = drive.users(Selector::Group);
    for &channel in &gated {
        drive.select(channel, Selector::Pwm);
    }
    drive.turn(Switch::Blink, false);
    reset(drive, Role::GroupDuty);
    gated
}

fn note_on_moved(chip: &str, moved: &[Channel]) -> String {
    let names = moved.iter().map(Channel::to_string).collect::<Vec<_>>().join(", ");
    format!(
        "The table takes {chip} {names} off the group dimmer and onto plain PWM, where a duty \
         gives more light."
    )
}
