//! What panes and commands can ask the bench. Nothing here touches the bus.

use std::sync::Arc;
use std::time::Duration;

use ledbench_backends::{Capabilities, Emulator, Speed, Trouble};
use ledbench_chips::{Channel, Chip, ChipId, MuxId, Time};

use super::history::Way;
use super::job::Job;
use super::{Bench, EditId, LastWrite, Log, Preparer, Presence, Replay, Seen, Traffic};
use crate::action::{Overlay, WriteMode};
use crate::board::{Board, FixtureId, State};
use crate::colour::{Lighting, Mixer, Wish};
use crate::doctor::{Case, Source};
use crate::examine::{Examination, Progress, Scan, SelfTest};
use crate::registers::{Edits, Frame, Values};

impl Bench {
    /// What is on the bus.
    pub fn board(&self) -> &Board {
        self.controller.board()
    }

    /// The board as it will be once every action so far is done.
    pub fn board_to_be(&self) -> &Board {
        self.inbox.next_board().unwrap_or(self.board())
    }

    /// What the backend is and can do.
    pub fn capabilities(&self) -> &Capabilities {
        self.controller.adapter().capabilities()
    }

    /// Whether the chips are virtual.
    pub fn is_emulated(&self) -> bool {
        self.emulator().is_some()
    }

    /// The virtual board, if the chips are virtual.
    pub fn emulator(&self) -> Option<&Emulator> {
        self.controller.adapter().emulator()
    }

    /// What is wrong with the link or the bus, until a batch gets through again.
    pub fn fault(&self) -> Option<&Trouble> {
        self.controller.adapter().fault()
    }

    /// Whether the chips are read again and again.
    pub fn is_polling(&self) -> bool {
        self.controller.schedule().is_polling()
    }

    /// How long the adapter has lately taken over a batch of edits.
    pub fn update_time(&self) -> Option<Duration> {
        self.controller.adapter().update_time()
    }

    /// The bus clock that the backend reported, or that of the capture on show.
    pub fn speed(&self) -> Speed {
        self.controller.mirror().wire.speed()
    }

    /// The present, on the time axis of the models.
    pub fn now(&self) -> Time {
        self.controller.now()
    }

    /// When edits reach the chips.
    pub fn mode(&self) -> WriteMode {
        self.mode
    }

    /// Whether every edit is read back.
    pub fn verifies(&self) -> bool {
        self.controller.verifies()
    }

    /// The edits that wait to be applied.
    pub fn staged(&self) -> &Frame {
        self.work.staged().frame()
    }

    /// The values that a chip did not take.
    pub fn unsent(&self) -> &Frame {
        self.controller.unsent().frame()
    }

    /// Every value that a chip did not take or no longer holds.
    pub fn lost(&self) -> Frame {
        self.controller.lost().into()
    }

    /// The last batch that wrote a register.
    pub fn last_write(&self) -> Option<&LastWrite> {
        self.controller.monitor().last_write()
    }

    /// A number that changes whenever the board or what is known of its chips may have.
    pub fn revision(&self) -> u64 {
        self.controller.monitor().revision()
    }

    /// Whether every action so far is done.
    pub fn is_idle(&self) -> bool {
        self.inbox.is_empty() && self.controller.schedule().is_idle()
    }

    /// How long until [`Bench::poll`] has more to do, though no reply has come.
    pub fn waiting_for(&self) -> Option<Duration> {
        self.controller.waiting_for()
    }

    /// Whether there is a step to undo.
    pub fn can_undo(&self) -> bool {
        self.history.can_go(Way::Back) || self.overlay().is_some_and(Overlay::is_passing)
    }

    /// Whether there is a step to redo.
    pub fn can_redo(&self) -> bool {
        self.history.can_go(Way::Forward)
    }

    /// The log, if one is kept.
    pub fn log(&self) -> Option<&Log> {
        self.controller.monitor().log()
    }

    /// The recording that the models were last fed from.
    pub fn replay(&self) -> Option<&Replay> {
        self.replayer.replay()
    }

    /// The examination that is under way.
    pub fn examination(&self) -> Option<Examination> {
        let task = self.controller.schedule().under_way()?;
        if let Job::Examine(examination) = task.job { Some(examination) } else { None }
    }

    /// How far any examination has got, and the way to cancel it.
    pub fn progress(&self) -> Arc<Progress> {
        let task = self.controller.schedule().under_way().filter(|_| self.examination().is_some());
        Arc::clone(task.map_or(&self.common, |task| &task.ticket).progress())
    }

    /// The result of the last scan.
    pub fn scan(&self) -> Option<&Scan> {
        self.controller.monitor().scan()
    }

    /// The result of the last self-test of this board.
    pub fn self_test(&self) -> Option<&SelfTest> {
        self.controller.monitor().self_test()
    }

