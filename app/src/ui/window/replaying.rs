//! Working through a long capture on another thread, before it is shown.

use std::ops::ControlFlow;
use std::sync::Arc;

use eframe::egui::Context;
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

impl Window {
    /// A board that the user has described or named is the one that they mean.
    fn needs_guess(&self) -> bool {
        let (file, board) = (&self.document.file, self.bench.board_to_be());
        let is_users_own = file.path().is_some() || file.board() != board;
        let was_named = !self.document.is_stock && !board.chips.is_empty();
        !is_users_own && !was_named
    }

    pub(super) fn start_replaying(&mut self, ctx: &Context, named: NamedRecording) {
        let recording = Arc::clone(&named.recording);
        self.stop_replaying();
        let needs_guess = self.needs_guess();
        if !matches!(&*recording, Recording::Capture(own) if own.transfers.len() > MOST_AT_ONCE) {
            let guess = needs_guess.then(|| Guess::of(&recording));
            return self.show_recording(named, guess);
        }

        let progress = Arc::<Progress>::default();
        self.notices.watch("Replaying the capture", Arc::clone(&progress));
        let report = move |share| {
            progress.set_share(share);
            if progress.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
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
