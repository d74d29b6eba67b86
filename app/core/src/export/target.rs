//! The state that an export aims at.

use ledbench_chips::{Address, Channel, Chip, ChipId, Family, Reg, Register, Selector, mode1};

use crate::board::{Board, BoardChip, EmitterColour};
use crate::registers::Values;

/// What a whole board is to hold.
pub(super) struct Goal<'a> {
    pub(super) board: &'a Board,
    /// One for each address that has a chip.
    pub(super) targets: Vec<Target<'a>>,
    /// Where the export falls short of what was asked.
    caveats: Vec<String>,
}

/// What one chip is to hold.
pub(super) struct Target<'a> {
    pub(super) id: ChipId,
    pub(super) chip: &'a BoardChip,
    board: &'a Board,
    settled: Chip,
}

impl<'a> Goal<'a> {
    pub(super) fn new(board: &'a Board, values: impl Fn(ChipId) -> Values) -> Self {
        let (mut targets, mut caveats) = (Vec::<Target<'a>>::new(), Vec::new());
        for (id, chip) in board.each_chip() {
            let values = values(id);
            let target = Target { id, chip, board, settled: values.to_chip(chip.socket) };
            let title = target.title();
            if let Some(twin) = targets.iter().find(|other| other.address() == chip.address()) {
                caveats.push(format!("{title} is left out: {} has its address.", twin.chip.name));
                continue;
            }
            if !values.is_complete(chip.part()) {
                caveats.push(format!("{title}: unknown registers count as power-up defaults."));
            }
            let is_on = |channel| target.settled.selector(channel) == Selector::On;
            if target.has_modes() && !target.wakes() && chip.part().channels().any(is_on) {
                caveats.push(format!(
                    "{title} stays asleep, so channels that are set to On stay off."
                ));
            }
            targets.push(target);
        }
        Self { board, targets, caveats }
    }

    /// The comment at the top of a file: `summary`, the board's name, the caveats, then `usage`.
    pub(super) fn heading(&self, summary: &str, usage: &[&str]) -> Vec<String> {
        let mut lines = vec![summary.to_owned(), "Exported by ledbench.".to_owned()];
        if !self.board.name.trim().is_empty() {
            lines.push(format!("Board: {}", self.board.name));
        }
        for paragraph in [self.caveats.clone(), usage.iter().map(|&line| line.into()).collect()] {
            if !paragraph.is_empty() {
                lines.push(String::new());
                lines.extend(paragraph);
            }
        }
        lines
    }
}

impl Target<'_> {
    pub(super) fn address(&self) -> Address {
        self.chip.address()
    }

    /// Such as `PCA9633 U1 at 0x62`. The part comes first so that no comment begins with a name.
    pub(super) fn title(&self) -> String {
        let address = self.address();
        format!("{} {} at {address}", self.chip.part().name_at(address), self.chip.name)
    }

    /// The writable bits that `reg` ends with.
    pub(super) fn value(&self, reg: Reg) -> u8 {
        self.settled.stored(reg)
    }

    /// The registers that can be written, which have no gaps between them.
    pub(super) fn registers(&self) -> impl Iterator<Item = &'static Register> + use<> {
        self.chip.part().registers().iter().filter(|register| register.writable != 0)
    }

    pub(super) fn has_modes(&self) -> bool {
        self.chip.part().family() == Family::PerChannel
    }

    pub(super) fn wakes(&self) -> bool {
        self.has_modes() && !mode1::SLEEP.is_set(self.value(mode1::REG))
    }

    /// Whether it ends up answering at `address`.
    pub(super) fn answers(&self, address: Address) -> bool {
        self.settled.answers(address)
    }

    /// Whether it answers at `address` with its final MODE1 and the other registers of power-up.
    pub(super) fn answers_halfway(&self, address: Address) -> bool {
        self.has_modes()
            && Chip::holding(self.chip.socket, [self.value(mode1::REG)]).answers(address)
    }

    pub(super) fn colour_of(&self, channel: Channel) -> Option<EmitterColour> {
        self.board.colour_of(self.id, channel)
    }

    /// The channel's label, or else its fixture and colour.
    pub(super) fn name_of(&self, channel: Channel) -> Option<String> {
        self.chip.label_of(channel).map(str::to_owned).or_else(|| {
            let (fixture, emitter) = self.board.emitter_on(self.id, channel)?;
            Some(format!("{} {}", self.board.fixture(fixture)?.name, emitter.colour.word()))
        })
    }
}
