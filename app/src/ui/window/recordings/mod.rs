//! The open recording: its reading, the guess of its board, and the transfer that is picked.
//!
//! A long capture is read and replayed on another thread, before it is shown.

mod bar;

use std::ops::ControlFlow;
use std::sync::Arc;

use eframe::egui::{Context, Ui};
use ledbench_core::bench::Bench;
use ledbench_core::board::Board;
use ledbench_core::capture::Recording;
use ledbench_core::internal::{EditId, Guess, Overlay, Prepared, TransferId};

use super::notice::Notices;
use crate::ui::context::PaneContext;
use crate::ui::dialogs::ReadForm;
use crate::ui::shared::{CaptureSource, NamedRecording, PickedTransfer, Task};

/// A capture with no more transfers is replayed within a frame.
const MOST_AT_ONCE: usize = 2000;

#[derive(Default)]
pub(super) struct Recordings {
    /// The recording on show, and the guess that gave its board, if one did.
    open: Option<(NamedRecording, Option<Guess>)>,
    picked: PickedTransfer,
    coming: Option<Coming>,
    /// An edit of the board that waits until the capture has been replayed onto it.
    waiting_edit: Option<(Box<Board>, Task<Option<Prepared>>)>,
}

/// The next recording, while another thread works on it.
enum Coming {
    Reading(CaptureSource, Task<NamedRecording>),
    Replaying {
        named: NamedRecording,
        /// The board and its last edit, as they were when the user agreed to the replay.
        agreed_to: (Board, EditId),
        /// It has no [`Prepared`] if it was cancelled.
        task: Task<(Option<Guess>, Option<Prepared>)>,
    },
}

/// What the window has to do next for a recording.
pub(super) enum Next {
    /// Ask about the edits that it would replace, and then replay it.
    Offer(NamedRecording),
    Show(NamedRecording, Option<Guess>),
    /// Open the form that overrules how it is read, with the cause of its failure.
    AskHowToRead(CaptureSource, String),
}

fn is_long(recording: &Recording) -> bool {
    matches!(recording, Recording::Capture(capture) if capture.transfers.len() > MOST_AT_ONCE)
}

impl Recordings {
    /// Starts reading `source`. Only a `board` that the user means has a say in its addresses.
    pub(super) fn read(
        &mut self,
        ctx: &Context,
        source: CaptureSource,
        board: &Board,
        notices: &mut Notices,
    ) {
        let progress = notices.watch("Reading the recording");
        let for_board =
            CaptureSource { options: source.options.clone().for_board(board), ..source.clone() };
        let read = move || for_board.read(&progress).map_err(|error| error.to_string());
        self.coming = Some(Coming::Reading(source, Task::spawn(ctx, read)));
    }

    /// Prepares the replay of `named`. A short one can be shown at once.
    pub(super) fn replay(
        &mut self,
        ctx: &Context,
        named: NamedRecording,
        needs_guess: bool,
        bench: &Bench,
        notices: &mut Notices,
    ) -> Option<Next> {
        self.drop_replay(notices);
        let recording = Arc::clone(&named.recording);
        if !is_long(&recording) {
            return Some(Next::Show(named, needs_guess.then(|| Guess::of(&recording))));
        }
        let progress = notices.watch("Replaying the capture");
        let (preparer, board) = (bench.preparer(), bench.board_to_be().clone());
        let agreed_to = (board.clone(), bench.last_edit());
        let task = Task::spawn(ctx, move || {
            let guess = needs_guess.then(|| Guess::of(&recording));
            let board = guess.as_ref().map_or(board, |guess| guess.board.clone());
            Ok((guess, preparer.prepare(&recording, board, |share| progress.report(share))))
        });
        self.coming = Some(Coming::Replaying { named, agreed_to, task });
        None
    }

    fn drop_replay(&mut self, notices: &mut Notices) {
        if self.coming.take_if(|coming| matches!(coming, Coming::Replaying { .. })).is_some() {
            notices.stop_watching();
        }
    }

    /// Takes in what the other thread has finished.
    pub(super) fn poll(&mut self, bench: &mut Bench, notices: &mut Notices) -> Option<Next> {
        let next = match self.coming.as_ref()? {
            Coming::Reading(source, task) => match task.result()? {
                Ok(named) => Ok(Some(Next::Offer(named))),
                // An option that the user gave may be at fault, or the message may ask for one.
                Err(why) if source.options.overrules() || ReadForm::can_answer(&why) => {
                    Ok(Some(Next::AskHowToRead(source.clone(), why)))
                }
                Err(why) => Err(why),
            },
            Coming::Replaying { named, agreed_to: (board, edit), task } => {
                task.result()?.map(|(guess, prepared)| {
                    bench.keep_prepared(prepared?);
                    let is_as_agreed = board == bench.board_to_be() && *edit == bench.last_edit();
                    Some(match is_as_agreed && bench.is_emulated() {
                        true => Next::Show(named.clone(), guess),
                        false => Next::Offer(named.clone()),
                    })
                })
            }
        };
        self.coming = None;
        notices.stop_watching();
        next.map_err(|why| notices.fail(why)).ok().flatten()
    }

