//! Working through a long capture on another thread, before it is shown.

use std::ops::ControlFlow;
use std::sync::Arc;

use eframe::egui::Context;
use ledbench_core::action::Action;
use ledbench_core::bench::{EditId, Prepared};
use ledbench_core::board::Board;
use ledbench_core::capture::Recording;
use ledbench_core::examine::Progress;
use ledbench_core::guess::Guess;

use super::Window;
use crate::ui::shared::{Destination, NamedRecording, Task};

/// This many transfers are replayed within a frame.
const MOST_AT_ONCE: usize = 2000;

/// A replay that another thread is preparing.
pub(super) struct Replaying {
    named: NamedRecording,
    /// The board and its last edit, as they were when the user agreed to the replay.
    agreed_to: (Board, EditId),
    /// It has no [`Prepared`] if it was cancelled.
    task: Task<(Option<Guess>, Option<Prepared>)>,
}

/// An edit of the board, which waits until the capture on show has been replayed onto it. The
/// window takes no input meanwhile, since another edit would build on the old board.
pub(super) struct PendingEdit {
    board: Box<Board>,
    task: Task<Option<Prepared>>,
}

fn is_long(recording: &Recording) -> bool {
    matches!(recording, Recording::Capture(own) if own.transfers.len() > MOST_AT_ONCE)
}

impl Window {
    /// Edits the board: at once, unless that means replaying a long capture.
    pub(super) fn edit_board(&mut self, ctx: &Context, board: Box<Board>) {
        let recording = self.bench.replay().map(|replay| Arc::clone(&replay.recording));
        let Some(recording) =
            recording.filter(|own| is_long(own) && !board.has_devices_of(self.bench.board()))
        else {
            return self.act(Action::EditBoard(board));
        };
        let (preparer, own) = (self.bench.preparer(), (*board).clone());
        let prepare = move || Ok(preparer.prepare(&recording, own, |_| ControlFlow::Continue(())));
        self.pending_edit = Some(PendingEdit { board, task: Task::spawn(ctx, prepare) });
    }

    pub(super) fn finish_pending_edit(&mut self) {
        let Some(result) = self.pending_edit.as_ref().and_then(|own| own.task.result()) else {
            return;
        };
        if let Ok(Some(prepared)) = result {
            self.bench.keep_prepared(prepared);
        }
        self.make_pending_edit();
    }

    /// Makes the edit now, prepared or not, so that nothing overtakes it.
    pub(super) fn make_pending_edit(&mut self) {
        if let Some(PendingEdit { board, .. }) = self.pending_edit.take() {
            self.act(Action::EditBoard(board));
        }
    }

    /// A board that the user has described or named is the one that they mean.
    pub(super) fn needs_guess(&self) -> bool {
        let (file, board) = (&self.document.file, self.bench.board_to_be());
        let is_users_own = file.path().is_some() || file.board() != board;
        let was_named = !self.document.is_stock && !board.chips.is_empty();
        !is_users_own && !was_named
    }

    pub(super) fn start_replaying(&mut self, ctx: &Context, named: NamedRecording) {
        let recording = Arc::clone(&named.recording);
        self.stop_replaying();
        let needs_guess = self.needs_guess();
        if !is_long(&recording) {
            let guess = needs_guess.then(|| Guess::of(&recording));
            return self.show_recording(named, guess);
        }

        let progress = Arc::<Progress>::default();
        self.notices.watch("Replaying the capture", Arc::clone(&progress));
        let report = move |share| progress.report(share);
        let (preparer, board) = (self.bench.preparer(), self.bench.board_to_be().clone());
        let agreed_to = (board.clone(), self.bench.last_edit());
        let task = Task::spawn(ctx, move || {
            let guess = needs_guess.then(|| Guess::of(&recording));
            let board = guess.as_ref().map_or(board, |guess| guess.board.clone());
            Ok((guess, preparer.prepare(&recording, board, report)))
        });
        self.replaying = Some(Replaying { named, agreed_to, task });
    }

    pub(super) fn stop_replaying(&mut self) {
        if self.replaying.take().is_some() {
            self.notices.stop_watching();
        }
    }

    pub(super) fn finish_replaying(&mut self, ctx: &Context) {
        // A recording may replace the board that a dialog is about.
        let Some(replaying) = self.replaying.as_ref().filter(|_| self.dialog.is_none()) else {
            return;
        };
        let Some(result) = replaying.task.result() else { return };
        let (named, (board, edit)) = (replaying.named.clone(), &replaying.agreed_to);
        let is_edited = board != self.bench.board_to_be() || *edit != self.bench.last_edit();
        self.stop_replaying();
        match result {
            Err(why) => self.notices.fail(why),
            Ok((_, None)) => {}
            Ok(_) if !self.bench.is_emulated() => {
                self.notices.tell("The capture is not shown, since an adapter is connected.".into())
            }
            Ok(_) if is_edited => self.ask_to_leave(ctx, Destination::Recording(named)),
            Ok((guess, Some(prepared))) => {
                self.bench.keep_prepared(prepared);
                self.show_recording(named, guess);
            }
        }
    }
}
