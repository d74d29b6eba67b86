//! Everything that the doctor judges.

use ledbench_backends::{Capabilities, Speed};
use ledbench_chips::ChipId;

use crate::bench::{Bench, Mirror};
use crate::board::Board;
use crate::examine::SelfTest;

/// Where what is known of the chips comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Virtual,
    Real,
    Recorded,
}

/// A board, and what is known of it.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub(super) board: &'a Board,
    pub(super) mirror: &'a Mirror,
    /// The chips that the mirror holds, in order, if it is a copy of only some.
    copied: Option<&'a [ChipId]>,
    pub(super) source: Source,
    pub(super) speed: Speed,
    pub(super) adapter: &'a Capabilities,
    pub(super) self_test: Option<&'a SelfTest>,
}

impl<'a> Case<'a> {
    pub(super) fn of(bench: &'a Bench) -> Self {
        let source = match bench.replay() {
            Some(_) => Source::Recorded,
            None if bench.is_emulated() => Source::Virtual,
            None => Source::Real,
        };
        Self {
            board: bench.board(),
            mirror: bench.mirror(),
            copied: None,
            source,
            speed: bench.speed(),
            adapter: bench.capabilities(),
            self_test: bench.self_test(),
        }
    }

    /// The same case, with `copy` in place of the mirror. It holds `chips` and no others.
    pub(super) fn on_copy(self, copy: &'a Mirror, chips: &'a [ChipId]) -> Self {
        Self { mirror: copy, copied: Some(chips), ..self }
    }

    /// What the mirror calls a chip of the board, if it holds it.
    pub(super) fn id_in_mirror(&self, id: ChipId) -> Option<ChipId> {
        match self.copied {
            Some(chips) => chips.iter().position(|&own| own == id).map(ChipId),
            None => Some(id),
        }
    }
}