    /// What the doctor judges: the board, and what the bench has seen of it.
    pub fn case(&self) -> Case<'_> {
        let source = match self.replay() {
            Some(_) => Source::Recorded,
            None if self.is_emulated() => Source::Virtual,
            None => Source::Real,
        };
        Case::new(
            self.board(),
            self.controller.mirror(),
            source,
            self.capabilities(),
            self.self_test(),
        )
    }

    /// What the traffic has shown of a chip.
    pub fn seen(&self, chip: ChipId) -> Option<&Seen> {
        self.controller.mirror().seen(chip)
    }

    /// A multiplexer's selection, if it is known.
    pub fn selection(&self, mux: MuxId) -> Option<u8> {
        self.controller.mirror().selection(mux)
    }

    /// Whether a multiplexer answered when it was last addressed.
    pub fn mux_presence(&self, mux: MuxId) -> Presence {
        self.controller.mirror().mux_presence(mux)
    }

    /// The model that has followed a chip's traffic. Unknown registers have their defaults in it.
    pub fn model(&self, chip: ChipId) -> Option<&Chip> {
        self.controller.mirror().model(chip)
    }

    /// The share of time for which a channel's LED conducts, once its chip has settled.
    pub fn settled_lit_share(&self, chip: ChipId, channel: Channel) -> f64 {
        let both = self.model(chip).zip(self.board().chip(chip));
        both.map_or(0.0, |(model, chip)| model.waveform(channel).lit_share(chip.load_on(channel)))
    }

    /// A chip's registers as the user has asked for them, staged edits included.
    pub fn values(&self, chip: ChipId) -> Values {
        let mut values = self.live_values(chip);
        self.work.staged().show_in(chip, &mut values);
        values
    }

    /// Every register that is known, as it is once all that is under way has arrived.
    pub fn live_frame(&self) -> Frame {
        self.board().each_chip().flat_map(|(id, _)| self.live_values(id).frame(id)).collect()
    }

    pub(crate) fn live_values(&self, chip: ChipId) -> Values {
        self.controller.live_values(chip)
    }

    /// The share of time that [`Bench::values`] would light each emitter of a fixture for.
    pub fn duties(&self, fixture: FixtureId) -> Vec<f64> {
        Lighting::duties(self, fixture)
    }

    /// What was last wished of a fixture or, if its registers have moved since, what it gives.
    pub fn wish(&self, id: FixtureId) -> Wish {
        let duties = self.duties(id);
        let given = || Some(Mixer::new(self.board().fixture(id)?).wish_for(&duties));
        self.work.wish(id, &duties).or_else(given).unwrap_or(Wish::DARK)
    }

    /// The registers and colours as the user last meant them: with staged edits, and with the
    /// values that a chip did not take or has lost.
    pub fn state(&self) -> State {
        let meant = self.controller.meant_chips();
        self.filled(self.work.on_show(self.board(), meant, self.work.staged()))
    }

    fn work_with(&self, edits: &Edits) -> State {
        self.filled(self.work.state(self.board(), || self.controller.meant_chips(), edits))
    }

    fn filled(&self, mut state: State) -> State {
        self.replayer.backdrop().inspect(|backdrop| backdrop.fill(&mut state, self.board()));
        state
    }
}

#[doc(hidden)]
impl Bench {
    /// Like [`Bench::state`], without any overlay. Saving, recovery, exports and links take this.
    pub fn work(&self) -> State {
        self.work_with(self.work.staged())
    }

    /// Like [`Bench::work`], without the staged edits.
    pub fn applied_work(&self) -> State {
        self.work_with(&Edits::default())
    }

    /// The registers and colours on show, as they are once all that is under way has arrived.
    pub(crate) fn live_state(&self) -> State {
        self.work.on_show(self.board(), self.controller.live_chips(), &Edits::default())
    }

    /// What is on show in place of the work, the topmost first.
    pub fn overlays(&self) -> impl Iterator<Item = Overlay> {
        self.work.overlays()
    }

    /// The topmost of those.
    pub fn overlay(&self) -> Option<Overlay> {
        self.overlays().next()
    }

    /// The user's last edit of a register or a colour that has not been undone. It is the default
    /// if there is none since the board or the recording was opened.
    pub fn last_edit(&self) -> EditId {
        self.work.last_edit()
    }

    /// Whether an action waits for the bus, so that the board or its state is not yet the user's.
    pub fn has_waiting_action(&self) -> bool {
        !self.inbox.is_empty()
    }

    /// Whether a read that was asked for, or an action behind one, is still to come.
    pub fn is_reading(&self) -> bool {
        self.controller.schedule().holds_a_read() || self.has_waiting_action()
    }

    /// What was on the wires, if a log is kept.
    pub fn traffic(&self) -> Option<Traffic<'_>> {
        Some(Traffic::new(self.log()?, self.replay(), self.speed()))
    }

    /// What prepares replays for this bench.
    pub fn preparer(&self) -> Preparer {
        let row_count = self.log().map_or(0, Log::capacity);
        Preparer { adapter: self.capabilities().clone(), row_count }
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
