//! Where the model goes beyond the data sheets.

use super::Chip;
use crate::part::mode2;
use crate::{Role, Selector, Stage};

/// A guess that a chip's present outputs rest on, because the sheets are silent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, derive_more::Display)]
#[non_exhaustive]
pub enum Assumption {
    /// A channel that was fully on is kept on through sleep.
    #[display("a channel that was fully on stays on in sleep")]
    HeldThroughSleep,
    /// The reserved value of OUTNE floats the pins.
    #[display("the reserved value of OUTNE floats the pins")]
    ReservedOutneFloats,
    /// Reserved bits of MODE2 have no effect.
    #[display("the reserved bits of MODE2 have no effect")]
    ReservedBitsDoNothing,
    /// A generator whose code counts the time off pulls low at the end of its period.
    #[display("a generator pulls low at the end of its period")]
    LowComesLast,
    /// A PWM with fewer steps takes the top bits of its code, and runs freely under the group.
    #[display("a coarser PWM takes the top bits of its code, and runs freely under the group")]
    CoarseStepsUseTopBits,
}

impl Chip {
    /// The guesses that the outputs rest on in the present state.
    pub fn assumptions(&self) -> Vec<Assumption> {
        let part = self.socket.part;
        let scales = || {
            let roles = part.channels().flat_map(|channel| {
                let selector = self.selector(channel);
                [
                    selector.duty_role(channel),
                    (selector == Selector::Group).then_some(Role::GroupDuty),
                ]
            });
            roles.flatten().map(|role| self.registers.scale(role))
        };
        let finest = part.channel_scale(Selector::Pwm).step();
        let mode = self.registers.get(mode2::REG);
        let is_held = self.outputs.oscillator.is_none() && self.outputs.held_on != 0;
        let reserved_outne = part.stage() == Stage::Configurable
            && self.outputs.disabled
            && mode2::OUTNE.get(mode) == 0b11;
        let reserved_bits =
            part.register(mode2::REG).is_some_and(|r| r.changes_reserved_bits(mode));
        [
            (is_held, Assumption::HeldThroughSleep),
            (reserved_outne, Assumption::ReservedOutneFloats),
            (reserved_bits, Assumption::ReservedBitsDoNothing),
            (scales().any(|scale| scale.is_reversed()), Assumption::LowComesLast),
            (scales().any(|scale| scale.step() > finest), Assumption::CoarseStepsUseTopBits),
        ]
        .into_iter()
        .filter_map(|(applies, assumption)| applies.then_some(assumption))
        .collect()
    }
}
