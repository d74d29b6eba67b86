//! Several devices on one pair of open-drain wires.

use crate::{Ack, Address, Branch, Chip, ChipId, Direction, Layout, Mux, MuxId, Socket, Time};

const EVERY_ADDRESS: u128 = u128::MAX;

fn bit_of(address: Address) -> u128 {
    1 << address.get()
}

/// Devices that hear the same events, as far as the multiplexers join them. One ACK is enough, and
/// reads are ANDed.
#[derive(Debug, Clone, Default)]
pub struct Bus {
    layout: Layout,
    chips: Vec<Chip>,
    /// For each chip, a bit for each address that it may answer. A chip in `stirred` has them all.
    listening: Vec<u128>,
    /// The chips that were addressed or handed out lately. No other has work at a STOP.
    stirred: Vec<ChipId>,
    muxes: Vec<Mux>,
    /// The devices that acknowledged the last address.
    selected: Vec<ChipId>,
    selected_muxes: Vec<MuxId>,
    stranger_selected: bool,
}

impl Bus {
    /// A bus with a freshly powered chip in each socket.
    pub fn new(sockets: impl IntoIterator<Item = Socket>) -> Self {
        Self::with_layout(Layout::flat(&Vec::from_iter(sockets), &[]))
    }

    /// A bus on which every device is freshly powered.
    pub fn with_layout(layout: Layout) -> Self {
        let mut bus = Self::default();
        bus.rearrange(layout, &[]);
        bus
    }

    /// Changes what is on the bus. A chip whose socket is still there keeps its state.
    ///
    /// Strangers acknowledge every byte and read 0xFF. Returns, for each socket, where its chip
    /// was before.
    pub fn refit(&mut self, sockets: &[Socket], strangers: &[Address]) -> Vec<Option<ChipId>> {
        let layout = Layout::flat(sockets, strangers);
        let origins = self.origins_in(&layout);
        self.rearrange(layout, &origins);
        origins
    }

    /// Where each device sits.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The multiplexers, in the order of the layout.
    pub fn muxes(&self) -> &[Mux] {
        &self.muxes
    }

    /// Whether the multiplexers join `branch` to the master.
    pub fn is_joined(&self, branch: Option<Branch>) -> bool {
        let joins = |Branch { mux, channel }| {
            self.muxes.get(mux.0).is_some_and(|mux| mux.part().joins(mux.selection(), channel))
        };
        branch.is_none() || self.layout.ascent(branch).all(joins)
    }

    /// The chips, in the order of their sockets.
    pub fn chips(&self) -> &[Chip] {
        &self.chips
    }

    /// One chip.
    pub fn chip(&self, id: ChipId) -> Option<&Chip> {
        self.chips.get(id.0)
    }

    /// One chip, to drive its pins or load its registers.
    pub fn chip_mut(&mut self, id: ChipId) -> Option<&mut Chip> {
        self.stir(id);
        self.chips.get_mut(id.0)
    }

    /// The chips that acknowledged the last address.
    pub fn selected(&self) -> &[ChipId] {
        &self.selected
    }

    /// Whether one chip, and no other device, acknowledged the last address.
    pub fn sole_responder(&self) -> Option<ChipId> {
        self.selected.first().copied().filter(|_| self.responders() == 1)
    }

    /// A START or repeated START, and the address byte that ends at `at`.
    pub fn start(&mut self, address: Address, direction: Direction, at: Time) -> Ack {
        self.deselect();
        let (wanted, mut from) = (bit_of(address), 0);
        while let Some(skipped) = self.listening[from..].iter().position(|bits| bits & wanted != 0)
        {
            let id = ChipId(from + skipped);
            from = id.0 + 1;
            if self.is_joined(self.layout.chips[id.0].1)
                && self.chips[id.0].start(address, direction, at) == Ack::Yes
            {
                self.stir(id);
                self.selected.push(id);
            }
        }
        for index in 0..self.muxes.len() {
            let socket = self.layout.muxes[index];
            if socket.address == address && self.is_joined(socket.behind) {
                self.selected_muxes.push(MuxId(index));
            }
        }
        let mut strangers = self.layout.strangers.iter();
        self.stranger_selected =
            strangers.any(|&(own, behind)| own == address && self.is_joined(behind));
        if self.responders() > 0 { Ack::Yes } else { Ack::No }
    }

