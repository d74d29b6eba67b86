//! What is known of the multiplexers, and so of who can hear the master.

use ledbench_backends::Message;
use ledbench_chips::{Address, Branch, ChipId, Mux, MuxId};

use super::incident::MOST_MISSED_KEPT;
use super::{Incident, Mirror, Miss, Presence};

/// What has been seen of one multiplexer.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct SeenMux {
    pub(super) presence: Presence,
    /// Whether the model's selection is the real one.
    knows_selection: bool,
    /// Whether it has been sent a selection, which the next STOP puts in force.
    is_selecting: bool,
    /// Whether the selection was only deduced from a device that answered. Others may be joined too.
    is_inferred: bool,
}

/// Whether the multiplexers join a device to the master. Each is weaker than the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Path {
    Joined,
    Unknown,
    Cut,
}

impl Mirror {
    /// A multiplexer's selection, if it is known.
    pub(crate) fn selection(&self, id: MuxId) -> Option<u8> {
        let is_known = self.muxes.get(id.0)?.knows_selection;
        self.bus.muxes().get(id.0).filter(|_| is_known).map(Mux::selection)
    }

    pub(crate) fn mux_presence(&self, id: MuxId) -> Presence {
        self.muxes.get(id.0).map(|seen| seen.presence).unwrap_or_default()
    }

    pub(super) fn path_to(&self, branch: Option<Branch>) -> Path {
        let step = |Branch { mux, channel }| match self.selection(mux) {
            Some(own) if self.bus.muxes()[mux.0].part().joins(own, channel) => Path::Joined,
            Some(_) => Path::Cut,
            None => Path::Unknown,
        };
        self.bus.layout().ascent(branch).map(step).max().unwrap_or(Path::Joined)
    }

    pub(super) fn path_to_chip(&self, id: ChipId) -> Path {
        self.path_to(self.bus.layout().branch_of(id))
    }

    /// The chips that hear the master, or may.
    pub(crate) fn reachable_chips(&self) -> impl Iterator<Item = ChipId> {
        (0..self.seen.len()).map(ChipId).filter(|&id| self.path_to_chip(id) != Path::Cut)
    }

    /// Whether any device of the board that may hear the master answers `address`.
    pub(crate) fn could_answer(&self, address: Address) -> bool {
        let answers = |id: ChipId| {
            let chip = &self.bus.chips()[id.0];
            chip.answers(address) || chip.socket().part.resets_at(address)
        };
        let is_reached = |(own, behind)| own == address && self.path_to(behind) != Path::Cut;
        self.reachable_chips().any(answers) || self.bus.layout().devices().any(is_reached)
    }

    /// The multiplexers at `address` that hear the master, or may.
    fn muxes_at(&self, address: Address) -> Vec<(MuxId, Path)> {
        let muxes = (0..).map(MuxId).zip(&self.bus.layout().muxes);
        let own = muxes.filter(|(_, socket)| socket.address == address);
        let paths = own.map(|(id, socket)| (id, self.path_to(socket.behind)));
        paths.filter(|&(_, path)| path != Path::Cut).collect()
    }

    /// Whether a multiplexer or a stranger may take `address` as its own just now.
    pub(super) fn is_for_another_device(&self, address: Address) -> bool {
        let mut strangers = self.bus.layout().strangers.iter();
        strangers.any(|&(own, behind)| own == address && self.path_to(behind) != Path::Cut)
            || !self.muxes_at(address).is_empty()
    }

    /// Whether it is unknown which devices answer `address`.
    pub(super) fn is_ambiguous(&self, address: Address) -> bool {
        if self.muxes.iter().all(|seen| seen.knows_selection) {
            return false;
        }
        let is_unknown = |behind| self.path_to(behind) == Path::Unknown;
        let layout = self.bus.layout();
        let mut chips = self.bus.chips().iter().zip(&layout.chips);
        layout.devices().any(|(own, behind)| own == address && is_unknown(behind))
            || chips.any(|(chip, &(_, behind))| chip.answers(address) && is_unknown(behind))
    }

    pub(super) fn set_mux_presence(&mut self, address: Address, presence: Presence) {
        for (id, _) in self.muxes_at(address).into_iter().filter(|own| own.1 == Path::Joined) {
            let seen = &mut self.muxes[id.0];
            seen.presence = presence;
            seen.knows_selection &= presence != Presence::Absent;
        }
    }

    /// Called when a byte has been written to `address`.
    pub(super) fn note_selecting(&mut self, address: Address, is_taken: bool) {
        for (id, path) in self.muxes_at(address) {
            let seen = &mut self.muxes[id.0];
            seen.is_selecting = is_taken && path == Path::Joined;
            seen.knows_selection &= seen.is_selecting;
        }
    }

