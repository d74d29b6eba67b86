//! Opening whatever file or text the user gives, as what it is.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::Context;
use ledbench_core::action::Action;
use ledbench_core::board::BoardFile;
use ledbench_core::capture::{Recording, Wires};
use ledbench_core::doctor::Finding;
use ledbench_core::examine::Progress;
use ledbench_core::files::{FileError, read_text};
use ledbench_core::guess::Guess;
use ledbench_core::open::FileKind;

use super::Window;
use super::guess_bar::GuessBar;
use crate::ui::shared::{Destination, Task, View};

/// The editor lays out all of its text. The command line takes far longer scripts.
const LARGEST_SCRIPT_MIB: u64 = 1;
const RECORDING_ON_THE_DEMO: &str = "The recording is judged against the demo board, since you \
    have edited that. To have a board guessed, choose File > New board and open it again.";

impl Window {
    pub(super) fn open_anything(&mut self, ctx: &Context, path: PathBuf) -> Result<(), FileError> {
        match FileKind::of(&path) {
            FileKind::Recording => self.start_reading(ctx, path),
            FileKind::Board => {
                BoardFile::open(&path)?;
                self.ask_to_leave(ctx, Destination::File(path));
            }
            FileKind::Script => {
                self.panes.script.open(read_text(&path, LARGEST_SCRIPT_MIB)?);
                self.layout.reveal(View::Script);
            }
        }
        Ok(())
    }

    fn start_reading(&mut self, ctx: &Context, path: PathBuf) {
        let progress = Arc::<Progress>::default();
        self.notices.watch("Reading the capture", Arc::clone(&progress));
        let mut report = move |share| {
            progress.set_share(share);
            if progress.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let read = move || {
            Recording::open(&path, &Wires::default(), &mut report).map_err(|e| e.to_string())
        };
        self.reading = Some(Task::spawn(ctx, read));
    }

    /// Text that was pasted outside any box.
    pub(super) fn open_pasted(&mut self, ctx: &Context, text: String) {
        match Recording::parse(&text, "the pasted text") {
            Ok(recording) => self.ask_to_show(ctx, recording),
            Err(_) => {
                self.panes.script.paste(&text);
                self.layout.reveal(View::Script);
            }
        }
    }

    pub(super) fn finish_reading(&mut self, ctx: &Context) {
        // A recording may replace the board that a dialog is about.
        let reading = self.reading.as_ref().filter(|_| self.dialog.is_none());
        let Some(result) = reading.and_then(Task::result) else { return };
        self.reading = None;
        self.notices.stop_watching();
        match result {
            Ok(recording) => self.ask_to_show(ctx, recording),
            Err(why) => self.notices.fail(why),
        }
    }

    fn ask_to_show(&mut self, ctx: &Context, recording: Recording) {
        if self.bench.is_emulated() {
            self.ask_to_leave(ctx, Destination::Recording(Arc::new(recording)));
        } else {
            self.notices.fail(
                "A recording would replace what is known of the real chips. Connect to the emulator first.",
            );
        }
    }

    /// Carries out a replay, which leaves no edited register to save.
    pub(super) fn replace_registers(&mut self, replay: Action) {
        self.act(replay);
        self.bench.settle();
        // Recovered work stays unsaved, since its board may be in no file.
        self.document.saved_edit = self.document.saved_edit.and(Some(self.bench.last_edit()));
    }

    /// Shows the other candidates, if the command line had the board guessed from a recording.
    pub(super) fn offer_other_guesses(&mut self) {
        if let Some(replay) = self.bench.replay().filter(|_| self.document.is_stock) {
            let guess = Guess::of(&replay.recording);
            self.guess_bar = Some(GuessBar::new(Arc::clone(&replay.recording), guess));
        }
    }

    pub(super) fn show_recording(&mut self, recording: Arc<Recording>, guess: Option<Guess>) {
        let mut notes = recording.notes().to_vec();
        if let Some(guess) = guess {
            self.adopt(BoardFile::unsaved(guess.board.clone()));
            self.document.is_stock = true;
            notes.insert(0, guess.sentence());
            self.guess_bar = Some(GuessBar::new(Arc::clone(&recording), guess));
        } else if self.document.is_demo() {
            notes.insert(0, RECORDING_ON_THE_DEMO.into());
        }
        let has_rows = matches!(*recording, Recording::Capture(_));
        self.replace_registers(Action::Replay(recording));

        let worst = self.bench.case().findings().into_iter().find(Finding::is_fault);
        if let Some(finding) = &worst {
            self.selection.pick_chip(self.bench.board(), finding.chip);
        }
        self.layout.reveal(if worst.is_none() && has_rows { View::Log } else { View::Doctor });
        if !notes.is_empty() {
            self.notices.tell(notes.join("\n"));
        }
    }
}
