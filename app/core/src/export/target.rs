//! The state that an export aims at.

use std::time::Duration;

use ledbench_chips::{
    Address, Channel, ChipId, Layout, MuxId, Register, RegisterFile, Selector, Switch,
};

use crate::board::{Board, BoardChip, BoardMux, EmitterColour};
use crate::registers::Values;

/// What a whole board is to hold.
pub(super) struct Goal<'a> {
    pub(super) board: &'a Board,
    pub(super) layout: Layout,
    /// One for each chip that can be written to alone.
    pub(super) targets: Vec<Target<'a>>,
    /// Where the export falls short of what was asked.
    caveats: Vec<String>,
}

/// What one chip is to hold.
pub(super) struct Target<'a> {
    pub(super) id: ChipId,
    pub(super) chip: &'a BoardChip,
    board: &'a Board,
    pub(super) file: RegisterFile,
}

impl<'a> Goal<'a> {
    pub(super) fn new(board: &'a Board, values: impl Fn(ChipId) -> Values) -> Self {
        let mut goal =
            Self { board, layout: board.layout(), targets: Vec::new(), caveats: Vec::new() };
        for (id, chip) in board.each_chip() {
            let values = values(id);
            let target = Target { id, chip, board, file: values.to_file(chip.part()) };
            let title = target.title();
            if let Some(obstacle) = goal.obstacle_to(&target) {
                goal.caveats.push(format!("{title} is left out: {obstacle}."));
                continue;
            }
            if !values.is_complete(chip.part()) {
                goal.caveats
                    .push(format!("{title}: unknown registers count as power-up defaults."));
            }
            let is_on = |channel| target.file.selector(channel) == Selector::On;
            if target.file.is_on(Switch::Sleep) && chip.part().channels().any(is_on) {
                goal.caveats.push(format!(
                    "{title} stays asleep, so channels that are set to On stay off."
                ));
            }
            goal.targets.push(target);
        }
        goal
    }

    /// Why no write can reach `target` alone, if none can.
    fn obstacle_to(&self, target: &Target<'_>) -> Option<String> {
        let (address, behind) = (target.address(), target.chip.behind);
        // Of the chips that share an address and a channel, the first is exported.
        let is_outranked = |index, branch| {
            (target.id.0..self.board.chips.len()).contains(&index) && branch == behind
        };
        let twin = self.board.devices().enumerate().find(|&(index, (_, other, branch))| {
            other == address
                && self.layout.is_on_way_to(branch, behind)
                && !is_outranked(index, branch)
        });
        if let Some((_, (name, ..))) = twin {
            return Some(format!("{name} has its address"));
        }
        self.layout.ascent(behind).find_map(|branch| {
            let (mux, twin) = (self.board.mux(branch.mux)?, self.twin_of(branch.mux)?);
            Some(format!("the multiplexers {} and {} share an address", mux.name, twin.name))
        })
    }

    /// Another multiplexer at the address of `id` that no selection keeps apart from it.
    pub(super) fn twin_of(&self, id: MuxId) -> Option<&'a BoardMux> {
        let own = self.board.mux(id)?.socket;
        let mut others =
            self.board.each_mux().filter(|&(other, _)| other != id).map(|(_, mux)| mux);
        others.find(|BoardMux { socket, .. }| {
            socket.address == own.address && self.layout.are_in_line(socket.behind, own.behind)
        })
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
        let title =
            format!("{} {} at {address}", self.chip.part().name_at(address), self.chip.name);
        match self.chip.behind {
            Some(branch) => format!("{title} behind {}", self.board.branch_name(branch)),
            None => title,
        }
    }

    /// The registers that can be written.
    pub(super) fn registers(&self) -> impl Iterator<Item = &'static Register> + use<> {
        self.chip.part().registers().iter().filter(|register| register.writable != 0)
    }

    /// How long it takes to wake, if it has to.
    pub(super) fn wake_time(&self) -> Option<Duration> {
        self.chip.part().wake_time().filter(|_| !self.file.is_on(Switch::Sleep))
    }

    /// Whether, while it holds `file`, it takes the writes to `other` through a group address.
    /// Multiplexers keep it apart only from chips at its own address.
    pub(super) fn overhears(&self, file: &RegisterFile, other: &Target<'_>) -> bool {
        other.address() != self.address()
            && file.group_addresses().any(|own| own == other.address())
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