    pub(super) fn open(&mut self, named: NamedRecording, guess: Option<Guess>) {
        self.open = Some((named, guess));
    }

    /// Called when another board is opened.
    pub(super) fn close(&mut self, notices: &mut Notices) {
        self.drop_replay(notices);
        self.open = None;
    }

    /// Whether `board` is the guess, with no more changed than the parts that the bar offers.
    pub(super) fn is_guess(&self, board: &Board) -> bool {
        let Some((_, Some(guess))) = &self.open else { return false };
        let corrected = guess.choices.iter().fold(guess.board.clone(), |corrected, choice| {
            let part = board.chip_named(&choice.name).map(|(_, chip)| chip.part());
            match choice.candidates.iter().find(|candidate| Some(candidate.part()) == part) {
                Some(candidate) => choice.applied_to(corrected, candidate),
                None => corrected,
            }
        });
        corrected == *board
    }

    /// Gives `board` back, unless a long capture has to be replayed onto it first.
    pub(super) fn delay_edit(
        &mut self,
        ctx: &Context,
        board: Box<Board>,
        bench: &Bench,
    ) -> Option<Box<Board>> {
        let replay = bench.replay().filter(|_| !board.has_devices_of(bench.board()));
        let Some(replay) = replay.filter(|replay| is_long(&replay.recording)) else {
            return Some(board);
        };
        let (preparer, recording, copy) =
            (bench.preparer(), Arc::clone(&replay.recording), board.clone());
        let prepare =
            move || Ok(preparer.prepare(&recording, *copy, |_| ControlFlow::Continue(())));
        self.waiting_edit = Some((board, Task::spawn(ctx, prepare)));
        None
    }

    /// The window takes no input meanwhile, since another edit would build on the old board.
    pub(super) fn is_delaying_edit(&self) -> bool {
        self.waiting_edit.is_some()
    }

    /// The delayed edit, once it is prepared or if it `is_urgent`.
    pub(super) fn take_edit(&mut self, bench: &mut Bench, is_urgent: bool) -> Option<Box<Board>> {
        match self.waiting_edit.as_ref()?.1.result() {
            Some(Ok(Some(prepared))) => bench.keep_prepared(prepared),
            None if !is_urgent => return None,
            _ => {}
        }
        self.waiting_edit.take().map(|(board, _)| board)
    }

    /// The transfer that the log and the waveforms show. At a moment of a capture, it is that one.
    pub(super) fn picked(&mut self, bench: &Bench) -> &mut PickedTransfer {
        let position = bench.replay().and_then(|replay| replay.position);
        let moment = position.filter(|_| bench.overlay() == Some(Overlay::Moment));
        if let Some(id) =
            moment.map(TransferId::Captured).filter(|&id| self.picked.id() != Some(id))
        {
            self.picked.pick(id);
        }
        &mut self.picked
    }

    /// Called when the registers move on, so that no pane stays behind.
    pub(super) fn drop_pick(&mut self) {
        self.picked.clear();
    }

    /// It shows for as long as its recording is replayed.
    pub(super) fn show_bar(&self, ui: &mut Ui, cx: &mut PaneContext, board_name: &str) {
        if let Some(((named, guess), replay)) = self.open.as_ref().zip(cx.bench.replay())
            && Arc::ptr_eq(&replay.recording, &named.recording)
        {
            bar::show(ui, cx, named, guess.as_ref(), board_name);
        }
    }
}

/// The notes of `recording`, with several on how it was read left to the form that overrules them.
pub(super) fn short_notes(recording: &Recording) -> Vec<String> {
    let (choices, mut others): (Vec<_>, Vec<_>) =
        recording.notes().iter().cloned().partition(|note| ReadForm::can_answer(note));
    match choices.len() {
        0 | 1 => others.extend(choices),
        count => others.push(format!("Reading it took {count} choices: Read as… shows them.")),
    }
    others
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guess_stays_one_with_another_of_its_parts_but_not_with_a_new_chip() {
        let recording = Arc::new(Recording::parse("i2cset -y 1 0x62 0x00 0x01", "test").unwrap());
        let (guess, mut recordings) = (Guess::of(&recording), Recordings::default());
        let choice = &guess.choices[0];
        let mut board = choice.applied_to(guess.board.clone(), &choice.candidates[1]);
        recordings
            .open(NamedRecording { name: "test".into(), recording, source: None }, Some(guess));
        assert!(recordings.is_guess(&board));
        board.add_chip_spec("pca9633@0x10").unwrap();
        assert!(!recordings.is_guess(&board));
    }
}
