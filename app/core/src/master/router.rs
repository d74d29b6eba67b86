//! Selecting the way to a device, and putting the selections back.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use ledbench_backends::{Transfer, Trouble};
use ledbench_chips::MuxId;

use super::{Clash, Device, Map, Payload, Probe, Target};
use crate::board::Board;

/// Why a device cannot be reached alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Blocked {
    /// A multiplexer that had to be opened or closed does not answer.
    Silent(MuxId),
    Clash(Clash),
}

impl Blocked {
    /// The cause, as a sentence.
    pub(crate) fn explain(self, board: &Board) -> String {
        match self {
            Self::Silent(id) => {
                let mux = board.mux(id).map(ToString::to_string).unwrap_or_default();
                format!("{mux}, on the way, does not answer.")
            }
            Self::Clash(Clash { target, other }) => format!(
                "{} also answers at {}, and would take what is meant for {}.",
                other.name(board),
                target.address,
                target.device.name(board)
            ),
        }
    }
}

/// What came of reading a multiplexer's selection.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Look {
    Silent,
    /// LED drivers answered too, so the byte says nothing.
    Unclear,
    Selection(u8),
}

impl Look {
    /// One read, which tells nothing if the address is also All Call.
    pub(crate) fn plain(probe: &mut Probe, map: &Map, mux: Target) -> Result<Self, Trouble> {
        Ok(match probe.insist(&Transfer::read(mux.address, 1))?.as_deref() {
            Some(&[selection]) if !map.is_drowned_out(mux) => Self::Selection(selection),
            Some(_) => Self::Unclear,
            None => Self::Silent,
        })
    }
}

type Looker = fn(&mut Probe, &Map, Target) -> Result<Look, Trouble>;

/// Makes selections, each in a round trip of its own, so that nothing follows one that failed.
pub(crate) struct Router {
    map: Map,
    /// How to read a selection before it is changed, if it is to be put back.
    looker: Option<Looker>,
    /// What each multiplexer had selected before it was changed.
    displaced: BTreeMap<MuxId, u8>,
}

impl Router {
    /// A router whose selections stay.
    pub(crate) fn new(map: Map) -> Self {
        Self { map, looker: None, displaced: BTreeMap::new() }
    }

    /// Does `work` with a router, and then puts each selection back, whatever has happened.
    pub(crate) fn visit<T>(
        probe: &mut Probe,
        map: Map,
        looker: Looker,
        work: impl FnOnce(&mut Self, &mut Probe) -> Result<T, Trouble>,
    ) -> Result<T, Trouble> {
        let mut router = Self { looker: Some(looker), ..Self::new(map) };
        let result = work(&mut router, probe);
        let restored = router.put_back(probe);
        result.and_then(|value| restored.map(|()| value))
    }

    pub(crate) fn map(&self) -> &Map {
        &self.map
    }

    /// Leaves `target` alone with its address, or says why it cannot.
    pub(crate) fn reach(
        &mut self,
        probe: &mut Probe,
        target: Target,
        payload: Payload,
    ) -> Result<Option<Blocked>, Trouble> {
        let way = self.map.way_to(target, payload);
        if let Some(clash) = way.clash {
            return Ok(Some(Blocked::Clash(clash)));
        }
        for (mux, selection) in way.selections {
            if !self.select(probe, mux, selection)? {
                return Ok(Some(Blocked::Silent(mux)));
            }
        }
        Ok(None)
    }

    /// Allows for a device that did not answer: a multiplexer before it may have been reset.
    pub(crate) fn note_silence(&mut self, target: Target) {
        self.map.forget_way_to(target.behind);
        if let Device::Mux(id) = target.device {
            self.map.set_selection(id, None);
        }
    }

    /// Reads the selection of a multiplexer that has been reached. Returns whether it answered.
    pub(crate) fn look(&mut self, probe: &mut Probe, id: MuxId) -> Result<bool, Trouble> {
        let (Some(looker), Some(mux)) = (self.looker, self.map.target(Device::Mux(id))) else {
            return Ok(true);
        };
        let look = looker(probe, &self.map, mux)?;
        match look {
            Look::Silent => self.note_silence(mux),
            Look::Unclear => {}
            Look::Selection(selection) => self.map.set_selection(id, Some(selection)),
        }
        Ok(look != Look::Silent)
    }

    /// Returns whether the multiplexer has taken `selection`.
    fn select(&mut self, probe: &mut Probe, id: MuxId, selection: u8) -> Result<bool, Trouble> {
        let Some(mux) = self.map.target(Device::Mux(id)) else { return Ok(false) };
        let is_first_change = self.looker.is_some() && !self.displaced.contains_key(&id);
        if is_first_change && self.map.selection(id).is_none() && !self.look(probe, id)? {
            return Ok(false);
        }
        let before = self.map.selection(id);
        if before == Some(selection) {
            return Ok(true);
        }
        self.map.set_selection(id, None);
        let answer = probe.insist(&Transfer::write(mux.address, [selection]));
        if answer == Ok(None) {
            self.note_silence(mux);
            return Ok(false);
        }
        // After trouble it may have changed too.
        self.displaced.extend(before.filter(|_| is_first_change).map(|before| (id, before)));
        answer?;
        self.map.set_selection(id, Some(selection));
        Ok(true)
    }

    /// Restores the innermost multiplexers first. The way to one may move another again, and one
    /// may miss its address, so this takes several passes.
    fn put_back(&mut self, probe: &mut Probe) -> Result<(), Trouble> {
        const SPARE_PASSES: usize = 2;
        let mut trouble = None;
        for _ in 0..self.displaced.len() + SPARE_PASSES {
            let mut moved: Vec<_> = self.still_displaced().collect();
            let layout = self.map.layout();
            moved.sort_by_key(|(_, mux, _)| Reverse(layout.ascent(mux.behind).count()));
            for (id, mux, before) in moved {
                let restored = self.reach(probe, mux, Payload::OneByte).and_then(|blocked| {
                    if blocked.is_none() { self.select(probe, id, before) } else { Ok(false) }
                });
                trouble = restored.err();
                if let Some(lost @ Trouble::Disconnected(_)) = trouble {
                    return Err(lost);
                }
            }
        }
        let refusal = self.still_displaced().next().map(|(_, mux, before)| {
            trouble.unwrap_or_else(|| Probe::refused_back(mux.address, before))
        });
        refusal.map_or(Ok(()), Err)
    }

    fn still_displaced(&self) -> impl Iterator<Item = (MuxId, Target, u8)> {
        let moved =
            self.displaced.iter().filter(|&(&id, &was)| self.map.selection(id) != Some(was));
        moved.filter_map(|(&id, &was)| Some((id, self.map.target(Device::Mux(id))?, was)))
    }
}
