//! What panes and commands can ask the bench. Nothing here touches the bus.

use std::sync::Arc;
use std::time::Duration;

use ledbench_backends::{Capabilities, Emulator, Speed, Trouble};
use ledbench_chips::{Channel, Chip, ChipId, MuxId, Time};

use super::schedule::Job;
use super::{Bench, EditId, LastWrite, Presence, Seen};
use crate::action::WriteMode;
use crate::board::{Board, FixtureId};
use crate::colour::{Lighting, Mixer, Wish};
use crate::doctor::{Case, Source};
use crate::edits::{Edits, Patch};
use crate::examine::{Examination, Progress, Scan, SelfTest};
use crate::registers::{Frame, Values};

impl Bench {
    /// What is on the bus.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The board as it will be once every action so far is done.
    pub fn board_to_be(&self) -> &Board {
        self.schedule.next_board().unwrap_or(&self.board)
    }

    /// Whether an action waits for the bus, so that the board or its state is not yet the user's.
    #[doc(hidden)]
    pub fn has_waiting_action(&self) -> bool {
        self.schedule.holds_an_action()
    }

    /// Whether a read that was asked for, or an action behind one, is still to come.
    #[doc(hidden)]
    pub fn is_reading(&self) -> bool {
        self.schedule.holds_a_read() || self.schedule.holds_an_action()
    }

    /// What the backend is and can do.
    pub fn capabilities(&self) -> &Capabilities {
        &self.adapter.capabilities
    }

    /// Whether the chips are virtual.
    pub fn is_emulated(&self) -> bool {
        self.adapter.emulator.is_some()
    }

    /// The virtual board, if the chips are virtual.
    pub fn emulator(&self) -> Option<&Emulator> {
        self.adapter.emulator.as_ref()
    }

    /// What is wrong with the link or the bus, until a batch gets through again.
    pub fn fault(&self) -> Option<&Trouble> {
        self.adapter.fault.as_ref()
    }

    /// Whether the chips are read again and again.
    pub fn is_polling(&self) -> bool {
        self.schedule.is_polling()
    }

    /// How long the adapter has lately taken over a batch of edits.
    pub fn update_time(&self) -> Option<Duration> {
        self.adapter.update_time
    }

    /// The bus clock that the backend reported, or that of the capture on show.
    pub fn speed(&self) -> Speed {
        self.mirror.wire.speed()
    }

    /// The present, on the time axis of the models.
    pub fn now(&self) -> Time {
        self.real_time.now().max(self.mirror.wire.now())
    }

    /// When edits reach the chips.
    pub fn mode(&self) -> WriteMode {
        self.wants.mode
    }

    /// Whether every edit is read back.
    pub fn verifies(&self) -> bool {
        self.wants.verifies
    }

    /// The edits that wait to be applied.
    pub fn staged(&self) -> &Frame {
        self.wants.draft.staged.frame()
    }

    /// The values that a chip did not take.
    pub fn unsent(&self) -> &Frame {
        self.wants.unsent.frame()
    }

    /// Every value that a chip did not take or no longer holds.
    pub fn lost(&self) -> Frame {
        self.lost_edits().into()
    }

    pub(super) fn lost_edits(&self) -> Edits {
        let expected = self.mirror.expectations().into_iter();
        let mut lost: Edits = expected.map(|(key, byte)| (key, Patch::whole(byte))).collect();
        lost.append(&self.wants.unsent);
        lost
    }

    /// The user's last edit of a register or a colour that has not been undone.
    #[doc(hidden)]
    pub fn last_edit(&self) -> EditId {
        self.wants.last_edit()
    }

    /// The last batch that wrote a register.
    pub fn last_write(&self) -> Option<&LastWrite> {
        self.results.last_write.as_ref()
    }

    /// A number that changes whenever the board or what is known of its chips may have.
    pub fn revision(&self) -> u64 {
        self.results.revision
    }

    /// The examination that is under way.
    pub fn examination(&self) -> Option<Examination> {
        match self.schedule.under_way {
            Some(Job::Examine(examination, _)) => Some(examination),
            _ => None,
        }
    }

    /// How far any examination has got, and the way to cancel it.
    pub fn progress(&self) -> Arc<Progress> {
        Arc::clone(&self.results.progress)
    }

    /// The result of the last scan.
    pub fn scan(&self) -> Option<&Scan> {
        self.results.scan.as_ref()
    }

    /// The result of the last self-test of this board.
    pub fn self_test(&self) -> Option<&SelfTest> {
        self.results.self_test.as_ref()
    }

    /// What the doctor judges: the board, and what the bench has seen of it.
    pub fn case(&self) -> Case<'_> {
        let source = match self.replay {
            Some(_) => Source::Recorded,
            None if self.is_emulated() => Source::Virtual,
            None => Source::Real,
        };
        Case::new(&self.board, &self.mirror, source, self.capabilities(), self.self_test())
    }

    /// What the traffic has shown of a chip.
    pub fn seen(&self, chip: ChipId) -> Option<&Seen> {
        self.mirror.seen(chip)
    }

    /// A multiplexer's selection, if it is known.
    pub fn selection(&self, mux: MuxId) -> Option<u8> {
        self.mirror.selection(mux)
    }

    /// Whether a multiplexer answered when it was last addressed.
    pub fn mux_presence(&self, mux: MuxId) -> Presence {
        self.mirror.mux_presence(mux)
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
        let mut values = self.live_values(chip);
        self.wants.draft.staged.show_in(chip, &mut values);
        values
    }

    /// Every register that is known, as it is once all that is under way has arrived.
    pub fn live_frame(&self) -> Frame {
        self.board.each_chip().flat_map(|(id, _)| self.live_values(id).frame(id)).collect()
    }

    pub(crate) fn live_values(&self, chip: ChipId) -> Values {
        self.with_edits(chip, self.mirror.last_seen(chip))
    }

    /// Every writable register as the user last meant it, whatever has become of it since.
    pub(super) fn wanted_values(&self, id: ChipId) -> Values {
        let expected = self.mirror.seen(id).map(|seen| seen.expected).unwrap_or_default();
        let all = self.with_edits(id, expected.or(self.mirror.last_seen(id)));
        self.board.chip(id).map(|chip| all.writable_bits(chip.part())).unwrap_or_default()
    }

    /// `values`, after the edits that are unsent, under way or queued.
    fn with_edits(&self, chip: ChipId, mut values: Values) -> Values {
        for edits in [&self.wants.unsent].into_iter().chain(self.schedule.edits()) {
            edits.show_in(chip, &mut values);
        }
        values
    }

    /// The share of time that [`Bench::values`] would light each emitter of a fixture for.
    pub fn duties(&self, fixture: FixtureId) -> Vec<f64> {
        Lighting::duties(self, fixture)
    }

    /// What was last wished of a fixture or, if its registers have moved since, what it gives.
    pub fn wish(&self, id: FixtureId) -> Wish {
        let duties = self.duties(id);
        match (self.wants.draft.aims.get(&id), self.board.fixture(id)) {
            (Some(aim), _) if aim.duties == duties => aim.wish,
            (_, Some(fixture)) => Mixer::new(fixture).wish_for(&duties),
            (_, None) => Wish::DARK,
        }
    }
}

impl Lighting for Bench {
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
