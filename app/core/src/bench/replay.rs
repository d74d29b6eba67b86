//! Feeding the models from a capture or a dump, with nothing sent.

use std::ops::ControlFlow;
use std::sync::Arc;

use ledbench_backends::{Capabilities, Speed};
use ledbench_chips::{ChipId, Time};

use super::backdrop::Backdrop;
use super::tape::{Playthrough, Tape};
use super::{Entry, Ticket, transcript_facts};
use crate::board::{Board, BoardChip};
use crate::capture::{Recording, RegisterDump};
use crate::examine::Scan;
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
    tape: Option<Tape>,
    backdrop: Option<Arc<Backdrop>>,
}

/// What it takes to do the long part of a replay away from the bench, on any thread.
pub struct Preparer {
    pub(super) adapter: Capabilities,
    pub(super) row_count: usize,
}

/// The long part of a replay, done ahead. `Bench::keep_prepared` takes it.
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

/// The open recording, if there is one.
#[derive(Default)]
pub(super) struct Replayer {
    replay: Option<Replay>,
    prepared: Option<Prepared>,
}

impl Replayer {
    pub(super) fn replay(&self) -> Option<&Replay> {
        self.replay.as_ref()
    }

    pub(super) fn position(&self) -> Option<usize> {
        self.replay.as_ref()?.position
    }

    pub(super) fn open(&mut self, recording: Arc<Recording>) {
        self.replay = Some(Replay { recording, position: None, tape: None, backdrop: None });
    }

    /// Returns whether one was open.
    pub(super) fn close(&mut self) -> bool {
        self.replay.take().is_some()
    }

    pub(super) fn backdrop(&self) -> Option<&Backdrop> {
        self.replay.as_ref()?.backdrop.as_deref()
    }

    pub(super) fn set_backdrop(&mut self, backdrop: Backdrop) {
        if let Some(replay) = &mut self.replay {
            replay.backdrop = Some(Arc::new(backdrop));
        }
    }

    pub(super) fn keep(&mut self, prepared: Prepared) {
        self.prepared = Some(prepared);
    }

    fn take_prepared(&mut self, board: &Arc<Board>) -> Option<Playthrough> {
        let Prepared { recording, playthrough } = self.prepared.take()?;
        let is_same = Arc::ptr_eq(&recording, &self.replay.as_ref()?.recording);
        (is_same && playthrough.tape.is_for(board)).then_some(playthrough)
    }

    /// Has `board` hear a whole capture. Returns the log's rows for its end, and its length.
    pub(super) fn play_through(
        &mut self,
        board: &Arc<Board>,
        with: &Preparer,
    ) -> (Vec<Entry>, usize) {
        let prepared = self.take_prepared(board);
        let Some(Replay { recording, tape, .. }) = &mut self.replay else { return (Vec::new(), 0) };
        let Recording::Capture(capture) = &**recording else { return (Vec::new(), 0) };
        let playthrough = prepared.unwrap_or_else(|| {
            let carry_on = &mut |_| ControlFlow::Continue(());
            Playthrough::of(capture, board, &with.adapter, with.row_count, carry_on)
        });
        *tape = Some(playthrough.tape);
        (playthrough.rows, capture.transfers.len())
    }

    /// The mirror after the transfer at `position`, or else at the end. A dump has no `speed`.
    pub(super) fn go_to(
        &mut self,
        position: Option<usize>,
        board: &Arc<Board>,
        speed: Speed,
        ticket: &Ticket,
    ) -> Option<Mirror> {
        if self.replay.as_mut()?.tape.take_if(|tape| !tape.is_for(board)).is_some() {
            self.replay.as_mut()?.tape = self.take_prepared(board).map(|prepared| prepared.tape);
        }
        let replay = self.replay.as_mut()?;
        replay.position = position;
        let mut mirror = match &*replay.recording {
            Recording::Capture(capture) => {
                let tape = replay.tape.get_or_insert_with(|| Tape::new(capture, board));
                let count = position.map_or(usize::MAX, |index| index.saturating_add(1));
                tape.mirror_after(capture, count)
            }
            Recording::Dump(dump) => {
                let mut mirror = Mirror::new(board, speed, Time::ZERO);
                load_dump(&mut mirror, dump, ticket);
                mirror
            }
        };
        // The tape serves every board with these devices, whatever its fixtures and scenes.
        mirror.describe_as(board);
        board.each_chip().for_each(|(id, _)| mirror.expect_only_lost_writes(id));
        Some(mirror)
    }

    /// The scan that a transcript holds, and its notes, once `mirror` has heard all of it.
    pub(super) fn transcript_facts(&self, mirror: &Mirror) -> Option<(Option<Scan>, Vec<String>)> {
        let Recording::Capture(capture) = &*self.replay.as_ref()?.recording else { return None };
        transcript_facts::scan_and_notes(capture, mirror)
    }
}

fn load_dump(mirror: &mut Mirror, dump: &RegisterDump, ticket: &Ticket) {
    let board = Arc::clone(mirror.board());
    let is_meant = |&(_, chip): &(ChipId, &BoardChip)| {
        dump.address.is_none_or(|address| address == chip.address())
    };
    let candidates = || board.each_chip().filter(is_meant);
    let Some((id, chip)) = candidates().min_by_key(|(_, chip)| guess::misfits(dump, chip.socket))
    else {
        let place = dump.address.map(|address| format!(" at {address}")).unwrap_or_default();
        return ticket.fail(match guess::unmodelled_in(dump) {
            Some(part) => format!("The dump is of a {}, which ledbench does not model.", part.name),
            None => format!("The dump is of a chip{place}, and this board has none."),
        });
    };
    ticket.note((candidates().count() > 1).then(|| match dump.address {
        Some(_) => format!("Several chips have the dump's address. It is taken as {chip}."),
        None => format!(
            "The dump names no address, and is taken as {chip}. An i2cdump command above it would say."
        ),
    }));
    mirror.load(id, guess::values_in(dump, chip.part()));
    mirror.record.chip_mut(id).identity =
        transcript_facts::other_parts(dump, chip.address(), chip.part());
}

#[cfg(test)]
mod tests {
    use ledbench_chips::Reg;

    use super::*;

    #[test]
    fn each_position_has_heard_its_own_transfer_and_no_later_one() {
        let (mut replayer, ticket) = (Replayer::default(), Ticket::default());
        let lines = "i2cset -y 1 0x62 2 1\ni2cset -y 1 0x62 2 2";
        replayer.open(Recording::parse(lines, "test").unwrap().into());
        let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap().into();
        let duties = [None, Some(0)].map(|position| {
            let mirror = replayer.go_to(position, &board, Speed::STANDARD, &ticket)?;
            mirror.values(ChipId(0)).get(Reg::new(2))
        });
        assert_eq!((duties, replayer.position()), ([Some(2), Some(1)], Some(0)));
    }
}
