//! Feeding the models from a capture or a dump, with nothing sent.

use std::ops::ControlFlow;
use std::sync::Arc;

use ledbench_backends::{Capabilities, Fault};
use ledbench_chips::{ChipId, Time};

use super::backdrop::Backdrop;
use super::tape::{Playthrough, Tape};
use super::{Bench, Log, Presence, transcript_facts};
use crate::board::Board;
use crate::capture::{Recording, RegisterDump};
use crate::guess;
use crate::mirror::Mirror;

/// A recording, and where in it the models stand.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Replay {
    /// What was recorded.
    pub recording: Arc<Recording>,
    /// The last transfer that the models have heard, if the user went back to it.
    pub position: Option<usize>,
    /// How many transfers had to be heard for the last replay or seek.
    #[doc(hidden)]
    pub cost: usize,
    tape: Option<Tape>,
    pub(super) backdrop: Option<Arc<Backdrop>>,
}

/// What it takes to do the long part of a replay away from the bench, on any thread.
#[doc(hidden)]
pub struct Preparer {
    adapter: Capabilities,
    row_count: usize,
}

/// The long part of a replay, done ahead. [`Bench::keep_prepared`] takes it.
#[doc(hidden)]
pub struct Prepared {
    recording: Arc<Recording>,
    playthrough: Playthrough,
}

impl Preparer {
    /// `None` for a dump, which needs no preparing, or once `progress` has cancelled.
    pub fn prepare(
        &self,
        recording: &Arc<Recording>,
        board: Board,
        mut progress: impl FnMut(f32) -> ControlFlow<()>,
    ) -> Option<Prepared> {
        let Recording::Capture(capture) = &**recording else { return None };
        let board = Arc::new(board);
        let playthrough =
            Playthrough::of(capture, &board, &self.adapter, self.row_count, &mut progress);
        let prepared = Prepared { recording: Arc::clone(recording), playthrough };
        progress(1.0).is_continue().then_some(prepared)
    }
}

impl Bench {
    /// The recording that the models were last fed from.
    pub fn replay(&self) -> Option<&Replay> {
        self.replay.as_ref()
    }

    /// What prepares replays for this bench.
    #[doc(hidden)]
    pub fn preparer(&self) -> Preparer {
        let row_count = self.log.as_ref().map_or(0, Log::capacity);
        Preparer { adapter: self.adapter.capabilities.clone(), row_count }
    }

    /// Spares the next replay its work, if that is of the same recording on the same board.
    #[doc(hidden)]
    pub fn keep_prepared(&mut self, prepared: Prepared) {
        self.prepared = Some(prepared);
    }

    fn take_prepared(&mut self, recording: &Arc<Recording>) -> Option<Playthrough> {
        let Prepared { recording: own, playthrough } = self.prepared.take()?;
        (Arc::ptr_eq(&own, recording) && playthrough.tape.is_for(&self.board))
            .then_some(playthrough)
    }

    pub(super) fn start_replay(&mut self, recording: Arc<Recording>) {
        self.replay =
            Some(Replay { recording, position: None, cost: 0, tape: None, backdrop: None });
        self.replay_again();
        self.forget_history();
    }

    /// Replays onto a board that has changed, and words the log anew.
    pub(super) fn replay_again(&mut self) {
        let Some(mut replay) = self.replay.take() else { return };
        (replay.position, replay.cost) = (None, 0);
        self.clear_log();
        let prepared = self.take_prepared(&replay.recording);
        if let Recording::Capture(capture) = &*replay.recording {
            let Playthrough { tape, rows } = match prepared {
                Some(playthrough) => playthrough,
                None => {
                    replay.cost = capture.transfers.len();
                    let Preparer { adapter, row_count } = self.preparer();
                    let mut carry_on = |_| ControlFlow::Continue(());
                    Playthrough::of(capture, &self.board, &adapter, row_count, &mut carry_on)
                }
            };
            replay.tape = Some(tape);
            if let Some(log) = &mut self.log {
                log.skip(capture.transfers.len() - rows.len());
                rows.into_iter().for_each(|row| log.push(row));
            }
        }
        let recording = Arc::clone(&replay.recording);
        self.feed_models(replay);
        if let Recording::Capture(capture) = &*recording {
            self.take_transcript_facts(capture);
        }
    }

    pub(super) fn seek(&mut self, index: usize) {
        if let Some(replay) = self.replay.take() {
            self.feed_models(Replay { position: Some(index), cost: 0, ..replay });
            self.forget_history();
        }
    }

    pub(super) fn leave_replay(&mut self) {
        if self.replay.take().is_some() {
            self.start_from(Mirror::new(&self.board, self.adapter.speed, self.now()));
            self.forget_history();
            self.read_unknown();
        }
    }

    /// Puts the models at the position of `replay`, and keeps it as the present one.
    fn feed_models(&mut self, mut replay: Replay) {
        let mut mirror = match &*replay.recording {
            Recording::Capture(capture) => {
                if replay.tape.take_if(|tape| !tape.is_for(&self.board)).is_some() {
                    replay.tape = self.take_prepared(&replay.recording).map(|own| own.tape);
                }
                let tape = replay.tape.get_or_insert_with(|| Tape::new(capture, &self.board));
                let count = replay.position.map_or(usize::MAX, |index| index.saturating_add(1));
                let (mirror, heard) = tape.mirror_after(capture, count);
                replay.cost += heard;
                mirror
            }
            Recording::Dump(dump) => {
                let mut mirror = Mirror::new(&self.board, self.adapter.speed, Time::ZERO);
                self.load_dump(&mut mirror, dump);
                mirror
            }
        };
        self.replay = Some(replay);
        self.board.each_chip().for_each(|(id, _)| mirror.expect_only_lost_writes(id));
        self.wants.drop_values();
        self.start_from(mirror);
        self.load_backdrop();

        for (id, _) in self.board.each_chip() {
            let is_absent = self.seen(id).is_some_and(|seen| seen.presence == Presence::Absent);
            if let Some(emulator) = self.emulator().filter(|_| is_absent) {
                emulator.inject(id, Some(Fault::Absent));
            }
        }
    }

    fn load_dump(&mut self, mirror: &mut Mirror, dump: &RegisterDump) {
        let is_meant = |&(_, chip): &(ChipId, &crate::board::BoardChip)| {
            dump.address.is_none_or(|address| address == chip.address())
        };
        let candidates = self.board.each_chip().filter(is_meant);
        let Some((id, chip)) = candidates.min_by_key(|(_, chip)| guess::misfits(dump, chip.socket))
        else {
            if let Some(relative) = guess::unmodelled_in(dump) {
                let name = relative.name;
                return self
                    .results
                    .fail(format!("The dump is of a {name}, which ledbench does not model."));
            }
            let wanted = dump.address.map(|address| format!(" at {address}")).unwrap_or_default();
            let text = format!("The dump is of a chip{wanted}, and this board has none.");
            return self.results.fail(text);
        };
        if dump.address.is_some() && self.board.each_chip().filter(is_meant).count() > 1 {
            let note = format!("Several chips have the dump's address. It is taken as {chip}.");
            self.results.report.notes.push(note);
        }
        if dump.address.is_none() && self.board.chips.len() > 1 {
            let note = format!(
                "The dump names no address, and is taken as {chip}. An i2cdump command above it would say."
            );
            self.results.report.notes.push(note);
        }
        mirror.load(id, guess::values_in(dump, chip.part()));
        mirror.record.chip_mut(id).identity =
            transcript_facts::other_parts(dump, chip.address(), chip.part());
    }
}
