//! Everything that the doctor judges.

use ledbench_backends::Capabilities;
use ledbench_chips::{ChipId, Layout};

use crate::board::Board;
use crate::examine::SelfTest;
use crate::mirror::Mirror;

/// Where what is known of the chips comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    Virtual,
    Real,
    Recorded,
}

/// A board, and what is known of it. Get one from [`Bench::case`](crate::bench::Bench::case).
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub(super) board: &'a Board,
    pub(super) mirror: &'a Mirror,
    /// The chips that the mirror holds, in order, if it is a copy of only some.
    copied: Option<&'a [ChipId]>,
    pub(super) source: Source,
    pub(super) adapter: &'a Capabilities,
    pub(super) self_test: Option<&'a SelfTest>,
}

impl<'a> Case<'a> {
    pub(crate) fn new(
        board: &'a Board,
        mirror: &'a Mirror,
        source: Source,
        adapter: &'a Capabilities,
        self_test: Option<&'a SelfTest>,
    ) -> Self {
        Self { board, mirror, copied: None, source, adapter, self_test }
    }

    /// The same case, with `copy` in place of the mirror. It holds `chips` and no others.
    pub(super) fn on_copy(self, copy: &'a Mirror, chips: &'a [ChipId]) -> Self {
        Self { mirror: copy, copied: Some(chips), ..self }
    }

    /// How the multiplexers hang together.
    pub(super) fn layout(&self) -> &'a Layout {
        self.mirror.bus.layout()
    }

    /// What the mirror calls a chip of the board, if it holds it.
    pub(super) fn id_in_mirror(&self, id: ChipId) -> Option<ChipId> {
        match self.copied {
            Some(chips) => chips.iter().position(|&own| own == id).map(ChipId),
            None => Some(id),
        }
    }
}
