//! One write transfer, with a remark for each byte.

use ledbench_chips::{Address, Register, Role};

use super::target::Target;

/// A new write costs an address and a control byte, so rewriting this many is no dearer.
const WIDEST_GAP: usize = 2;

/// A register's step from one value to another, or to the same.
#[derive(Debug, Clone, Copy)]
pub(super) struct Change {
    pub(super) register: &'static Register,
    pub(super) from: u8,
    pub(super) to: u8,
}

/// A control byte and neighbouring registers. No part has enough to pass SMBus's 32 bytes.
pub(super) struct Write<'a> {
    pub(super) target: &'a Target<'a>,
    first: &'static Register,
    changes: Vec<Change>,
    /// The group address that it goes to in place of the chip's own.
    pub(super) alias: Option<Address>,
    /// Why it is there, where that is not plain.
    reason: Option<&'static str>,
    /// Whether the oscillators must be given time to start after it.
    pub(super) then_wait: bool,
}

/// A byte on the wire, and what it means.
pub(super) struct Byte {
    pub(super) value: u8,
    pub(super) remark: String,
}

impl Change {
    fn matters(&self) -> bool {
        self.from != self.to
    }
}

impl<'a> Write<'a> {
    /// One write from the first to the last change that matters, if any does.
    pub(super) fn spanning(target: &'a Target<'a>, neighbours: &[Change]) -> Option<Self> {
        let start = neighbours.iter().position(Change::matters)?;
        let end = neighbours.iter().rposition(Change::matters)?;
        let (first, changes) = (neighbours[start].register, neighbours[start..=end].to_vec());
        Some(Self { target, first, changes, alias: None, reason: None, then_wait: false })
    }

    /// The writes that make the changes in the fewest bytes.
    pub(super) fn runs(target: &'a Target<'a>, neighbours: &[Change]) -> Vec<Self> {
        let needed: Vec<_> = (0..neighbours.len()).filter(|&n| neighbours[n].matters()).collect();
        let runs = needed.chunk_by(|before, after| after - before <= WIDEST_GAP + 1);
        runs.filter_map(|run| Self::spanning(target, &neighbours[*run.first()?..=*run.last()?]))
            .collect()
    }

    pub(super) fn because(self, reason: &'static str) -> Self {
        Self { reason: Some(reason), ..self }
    }

    pub(super) fn address(&self) -> Address {
        self.alias.unwrap_or(self.target.address())
    }

    pub(super) fn first_register(&self) -> &'static str {
        &self.first.name
    }

    /// The comment above it.
    pub(super) fn title(&self) -> String {
        let title = self.target.title();
        self.reason.map_or_else(|| title.clone(), |reason| format!("{title}: {reason}"))
    }

    /// The control byte, then the registers' values.
    pub(super) fn bytes(&self) -> Vec<Byte> {
        let Register { address, name, .. } = self.first;
        let control = match self.changes[..] {
            [_] => Byte { value: address.get(), remark: format!("select {name}") },
            _ => Byte {
                value: self.target.chip.part().auto_increment_from(*address),
                remark: format!("auto-increment from {name}"),
            },
        };
        [control].into_iter().chain(self.changes.iter().map(|change| self.byte(change))).collect()
    }

    fn byte(&self, &Change { register, to: value, .. }: &Change) -> Byte {
        let owner = match register.role {
            Role::Duty(channel) => self.target.name_of(channel),
            _ => None,
        };
        let owner = owner.map(|name| format!(" ({name})")).unwrap_or_default();
        // Not every firmware toolchain reads more than ASCII.
        let meaning = register.meaning(value, &self.target.chip.socket).replace(" · ", ", ");
        Byte { value, remark: format!("{}{owner}: {meaning}", register.name) }
    }
}
