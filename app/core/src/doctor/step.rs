//! The steps that fixes are made of.

use ledbench_backends::Transfer;
use ledbench_chips::{Address, ChipId, FieldWrite, Level, Pin};

use super::Case;
use crate::board::script_lines::{pin_line, set_line};
use crate::master::{Device, Payload, Target};
use crate::registers::Frame;

/// One thing that a fix does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Step {
    /// Writes a register or one of its named fields.
    Set(ChipId, FieldWrite),
    /// Sends these bytes to that address, on the wires of the chip.
    Write(ChipId, Address, Vec<u8>),
    Pin(ChipId, Pin, Level),
}

impl Step {
    /// Where it is sent to, or where the chip is whose pin it moves.
    pub(super) fn target(&self, case: &Case) -> Option<Target> {
        let (Self::Set(id, _) | Self::Write(id, ..) | Self::Pin(id, ..)) = *self;
        let chip = case.board.chip(id)?;
        let address = if let Self::Write(_, address, _) = *self { address } else { chip.address() };
        Some(Target { device: Device::Chip(id), address, behind: chip.behind })
    }
}

/// The steps as a script has them, unless another device would take one. A `set` line finds its own
/// way through the multiplexers, and a raw write needs lines that select its channel.
pub(super) fn script(case: &Case, steps: &[Step]) -> Option<Vec<String>> {
    let (mut script, mut map) = (Vec::new(), case.mirror.map(&Frame::new()));
    // The script may run at any later time.
    map.forget_selections();
    for step in steps {
        let way = map.go_to(step.target(case)?, Payload::Data);
        match *step {
            Step::Pin(chip, pin, level) => {
                script.push(pin_line(case.board.chip(chip)?, pin, level));
                map.forget_selections();
            }
            _ if way.clash.is_some() => return None,
            Step::Set(chip, FieldWrite { reg, bits, value }) => {
                let byte = bits.with(case.mirror.model(chip)?.stored(reg), value);
                script.push(set_line(case.board.chip(chip)?, reg, bits, byte));
                map.forget_selections();
            }
            Step::Write(_, address, ref data) => {
                for (mux, selection) in way.selections {
                    let mux_address = case.board.mux(mux)?.socket.address;
                    script.push(Transfer::write(mux_address, [selection]).to_string());
                }
                script.push(Transfer::write(address, data.clone()).to_string());
            }
        }
    }
    Some(script)
}
