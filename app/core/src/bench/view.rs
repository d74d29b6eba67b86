//! What panes and commands can ask the bench. Nothing here touches the bus.

use std::sync::Arc;

use ledbench_backends::{Capabilities, Speed};
use ledbench_chips::{Channel, Chip, ChipId, Time};

use super::jobs::Job;
use super::{Bench, LastWrite, Record, Seen};
use crate::action::{Action, WriteMode};
use crate::board::{Board, FixtureId};
use crate::colour::{Mixer, Surroundings, Tone, Wish};
use crate::examine::{Examination, Progress, Scan, SelfTest};
use crate::registers::{Frame, Values};

impl Bench {
    /// What is on the bus.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The board as it will be once every action so far is done.
    pub fn board_to_be(&self) -> &Board {
        let queued = self.queue.iter().rev().find_map(|job| match job {
            Job::Later { action: Action::EditBoard(board) | Action::OpenBoard(board), .. } => {
                Some(&**board)
            }
            _ => None,
        });
        queued.unwrap_or(&self.board)
    }

    /// What the backend is and can do.
    pub fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    /// Whether the chips are virtual.
    pub fn is_emulated(&self) -> bool {
        self.emulator.is_some()
    }

    /// The bus clock that the backend reported.
    pub fn speed(&self) -> Speed {
        self.mirror.wire.speed()
    }

    /// The present, on the time axis of the models.
    pub fn now(&self) -> Time {
        self.wall.map_or(Time::ZERO, |wall| wall.now()).max(self.mirror.wire.now())
    }

    /// When edits reach the chips.
    pub fn mode(&self) -> WriteMode {
        self.mode
    }

    /// Whether every edit is read back.
    pub fn verifies(&self) -> bool {
        self.verifies
    }

    /// The edits that wait to be applied.
    pub fn staged(&self) -> &Frame {
        &self.staged
    }

    /// The values that a chip did not take.
    pub fn unsent(&self) -> &Frame {
        &self.unsent
    }

    /// Every value that a chip did not take or no longer holds.
    pub fn lost(&self) -> Frame {
        let expected = self.board.each_chip().flat_map(|(id, chip)| {
            let regs = chip.part().registers().iter().map(|register| register.address);
            regs.filter_map(move |reg| Some(((id, reg), self.mirror.seen(id)?.expected.get(reg)?)))
        });
        expected.chain(self.unsent.clone()).collect()
    }

    /// The last batch that wrote a register.
    pub fn last_write(&self) -> Option<&LastWrite> {
        self.last_write.as_ref()
    }

    /// A number that changes whenever the board or what is known of its chips may have.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The examination that is under way.
    pub fn examination(&self) -> Option<Examination> {
        match self.under_way {
            Some(Job::Examine(examination)) => Some(examination),
            _ => None,
        }
    }

    /// How far any examination has got, and the way to cancel it.
    pub fn progress(&self) -> Arc<Progress> {
        Arc::clone(&self.progress)
    }

    /// The result of the last scan.
    pub fn scan(&self) -> Option<&Scan> {
        self.scan.as_ref()
    }

    /// The result of the last self-test of this board.
    pub fn self_test(&self) -> Option<&SelfTest> {
        self.self_test.as_ref()
    }

    pub(crate) fn record(&self) -> &Record {
        &self.mirror.record
    }

    /// What the traffic has shown of a chip.
    pub fn seen(&self, chip: ChipId) -> Option<&Seen> {
        self.mirror.seen(chip)
    }

    /// The model that has followed a chip's traffic. Unknown registers have their defaults in it.
    pub fn model(&self, chip: ChipId) -> Option<&Chip> {
        self.mirror.model(chip)
    }

    /// The share of time for which a channel's LED conducts, once its chip has settled.
    pub fn settled_lit_share(&self, chip: ChipId, channel: Channel) -> f64 {
        let both = self.model(chip).zip(self.board.chip(chip));
        both.map_or(0.0, |(model, chip)| model.waveform(channel).lit_share(chip.load_on(channel)))
    }

    /// A chip's registers as the user has asked for them, staged edits included.
    pub fn values(&self, chip: ChipId) -> Values {
        self.overlaid(chip, [&self.staged])
    }

    /// Every register that is known, as it is once all that is under way has arrived.
    pub fn live_frame(&self) -> Frame {
        self.board.each_chip().flat_map(|(id, _)| self.live_values(id).frame(id)).collect()
    }

    pub(crate) fn live_values(&self, chip: ChipId) -> Values {
        self.overlaid(chip, [])
    }

    /// Every writable register as the user last meant it, whatever has become of it since.
    pub(super) fn wanted_values(&self, id: ChipId) -> Values {
        let mut wanted = self.overlaid(id, []);
        let (seen, chip) = (self.mirror.seen(id), self.board.chip(id));
        for register in chip.iter().flat_map(|chip| chip.part().registers()) {
            let reg = register.address;
            let is_pending = wanted.get(reg) != self.mirror.values(id).get(reg);
            let expected = seen.and_then(|seen| seen.expected.get(reg)).filter(|_| !is_pending);
            wanted.set(reg, expected.or(wanted.get(reg)).filter(|_| register.writable != 0));
        }
        wanted
    }

    fn overlaid<const N: usize>(&self, id: ChipId, last: [&Frame; N]) -> Values {
        let seen = self.mirror.values(id);
        let Some(chip) = self.board.chip(id) else { return seen };
        let queued = self.under_way.iter().chain(&self.queue).filter_map(|job| match job {
            Job::Write(frame, _) => Some(frame),
            _ => None,
        });
        let mut values = seen;
        for frame in [&self.unsent].into_iter().chain(queued).chain(last) {
            values.overlay(id, frame);
        }
        // Frames hold only writable bits; the rest stay as they were read.
        for register in chip.part().registers().iter().filter(|r| r.writable != u8::MAX) {
            let read_only = seen.get(register.address).unwrap_or(0) & !register.writable;
            values.set(register.address, values.get(register.address).map(|v| v | read_only));
        }
        values
    }

    /// The share of time that [`Bench::values`] would light each emitter of a fixture for.
    pub fn duties(&self, fixture: FixtureId) -> Vec<f64> {
        Surroundings::duties(self, fixture)
    }

    /// What was last wished of a fixture or, if its registers have moved since, what it gives.
    pub fn wish(&self, id: FixtureId) -> Wish {
        let duties = self.duties(id);
        match (self.aims.get(id.0), self.board.fixture(id)) {
            (Some(Some(aim)), _) if aim.duties == duties => aim.wish,
            (_, Some(fixture)) => Mixer::new(fixture).wish_for(&duties),
            (_, None) => Wish { tone: Tone::Srgb([0.0; 3]), brightness: 0.0 },
        }
    }
}

impl Surroundings for Bench {
    fn board(&self) -> &Board {
        self.board()
    }

    fn values(&self, chip: ChipId) -> Values {
        self.values(chip)
    }

    fn wish(&self, fixture: FixtureId) -> Wish {
        self.wish(fixture)
    }
}
