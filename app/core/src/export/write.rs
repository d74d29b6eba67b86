//! One write transfer, with a remark for each byte.

use std::time::Duration;

use ledbench_chips::{MuxId, MuxSocket, Register, RegisterFile, Role};

use super::target::Target;
use crate::board::BoardMux;
use crate::master::{self, Device};

/// A new write costs an address and a control byte, so rewriting this many is no dearer.
const WIDEST_GAP: usize = 2;

/// A control byte and neighbouring registers, or a multiplexer's selection. No part has enough
/// registers to pass SMBus's 32 bytes.
pub(super) struct Write<'a> {
    pub(super) to: master::Target,
    /// Whether it goes to a borrowed address in place of the device's own.
    pub(super) is_aliased: bool,
    /// The device's name on the board.
    pub(super) name: &'a str,
    /// A word for what it writes, such as the name of its first register.
    pub(super) subject: &'static str,
    /// The comment above it.
    pub(super) title: String,
    pub(super) bytes: Vec<Byte>,
    /// The time that the oscillators must be given to start after it.
    pub(super) wait: Option<Duration>,
}

/// A byte on the wire, and what it means.
pub(super) struct Byte {
    pub(super) value: u8,
    pub(super) remark: String,
}

/// A chip's step from one state of its registers to another.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub(super) target: &'a Target<'a>,
    pub(super) from: RegisterFile,
    pub(super) to: RegisterFile,
}

impl<'a> Change<'a> {
    fn alters(&self, register: &Register) -> bool {
        self.from.get(register.address) != self.to.get(register.address)
    }

    /// The writes that make the change to `registers` in the fewest bytes.
    pub(super) fn runs(&self, registers: &[&'static Register]) -> Vec<Write<'a>> {
        let part = self.target.chip.part();
        let mut writes = Vec::new();
        for lap in registers.chunk_by(|a, b| part.next_register(a.address) == Some(b.address)) {
            let needed: Vec<_> = (0..lap.len()).filter(|&n| self.alters(lap[n])).collect();
            let runs = needed.chunk_by(|before, after| after - before <= WIDEST_GAP + 1);
            writes.extend(runs.filter_map(|run| self.spanning(&lap[*run.first()?..=*run.last()?])));
        }
        writes
    }

    /// One write from the first to the last of `neighbours` that changes, if any does.
    pub(super) fn spanning(&self, neighbours: &[&'static Register]) -> Option<Write<'a>> {
        let start = neighbours.iter().position(|register| self.alters(register))?;
        let end = neighbours.iter().rposition(|register| self.alters(register))?;
        let (chip, Register { address: first, name, .. }) = (self.target.chip, neighbours[start]);
        let control = if start == end {
            Byte { value: first.get(), remark: format!("select {name}") }
        } else {
            let value = chip.part().auto_increment_from(*first);
            Byte { value, remark: format!("auto-increment from {name}") }
        };
        let values = neighbours[start..=end].iter().map(|register| self.byte(register));
        let device = Device::Chip(self.target.id);
        Some(Write {
            to: master::Target { device, address: chip.address(), behind: chip.behind },
            is_aliased: false,
            name: &chip.name,
            subject: name,
            title: self.target.title(),
            bytes: [control].into_iter().chain(values).collect(),
            wait: None,
        })
    }

    fn byte(&self, register: &Register) -> Byte {
        let owner = match register.role {
            Role::Duty(channel) => self.target.name_of(channel),
            _ => None,
        };
        let owner = owner.map(|name| format!(" ({name})")).unwrap_or_default();
        let value = self.to.get(register.address);
        let meaning = register.meaning_among(&self.to, value, &self.target.chip.socket);
        // Not every firmware toolchain reads more than ASCII.
        Byte {
            value,
            remark: format!("{}{owner}: {}", register.name, meaning.replace(" · ", ", ")),
        }
    }
}

impl<'a> Write<'a> {
    pub(super) fn selection(id: MuxId, mux: &'a BoardMux, value: u8) -> Self {
        let MuxSocket { part, address, behind, .. } = mux.socket;
        Self {
            to: master::Target { device: Device::Mux(id), address, behind },
            is_aliased: false,
            name: &mux.name,
            subject: "selection",
            title: mux_title(mux),
            bytes: vec![Byte { value, remark: format!("join {}", part.meaning(value)) }],
            wait: None,
        }
    }

    pub(super) fn is_selection(&self) -> bool {
        matches!(self.to.device, Device::Mux(_))
    }

    /// Says why it is there, where that is not plain.
    pub(super) fn because(self, reason: &str) -> Self {
        Self { title: format!("{}: {reason}", self.title), ..self }
    }
}

/// Such as `PCA9548A U1 at 0x70`. The part comes first so that no comment begins with a name.
pub(super) fn mux_title(mux: &BoardMux) -> String {
    format!("{} {} at {}", mux.socket.part, mux.name, mux.socket.address)
}
