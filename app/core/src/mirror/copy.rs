//! A copy of a few chips of the mirror, to try things on with nothing sent.

use std::sync::Arc;

use ledbench_backends::{Outcome, Status, Transfer};
use ledbench_chips::{Ack, Address, Chip, ChipId, Direction, MuxId};

use super::{Mirror, Presence};
use crate::board::Board;

impl Mirror {
    /// A mirror of `chips` alone, without their timelines. Each one's id is its place in `chips`.
    pub(crate) fn copy_of(&self, chips: &[ChipId]) -> Option<Self> {
        let described = chips.iter().map(|&id| self.board.chip(id).cloned());
        let board = Board {
            chips: described.collect::<Option<_>>()?,
            strangers: self.board.strangers.clone(),
            muxes: self.board.muxes.clone(),
            strangers_behind: self.board.strangers_behind.clone(),
            ..Board::default()
        };
        let mut copy = Self::new(&Arc::new(board), self.wire.speed(), self.wire.now());
        for (place, &id) in chips.iter().enumerate() {
            *copy.bus.chip_mut(ChipId(place))? = self.model(id)?.without_timeline();
            copy.seen[place] = self.seen(id)?.clone();
        }
        for (id, mux) in (0..).map(MuxId).zip(self.bus.muxes()) {
            *copy.bus.mux_mut(id)? = *mux;
        }
        copy.muxes.clone_from(&self.muxes);
        copy.record = self.record.copy_of(chips);
        Some(copy)
    }

    /// Follows a write as though it had been sent. Returns [`Ack::No`], and changes nothing, if
    /// the chips would refuse any of it.
    pub(crate) fn pretend_write(&mut self, address: Address, data: &[u8]) -> Ack {
        let is_missing = |(id, chip): (ChipId, &Chip)| {
            chip.socket().address == address && self.seen[id.0].presence == Presence::Absent
        };
        if self.bus.joined_chips().any(is_missing) {
            return Ack::No;
        }
        let (mut bus, now) = (self.bus.clone(), self.wire.now());
        let is_taken = bus.start(address, Direction::Write, now) == Ack::Yes
            && data.iter().all(|&byte| bus.write(byte, now) == Ack::Yes);
        if !is_taken {
            return Ack::No;
        }
        let transfer = Transfer::write(address, data);
        self.accesses.clear();
        self.observe(&transfer, &Outcome { status: Status::Acked, read: Vec::new() });
        Ack::Yes
    }
}
