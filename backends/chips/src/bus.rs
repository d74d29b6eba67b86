//! Several devices on one pair of open-drain wires.

use crate::{Ack, Address, Chip, ChipId, Direction, Socket, Time};

/// Chips and strangers that hear the same events. One ACK is enough, and reads are ANDed.
#[derive(Debug, Clone, Default)]
pub struct Bus {
    chips: Vec<Chip>,
    strangers: Vec<Address>,
    /// The chips that acknowledged the last address.
    selected: Vec<ChipId>,
    stranger_selected: bool,
}

impl Bus {
    /// A bus with a freshly powered chip in each socket.
    pub fn new(sockets: impl IntoIterator<Item = Socket>) -> Self {
        Self { chips: sockets.into_iter().map(Chip::new).collect(), ..Self::default() }
    }

    /// Changes what is on the bus. A chip whose socket is still there keeps its state.
    ///
    /// Strangers acknowledge every byte and read 0xFF. Returns, for each socket, where its chip
    /// was before.
    pub fn refit(&mut self, sockets: &[Socket], strangers: &[Address]) -> Vec<Option<ChipId>> {
        let mut old: Vec<_> = self.chips.iter().map(|chip| Some(*chip.socket())).collect();
        let mut origin_of = |socket: &Socket| {
            let index = old.iter().position(|own| own.as_ref() == Some(socket))?;
            old[index].take().map(|_| ChipId(index))
        };
        let origins: Vec<_> = sockets.iter().map(&mut origin_of).collect();
        self.rearrange(sockets, &origins, strangers);
        origins
    }

    /// Like [`Bus::refit`], but `origins` says which chip goes into each socket. That chip keeps
    /// its state at a new address or clock scale. A socket for another part gets a fresh chip.
    pub fn rearrange(
        &mut self,
        sockets: &[Socket],
        origins: &[Option<ChipId>],
        strangers: &[Address],
    ) {
        let mut old: Vec<_> = self.chips.drain(..).map(Some).collect();
        for (index, &socket) in sockets.iter().enumerate() {
            let origin = origins.get(index).copied().flatten();
            let kept = origin.and_then(|id| old.get_mut(id.0)?.take()?.moved_to(socket));
            self.chips.push(kept.unwrap_or_else(|| Chip::new(socket)));
        }
        self.strangers = strangers.to_vec();
        self.selected.clear();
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
        self.chips.get_mut(id.0)
    }

    /// The chips that acknowledged the last address.
    pub fn selected(&self) -> &[ChipId] {
        &self.selected
    }

    /// Whether one chip, and no other device, acknowledged the last address.
    pub fn sole_responder(&self) -> Option<ChipId> {
        match self.selected[..] {
            [only] if !self.stranger_selected => Some(only),
            _ => None,
        }
    }

    /// A START or repeated START, and the address byte that ends at `at`.
    pub fn start(&mut self, address: Address, direction: Direction, at: Time) -> Ack {
        self.selected.clear();
        for (index, chip) in self.chips.iter_mut().enumerate() {
            if chip.start(address, direction, at) == Ack::Yes {
                self.selected.push(ChipId(index));
            }
        }
        self.stranger_selected = self.strangers.contains(&address);
        if self.stranger_selected || !self.selected.is_empty() { Ack::Yes } else { Ack::No }
    }

    /// A byte from the master, which ends at `at`.
    pub fn write(&mut self, byte: u8, at: Time) -> Ack {
        let mut acked = self.stranger_selected;
        for id in &self.selected {
            acked |= self.chips[id.0].write(byte, at) == Ack::Yes;
        }
        if acked { Ack::Yes } else { Ack::No }
    }

    /// A byte to the master.
    pub fn read(&mut self, at: Time) -> u8 {
        self.selected.iter().fold(0xFF, |byte, id| byte & self.chips[id.0].read(at))
    }

    /// A STOP.
    pub fn stop(&mut self, at: Time) {
        self.selected.clear();
        self.stranger_selected = false;
        for chip in &mut self.chips {
            chip.stop(at);
        }
    }
}
