//! The set-up that a scene has changed, kept so that the next scene can put it back.

use ledbench_chips::{ChipId, Reg, RegisterFile, Role, Socket};

use super::Staging;
use crate::bench::Bench;
use crate::board::Scene;
use crate::files::FileError;
use crate::registers::Frame;

/// The modes, group addresses and current gains that one scene changes.
#[derive(Debug, Clone, Default)]
#[doc(hidden)]
pub struct Leftovers(Vec<Change>);

#[derive(Debug, Clone, Copy)]
struct Change {
    chip: ChipId,
    /// It tells whether the id still stands for the same chip.
    socket: Socket,
    reg: Reg,
    before: u8,
    after: u8,
}

impl Leftovers {
    /// What `scene` would leave on `bench`. Nothing is sent.
    pub fn of_scene(bench: &Bench, scene: &Scene) -> Result<Self, FileError> {
        Ok(Staging::after(bench, scene, &Self::default())?.leftovers)
    }

    /// How the set-up of `rehearsal` differs from what it was `before`.
    pub(super) fn since(before: &Frame, rehearsal: &Bench) -> Self {
        let change = |(&(chip, reg), &before): (&(ChipId, Reg), &u8)| {
            let socket = rehearsal.board().chip(chip)?.socket;
            let register = socket.part.register(reg)?;
            let after = rehearsal.values(chip).get(reg)?;
            let is_set_up = register.role.holds_modes()
                || register.role.holds_address()
                || register.role == Role::CurrentGain;
            let [before, after] = [before, after].map(|value| value & register.writable);
            (is_set_up && before != after).then_some(Change { chip, socket, reg, before, after })
        };
        Self(before.iter().filter_map(change).collect())
    }

    /// Takes the changes back in `registers`, except those that the user has changed again.
    pub(super) fn undo_in(&self, chip: ChipId, socket: Socket, registers: &mut RegisterFile) {
        for change in self.0.iter().filter(|own| own.chip == chip && own.socket == socket) {
            let (present, changed) = (registers.get(change.reg), change.before ^ change.after);
            let holds_flags =
                socket.part.register(change.reg).is_some_and(|own| own.role.holds_modes());
            if holds_flags {
                registers.set(change.reg, present & !changed | change.before & changed);
            } else if present == change.after {
                registers.set(change.reg, change.before);
            }
        }
    }
}