    /// A byte from the master, which ends at `at`.
    pub fn write(&mut self, byte: u8, at: Time) -> Ack {
        let mut acked = self.stranger_selected || !self.selected_muxes.is_empty();
        for id in &self.selected {
            acked |= self.chips[id.0].write(byte, at) == Ack::Yes;
        }
        for id in &self.selected_muxes {
            self.muxes[id.0].write(byte);
        }
        if acked { Ack::Yes } else { Ack::No }
    }

    /// A byte to the master.
    pub fn read(&mut self, at: Time) -> u8 {
        let muxes =
            self.selected_muxes.iter().fold(0xFF, |byte, id| byte & self.muxes[id.0].register());
        self.selected.iter().fold(muxes, |byte, id| byte & self.chips[id.0].read(at))
    }

    /// A STOP.
    pub fn stop(&mut self, at: Time) {
        self.stirred.iter().for_each(|id| self.chips[id.0].stop(at));
        // The chip that was addressed last is likely to be next, so it stays stirred.
        for id in self.stirred.extract_if(.., |id| self.selected.first() != Some(id)) {
            let chip = &self.chips[id.0];
            let reset = chip.socket().part.reset_call().map(|(address, _)| address);
            let addresses = chip.group_addresses().chain(reset).chain([chip.socket().address]);
            self.listening[id.0] = addresses.fold(0, |bits, address| bits | bit_of(address));
        }
        self.deselect();
        self.muxes.iter_mut().for_each(Mux::stop);
    }

    fn stir(&mut self, id: ChipId) {
        if let Some(bits) = self.listening.get_mut(id.0)
            && std::mem::replace(bits, EVERY_ADDRESS) != EVERY_ADDRESS
        {
            self.stirred.push(id);
        }
    }
}

#[doc(hidden)]
impl Bus {
    /// For each chip of `layout`, the present chip that has the same socket.
    pub fn origins_in(&self, layout: &Layout) -> Vec<Option<ChipId>> {
        let mut old: Vec<_> = self.chips.iter().map(|chip| Some(*chip.socket())).collect();
        let origin_of = |&(socket, _): &(Socket, _)| {
            let index = old.iter().position(|&own| own == Some(socket))?;
            old[index].take().map(|_| ChipId(index))
        };
        layout.chips.iter().map(origin_of).collect()
    }

    /// Like [`Bus::refit`], but `origins` says which chip goes into each socket. That chip keeps
    /// its state at a new address or clock scale, and a socket for another part gets a fresh one.
    /// The multiplexers keep their selections unless one of them changes.
    pub fn rearrange(&mut self, layout: Layout, origins: &[Option<ChipId>]) {
        let mut old: Vec<_> = self.chips.drain(..).map(Some).collect();
        for (index, &(socket, _)) in layout.chips.iter().enumerate() {
            let origin = origins.get(index).copied().flatten();
            let kept = origin.and_then(|id| old.get_mut(id.0)?.take()?.moved_to(socket));
            self.chips.push(kept.unwrap_or_else(|| Chip::new(socket)));
        }
        if layout.muxes != self.layout.muxes {
            self.muxes = layout.muxes.iter().map(|socket| Mux::new(socket.part)).collect();
        }
        self.listening = vec![EVERY_ADDRESS; self.chips.len()];
        self.stirred = (0..self.chips.len()).map(ChipId).collect();
        self.layout = layout;
        self.deselect();
    }

    /// One multiplexer, to load its selection.
    pub fn mux_mut(&mut self, id: MuxId) -> Option<&mut Mux> {
        self.muxes.get_mut(id.0)
    }

    /// The chips that are joined to the master.
    pub fn joined_chips(&self) -> impl Iterator<Item = (ChipId, &Chip)> {
        let chips = (0..).map(ChipId).zip(&self.chips);
        chips.filter(|&(id, _)| self.is_joined(self.layout.branch_of(id)))
    }

    /// The multiplexers that acknowledged the last address.
    pub fn selected_muxes(&self) -> &[MuxId] {
        &self.selected_muxes
    }

    /// How many devices acknowledged the last address. Strangers count as one.
    pub fn responders(&self) -> usize {
        self.selected.len() + self.selected_muxes.len() + usize::from(self.stranger_selected)
    }

    /// Makes every device ignore the bytes up to the next START, as after a garbled address.
    pub fn deselect(&mut self) {
        self.selected.clear();
        self.selected_muxes.clear();
        self.stranger_selected = false;
    }
}
