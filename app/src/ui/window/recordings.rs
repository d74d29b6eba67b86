//! Opening whatever file or text the user gives, as what it is.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::Context;
use ledbench_core::action::Action;
use ledbench_core::board::BoardFile;
use ledbench_core::capture::{Recording, Wires};
use ledbench_core::doctor::Finding;
use ledbench_core::examine::Progress;
use ledbench_core::files::{FileError, display_name, read_text};
use ledbench_core::guess::Guess;
use ledbench_core::open::FileKind;

use super::recording_bar::RecordingBar;
use super::{Launch, Window};
use crate::ui::shared::{Destination, NamedRecording, PickedTransfer, Task, View};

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
            let recording = Recording::open(&path, &Wires::default(), &mut report);
            let recording = Arc::new(recording.map_err(|error| error.to_string())?);
            Ok(NamedRecording { name: file_name(&path), recording })
        };
        self.reading = Some(Task::spawn(ctx, read));
    }

    /// Text that was pasted outside any box.
    pub(super) fn open_pasted(&mut self, ctx: &Context, text: String) {
        match Recording::parse(&text, "the pasted text") {
            Ok(recording) => {
                let (name, recording) = ("Pasted text".into(), Arc::new(recording));
                self.ask_to_show(ctx, NamedRecording { name, recording });
            }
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

    fn ask_to_show(&mut self, ctx: &Context, recording: NamedRecording) {
        if self.bench.is_emulated() {
            self.ask_to_leave(ctx, Destination::Recording(recording));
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

    /// Names a recording that the command line opened, and offers other guesses of its board.
    pub(super) fn introduce_recording(&mut self, launch: &Launch) {
        let Some(replay) = self.bench.replay() else { return };
        let recording = Arc::clone(&replay.recording);
        let choices =
            if self.document.is_stock { Guess::of(&recording).choices } else { Vec::new() };
        let name = launch.recording.as_deref().map_or_else(|| "Recording".into(), file_name);
        self.recording_bar = Some(RecordingBar::new(NamedRecording { name, recording }, choices));
        if launch.view.is_none() {
            self.turn_to(View::Doctor);
        }
    }

    /// Reveals `pane`, unless the capture has no LED driver and the bus is all there is to see.
    fn turn_to(&mut self, pane: View) {
        let is_capture = self.bench.traffic().is_some_and(|traffic| traffic.captured_count() > 0);
        if is_capture && self.bench.board().chips.is_empty() {
            self.layout.switch_to(View::Waveforms);
        } else {
            self.layout.reveal(pane);
        }
    }

    pub(super) fn show_recording(&mut self, named: NamedRecording, guess: Option<Guess>) {
        let (recording, mut choices) = (Arc::clone(&named.recording), Vec::new());
        let mut notes = recording.notes().to_vec();
        if let Some(guess) = guess {
            self.adopt(BoardFile::unsaved(guess.board.clone()));
            self.document.is_stock = true;
            notes.insert(0, guess.sentence());
            choices = guess.choices;
        } else if self.document.is_demo() {
            notes.insert(0, RECORDING_ON_THE_DEMO.into());
        }
        let has_rows = matches!(*recording, Recording::Capture(_));
        self.replace_registers(Action::Replay(recording));
        self.recording_bar = Some(RecordingBar::new(named, choices));
        self.panes.transfer = PickedTransfer::default();

        let worst = self.bench.case().findings().into_iter().find(Finding::is_fault);
        if let Some(finding) = &worst {
            self.selection.pick_chip(self.bench.board(), finding.chip);
        }
        self.turn_to(if worst.is_none() && has_rows { View::Log } else { View::Doctor });
        if !notes.is_empty() {
            self.notices.tell(notes.join("\n"));
        }
    }
}

fn file_name(path: &Path) -> String {
    display_name(path.file_name().map_or(path, Path::new))
}
