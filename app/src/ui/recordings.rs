//! Opening whatever file or text the user gives, as what it is.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::Context;
use ledbench_core::action::Action;
use ledbench_core::board::BoardFile;
use ledbench_core::capture::{Recording, Wires};
use ledbench_core::doctor::{self, Finding};
use ledbench_core::examine::Progress;
use ledbench_core::files::{FileError, read_text};
use ledbench_core::guess;

use super::leaving::Opening;
use super::task::Task;
use super::{View, Window};

/// The editor lays out all of its text. The command line takes far longer scripts.
const LARGEST_SCRIPT_MIB: u64 = 1;

impl Window {
    pub(super) fn open_anything(&mut self, ctx: &Context, path: PathBuf) -> Result<(), FileError> {
        if Recording::is_in(&path) {
            let progress = Arc::<Progress>::default();
            self.notices.watch("Reading the capture", Arc::clone(&progress));
            let mut report = move |share| {
                progress.set_share(share);
                if progress.is_cancelled() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            let read = move || {
                Recording::open(&path, &Wires::default(), &mut report).map_err(|e| e.to_string())
            };
            self.reading = Some(Task::spawn(ctx, read));
        } else if BoardFile::is_in(&path) {
            BoardFile::open(&path)?;
            self.ask_to_leave(ctx, Opening::File(path));
        } else {
            self.panes.script.open(read_text(&path, LARGEST_SCRIPT_MIB)?);
            self.layout.reveal(View::Script);
        }
        Ok(())
    }

    /// Text that was pasted outside any box.
    pub(super) fn open_pasted(&mut self, text: String) {
        match Recording::parse(&text, "the pasted text") {
            Ok(recording) => self.show_recording(recording),
            Err(_) => {
                self.panes.script.paste(&text);
                self.layout.reveal(View::Script);
            }
        }
    }

    pub(super) fn finish_reading(&mut self) {
        // A recording may replace the board that a dialog is about.
        let reading = self.reading.as_ref().filter(|_| self.dialog.is_none());
        let Some(result) = reading.and_then(Task::result) else { return };
        self.reading = None;
        self.notices.stop_watching();
        match result {
            Ok(recording) => self.show_recording(recording),
            Err(why) => self.notices.fail(why),
        }
    }

    fn show_recording(&mut self, recording: Recording) {
        if !self.bench.is_emulated() {
            return self.notices.fail(
                "A recording would replace what is known of the real chips. Connect to the emulator first.",
            );
        }
        let mut notes = recording.notes().to_vec();
        // A board that the user has described is the one that they mean.
        let is_users_own = self.document.file.path().is_some() || self.has_unsaved_board();
        let was_named = !self.document.is_stock && !self.bench.board().chips.is_empty();
        if !is_users_own && !was_named {
            let (board, sentence) = guess::board_for(&recording);
            self.adopt(BoardFile::unsaved(board));
            self.document.is_stock = true;
            notes.insert(0, sentence);
        }
        let has_rows = matches!(recording, Recording::Capture(_));
        self.act(Action::Replay(Arc::new(recording)));
        self.bench.settle();

        let worst = doctor::findings(&self.bench).into_iter().find(Finding::is_fault);
        worst.iter().for_each(|finding| self.selection.pick_chip(self.bench.board(), finding.chip));
        self.layout.reveal(if worst.is_none() && has_rows { View::Log } else { View::Doctor });
        if !notes.is_empty() {
            self.notices.tell(notes.join("\n"));
        }
    }
}
