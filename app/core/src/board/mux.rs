//! The multiplexers of a board, and which device is behind which channel.

use ledbench_chips::{Address, Branch, Layout, MuxId, MuxPart, MuxSocket};

use super::{Board, Stranger, same_name};
use crate::text::{excerpt, instead_of};

/// A multiplexer or switch of the PCA954x family.
#[derive(Debug, Clone, PartialEq, Eq, derive_more::Display)]
#[non_exhaustive]
#[display("{name} {} at {}", socket.part, socket.address)]
pub struct BoardMux {
    /// What the user calls it.
    pub name: String,
    /// Its part, its address, and the channel that it is behind.
    pub socket: MuxSocket,
}

impl BoardMux {
    /// `part` at `address`, on the master's own wires.
    pub fn new(name: impl Into<String>, part: &'static MuxPart, address: Address) -> Self {
        Self { name: name.into(), socket: MuxSocket::new(part, address, None) }
    }

    pub(super) fn no_such_channel(&self, number: u32) -> String {
        let (name, part) = (&self.name, self.socket.part);
        format!(
            "{name} has no channel {number}: a {part} has channels 0 to {}",
            part.channels().end - 1
        )
    }
}

impl Board {
    /// One multiplexer.
    pub fn mux(&self, id: MuxId) -> Option<&BoardMux> {
        self.muxes.get(id.0)
    }

    /// Every multiplexer, with its id.
    pub fn each_mux(&self) -> impl Iterator<Item = (MuxId, &BoardMux)> {
        (0..).map(MuxId).zip(&self.muxes)
    }

    /// The channel that a stranger is behind.
    pub fn branch_of(&self, stranger: &Stranger) -> Option<Branch> {
        self.strangers_behind.get(&stranger.name).copied()
    }

    /// Where each device sits.
    pub fn layout(&self) -> Layout {
        let mut layout = Layout::default();
        layout.chips = self.chips.iter().map(|chip| (chip.socket, chip.behind)).collect();
        layout.muxes = self.muxes.iter().map(|mux| mux.socket).collect();
        layout.strangers =
            self.strangers.iter().map(|own| (own.address, self.branch_of(own))).collect();
        layout
    }

    /// Every device's name, address and channel: the chips, the multiplexers, then the strangers.
    pub fn devices(&self) -> impl Iterator<Item = (&str, Address, Option<Branch>)> {
        let chips = self.chips.iter().map(|own| (&*own.name, own.address(), own.behind));
        let muxes =
            self.muxes.iter().map(|own| (&*own.name, own.socket.address, own.socket.behind));
        let strangers =
            self.strangers.iter().map(|own| (&*own.name, own.address, self.branch_of(own)));
        chips.chain(muxes).chain(strangers)
    }

    /// A channel as board files have it, such as `MUX.2`.
    pub fn branch_name(&self, Branch { mux, channel }: Branch) -> String {
        format!("{}.{channel}", self.mux(mux).map_or("?", |mux| &mux.name))
    }

    /// Reads `MUX.2`. An error says what would be right.
    pub(crate) fn branch_named(&self, text: &str) -> Result<Branch, String> {
        let parts = text.trim().rsplit_once('.');
        let parts = parts
            .and_then(|(name, channel)| Some((name.trim(), channel.trim().parse::<u32>().ok()?)));
        let (name, number) = parts.ok_or_else(|| {
            format!("`{}` is not a multiplexer's channel: write it like MUX.2", excerpt(text))
        })?;
        let (id, mux) =
            self.each_mux().find(|(_, own)| same_name(&own.name, name)).ok_or_else(|| {
                let hint = instead_of(name, self.muxes.iter().map(|own| &own.name));
                format!("no multiplexer is called `{}`: {hint}", excerpt(name))
            })?;
        let channel = mux.socket.part.channels().find(|&own| u32::from(own) == number);
        channel
            .map(|channel| Branch { mux: id, channel })
            .ok_or_else(|| mux.no_such_channel(number))
    }

    /// Moves the device called `name` to `branch`. [`Board::check`] says whether it can be there.
    pub(crate) fn put_behind(&mut self, name: &str, branch: Option<Branch>) {
        self.strangers_behind.remove(name);
        if let Some(chip) = self.chips.iter_mut().find(|chip| chip.name == name) {
            chip.behind = branch;
        } else if let Some(mux) = self.muxes.iter_mut().find(|mux| mux.name == name) {
            mux.socket.behind = branch;
        } else if self.strangers.iter().any(|stranger| stranger.name == name) {
            self.strangers_behind.extend(branch.map(|branch| (name.to_owned(), branch)));
        }
    }

    /// Takes a multiplexer off the board. What was behind it takes its place.
    pub fn remove_mux(&mut self, id: MuxId) {
        if id.0 >= self.muxes.len() {
            return;
        }
        let place = self.muxes.remove(id.0).socket.behind;
        let moved = |behind: Option<Branch>| {
            let Branch { mux, channel } = if behind?.mux == id { place? } else { behind? };
            Some(Branch { mux: if mux > id { MuxId(mux.0 - 1) } else { mux }, channel })
        };
        self.chips.iter_mut().for_each(|chip| chip.behind = moved(chip.behind));
        self.muxes.iter_mut().for_each(|mux| mux.socket.behind = moved(mux.socket.behind));
        let strangers = std::mem::take(&mut self.strangers_behind).into_iter();
        self.strangers_behind =
            strangers.filter_map(|(name, own)| Some((name, moved(Some(own))?))).collect();
    }
}
