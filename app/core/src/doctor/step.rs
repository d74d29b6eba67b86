//! The steps that fixes are made of.

use std::collections::BTreeMap;

use ledbench_backends::Transfer;
use ledbench_chips::{Address, Branch, ChipId, FieldWrite, Level, Pin};

use super::Case;
use crate::lines;

/// One thing that a fix does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Step {
    /// Writes a register or one of its named fields.
    Set(ChipId, FieldWrite),
    /// Sends these bytes as they are, on that channel of a multiplexer.
    Write(Option<Branch>, Address, Vec<u8>),
    Pin(ChipId, Pin, Level),
}

impl Step {
    /// Where it is sent to, or where the chip is whose pin it moves.
    pub(super) fn destination(&self, case: &Case) -> Option<(Option<Branch>, Address)> {
        match *self {
            Self::Set(chip, _) | Self::Pin(chip, ..) => {
                case.board.chip(chip).map(|chip| (chip.behind, chip.address()))
            }
            Self::Write(branch, address, _) => Some((branch, address)),
        }
    }
}

/// The steps as a script has them. A `set` line finds its own way through the multiplexers, and a
/// raw write needs lines that select its channel.
pub(super) fn script(case: &Case, steps: &[Step]) -> Option<Vec<String>> {
    let (mut script, mut selected) = (Vec::new(), BTreeMap::new());
    for step in steps {
        match *step {
            Step::Set(chip, FieldWrite { reg, bits, value }) => {
                let byte = bits.with(case.mirror.model(chip)?.stored(reg), value);
                script.push(lines::set_line(case.board.chip(chip)?, reg, bits, byte));
                selected.clear();
            }
            Step::Write(branch, address, ref data) => {
                let route = case.layout().route(branch, address, |mux| selected.get(&mux).copied());
                for (mux, selection) in route {
                    let mux_address = case.board.mux(mux)?.socket.address;
                    script.push(Transfer::write(mux_address, [selection]).to_string());
                    selected.insert(mux, selection);
                }
                script.push(Transfer::write(address, data.clone()).to_string());
            }
            Step::Pin(chip, pin, level) => {
                script.push(lines::pin_line(case.board.chip(chip)?, pin, level));
            }
        }
    }
    Some(script)
}