    /// Called at each STOP.
    pub(super) fn learn_selections(&mut self) {
        for seen in &mut self.muxes {
            if std::mem::take(&mut seen.is_selecting) {
                (seen.knows_selection, seen.is_inferred) = (true, false);
            }
        }
    }

    /// Takes `byte`, which one device alone has given, as its selection if it is a multiplexer.
    pub(super) fn learn_read_selection(&mut self, byte: u8) {
        if let &[id] = self.bus.selected_muxes()
            && !self.muxes[id.0].is_selecting
            && let Some(mux) = self.bus.mux_mut(id)
        {
            mux.load(byte);
            let seen = &mut self.muxes[id.0];
            (seen.knows_selection, seen.is_inferred) = (true, false);
        }
    }

    /// Forgets the selections that lead to `branch`, one of which may have been reset.
    pub(super) fn forget_way_to(&mut self, branch: Option<Branch>) {
        for Branch { mux, .. } in self.bus.layout().path(branch) {
            if let Some(seen) = self.muxes.get_mut(mux.0) {
                seen.knows_selection = false;
            }
        }
    }

    pub(super) fn forget_selections(&mut self) {
        self.muxes.iter_mut().for_each(|seen| seen.knows_selection = false);
    }

    /// A recording may begin after the selections were made. If an `address` that has answered
    /// belongs to one device alone, this takes the way to that device as selected.
    pub(crate) fn infer_way_to(&mut self, address: Address) {
        if self.muxes.is_empty() {
            return;
        }
        for seen in &mut self.muxes {
            seen.knows_selection &= !std::mem::take(&mut seen.is_inferred);
        }
        let layout = self.bus.layout();
        let owners = layout.devices().filter(|&(own, _)| own == address).map(|(_, behind)| behind);
        let owners: Vec<_> = owners.filter(|&behind| self.path_to(behind) != Path::Cut).collect();
        let &[branch] = &owners[..] else { return };
        for Branch { mux: id, channel } in layout.path(branch) {
            let seen = &mut self.muxes[id.0];
            if let Some(mux) = self.bus.mux_mut(id)
                && !(seen.knows_selection || seen.is_selecting)
            {
                mux.load(mux.part().selecting(channel));
                (seen.knows_selection, seen.is_inferred) = (true, true);
            }
        }
    }

    /// Notices a message for a chip that its multiplexer keeps it from.
    pub(super) fn judge_path(&mut self, message: &Message, is_acked: bool) {
        if self.muxes.is_empty() {
            return;
        }
        let (address, layout) = (message.address(), self.bus.layout());
        let chips = (0..).map(ChipId).zip(&layout.chips);
        let owners = chips.filter(|(_, (socket, _))| socket.address == address).map(|(id, _)| id);
        let (joined, apart): (Vec<_>, Vec<_>) =
            owners.partition(|&id| self.path_to_chip(id) == Path::Joined);
        let is_about_to_join = |&&id: &&ChipId| {
            let is_out = !is_acked || self.path_to_chip(id) == Path::Cut;
            let path = layout.path(layout.branch_of(id));
            is_out
                && path.iter().any(|step| self.muxes[step.mux.0].is_selecting)
                && path.iter().all(|&Branch { mux, channel }| {
                    let mux = &self.bus.muxes()[mux.0];
                    mux.part().joins(mux.register(), channel)
                })
        };
        let is_lost = !is_acked && joined.is_empty() && !self.is_for_another_device(address);
        let miss = match (apart.iter().find(is_about_to_join), apart.first()) {
            (Some(&id), _) => Some((id, Miss::BeforeStop)),
            (None, Some(&id)) if is_lost && message.data_len() > 0 => Some((id, Miss::Closed)),
            (None, Some(&id)) if is_lost => Some((id, Miss::AddressAlone)),
            _ => None,
        };
        if let Some((id, miss)) = miss {
            if miss != Miss::AddressAlone {
                self.record.retract(id, &Incident::MuxClosed(Miss::AddressAlone));
            }
            self.record.note(id, Incident::MuxClosed(miss));
            let cut_off = &mut self.record.chip_mut(id).cut_off;
            if let Message::Write { data, .. } = message
                && (apart.len() == 1 || miss == Miss::BeforeStop)
                && data.len() > 1
                && cut_off.len() < MOST_MISSED_KEPT
            {
                cut_off.push(data.clone());
            }
        } else if is_acked {
            // Firmware that goes on to reach the address was only scanning.
            for id in joined.into_iter().chain(apart) {
                self.record.retract(id, &Incident::MuxClosed(Miss::AddressAlone));
            }
        }
    }
}
