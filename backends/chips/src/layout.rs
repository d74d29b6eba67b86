//! Where each device sits among a bus's multiplexers.

use crate::{Address, ChipId, MuxPart, Socket};

/// A multiplexer's position in the list that its bus was built from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MuxId(pub usize);

/// One channel of a multiplexer. Where one is optional, `None` is the master's own wires.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Branch {
    /// The multiplexer.
    pub mux: MuxId,
    /// Its channel, from 0.
    pub channel: u8,
}

/// A multiplexer in its place on a bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct MuxSocket {
    /// What it is.
    pub part: &'static MuxPart,
    /// Where it answers.
    pub address: Address,
    /// The channel that it is behind.
    pub behind: Option<Branch>,
}

impl MuxSocket {
    /// `part` at `address`, behind that channel.
    pub fn new(part: &'static MuxPart, address: Address, behind: Option<Branch>) -> Self {
        Self { part, address, behind }
    }
}

/// Every device on a bus, each with the channel that it is behind.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The LED drivers. A [`ChipId`] is an index into this list.
    pub chips: Vec<(Socket, Option<Branch>)>,
    /// The multiplexers. A [`MuxId`] is an index into this list.
    pub muxes: Vec<MuxSocket>,
    /// Devices that acknowledge every byte and read 0xFF.
    pub strangers: Vec<(Address, Option<Branch>)>,
}

impl Layout {
    /// Chips and strangers, with no multiplexer.
    pub fn flat(sockets: &[Socket], strangers: &[Address]) -> Self {
        Self {
            chips: sockets.iter().map(|&socket| (socket, None)).collect(),
            muxes: Vec::new(),
            strangers: strangers.iter().map(|&address| (address, None)).collect(),
        }
    }

    /// The channel that a chip is behind.
    pub fn branch_of(&self, chip: ChipId) -> Option<Branch> {
        self.chips.get(chip.0)?.1
    }

    /// Every device's address and channel.
    pub fn devices(&self) -> impl Iterator<Item = (Address, Option<Branch>)> {
        let chips = self.chips.iter().map(|&(socket, behind)| (socket.address, behind));
        let muxes = self.muxes.iter().map(|mux| (mux.address, mux.behind));
        chips.chain(muxes).chain(self.strangers.iter().copied())
    }
}

#[doc(hidden)]
impl Layout {
    /// The channels between `branch` and the master, nearest to `branch` first. A loop of
    /// multiplexers is cut short.
    pub fn ascent(&self, branch: Option<Branch>) -> impl Iterator<Item = Branch> {
        std::iter::successors(branch, |branch| self.muxes.get(branch.mux.0)?.behind)
            .take(self.muxes.len() + 1)
    }

    /// The channels that lead to `branch`, outermost first.
    pub fn path(&self, branch: Option<Branch>) -> Vec<Branch> {
        let mut path: Vec<_> = self.ascent(branch).collect();
        path.reverse();
        path
    }

    /// Whether a device on `other` hears everything that is sent to one on `branch`, whatever is
    /// selected: `other` is `branch` itself, or lies on the way to it.
    pub fn is_on_way_to(&self, other: Option<Branch>, branch: Option<Branch>) -> bool {
        other.is_none_or(|other| self.ascent(branch).any(|own| own == other))
    }

    /// Whether one of two branches is on the way to the other, so that no selection keeps their
    /// devices apart.
    pub fn are_in_line(&self, one: Option<Branch>, other: Option<Branch>) -> bool {
        self.is_on_way_to(one, other) || self.is_on_way_to(other, one)
    }
}
