//! The control byte: a register pointer and the way it moves.

use crate::part::mode1;
use crate::{Part, Reg};

const FIRST_DUTY: u8 = 0x02;
const SHARED_AUTO_INCREMENT: u8 = 0x10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pointer {
    pub(super) register: Reg,
    /// The auto-increment bits, in their place in the control byte.
    pub(super) mode: u8,
    /// From which register it jumps back, and to which, besides the wrap at the end.
    jump: Option<(u8, u8)>,
}

impl Pointer {
    pub(super) fn at_power_up(part: &Part) -> Self {
        let mode = part.per_channel().map_or(0, |own| own.pointer_mode_at_power_up);
        Self { register: Reg::new(0), mode, jump: None }
    }

    /// The pointer that `control` sets, or `None` if the part refuses that byte.
    pub(crate) fn from_control(part: &Part, control: u8) -> Option<Self> {
        let register = Reg::new(control & part.pointer_mask());
        if !part.has_own_pwms() {
            return Some(Self { register, mode: control & SHARED_AUTO_INCREMENT, jump: None });
        }
        part.register(register)?;
        let group_duty = FIRST_DUTY + part.channels().len() as u8;
        let jump = match mode1::AI.get(control) {
            0b000 | 0b100 => None,
            0b101 => Some((group_duty - 1, FIRST_DUTY)),
            0b110 => Some((group_duty + 1, group_duty)),
            0b111 => Some((group_duty + 1, FIRST_DUTY)),
            _ => return None,
        };
        Some(Self { register, mode: control & mode1::AI.mask(), jump })
    }

    /// Returns the register for this byte, and moves on.
    pub(super) fn advance(&mut self, part: &Part) -> Reg {
        let here = self.register;
        self.register = Reg::new(match self.jump {
            _ if self.mode == 0 => here.get(),
            Some((from, to)) if from == here.get() => to,
            _ if here == part.last_in_lap || here.index() + 1 == part.registers().len() => 0,
            _ => (here.get() + 1) & part.pointer_mask(),
        });
        here
    }
}
