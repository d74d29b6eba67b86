//! Opening whatever file or text the user gives, as what it is.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::Context;
use ledbench_core::action::Action;
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::capture::Recording;
use ledbench_core::doctor::Finding;
use ledbench_core::examine::{Progress, Scan};
use ledbench_core::files::{FileError, Role, display_name, read_text};
use ledbench_core::guess::Guess;
use ledbench_core::open::FileKind;
use ledbench_core::platform::is_file;
use ledbench_core::share;

use super::recording_bar::RecordingBar;
use super::{Launch, Window};
use crate::ui::dialogs::{Dialog, ReadForm};
use crate::ui::shared::{
    CaptureInput, CaptureSource, Destination, NamedRecording, PickedTransfer, Task, View,
};

/// The editor lays out all of its text. The command line takes far longer scripts.
const LARGEST_SCRIPT_MIB: u64 = 1;
const PASTED: &str = "Pasted text";
const RECORDING_ON_THE_DEMO: &str = "The recording is judged against the demo board, since you \
    have edited that. To have a board guessed, choose File > New board and open it again.";

impl Window {
    pub(super) fn open_anything(&mut self, ctx: &Context, path: PathBuf) -> Result<(), FileError> {
        match FileKind::of(&path) {
            FileKind::Foreign(error) => return Err(error),
            FileKind::Meter => {
                let file = self.open_meter_file(&path)?;
                self.calibrate_selected(vec![file])?;
            }
            kind if self.replays(&kind) => {
                self.guard.protect(Role::Recording, &path);
                self.start_reading(ctx, CaptureInput::File(path).into());
            }
            FileKind::Board => {
                BoardFile::open(&path)?;
                self.ask_to_leave(ctx, Destination::File(path));
            }
            _ => {
                self.panes.script.open(read_text(&path, LARGEST_SCRIPT_MIB)?);
                self.guard.protect(Role::Script, &path);
                self.layout.reveal(View::Script);
            }
        }
        Ok(())
    }

    /// Real chips cannot be given a recording, but they can be sent its commands.
    fn replays(&self, kind: &FileKind) -> bool {
        *kind == FileKind::Recording || *kind == FileKind::Commands && self.bench.is_emulated()
    }

    pub(super) fn start_reading(&mut self, ctx: &Context, source: CaptureSource) {
        let progress = Arc::<Progress>::default();
        self.notices.watch("Reading the recording", Arc::clone(&progress));
        let mut report = move |share| progress.report(share);
        let own = self.for_own_board(source.clone());
        let read = move || read(own, &mut report).map_err(|error| error.to_string());
        self.reading = Some((source, Task::spawn(ctx, read)));
    }

    /// Only a board that the user means has a say in how addresses are read.
    fn for_own_board(&self, mut source: CaptureSource) -> CaptureSource {
        let none = Board::default();
        let board = if self.needs_guess() { &none } else { self.bench.board_to_be() };
        source.options = source.options.for_board(board);
        source
    }

    /// Opens the form with a reading's `failure`, or else with the notes of the recording on show.
    pub(super) fn ask_how_to_read(&mut self, source: CaptureSource, failure: Option<String>) {
        let on_show = self.bench.replay().map(|replay| Ok(Arc::clone(&replay.recording)));
        if let Some(outcome) = failure.map(Err).or(on_show) {
            self.dialog = Some(Dialog::Read(Box::new(ReadForm::new(source, outcome))));
        }
    }

    /// Text that was pasted outside any box.
    pub(super) fn open_pasted(&mut self, ctx: &Context, text: String) {
        if share::is_link(&text) {
            return self.open_link(ctx, &text);
        }
        match FileKind::of_text(&text, PASTED) {
            FileKind::Foreign(error) => self.notices.fail(error),
            FileKind::Meter => self.calibrate_from_pasted(&text),
            FileKind::Board => match BoardFile::parse(&text, PASTED) {
                Ok(file) => self.ask_to_leave(ctx, Destination::Text(file.into())),
                Err(error) => self.notices.fail(error),
            },
            kind if self.replays(&kind) => {
                self.start_reading(ctx, CaptureInput::Pasted(text.into()).into());
            }
            _ => {
                self.panes.script.paste(&text);
                self.layout.reveal(View::Script);
            }
        }
    }

    pub(super) fn finish_reading(&mut self, ctx: &Context) {
        // A recording may replace the board that a dialog is about.
        let reading = self.reading.as_ref().filter(|_| self.dialog.is_none());
        let Some((source, task)) = reading else { return };
        let Some(result) = task.result() else { return };
        let source = source.clone();
        self.reading = None;
        self.notices.stop_watching();
        match result {
            Ok(recording) => self.ask_to_show(ctx, recording),
            // An option that the user gave may be at fault, or the message may ask for one.
            Err(why) if source.options.overrules() || ReadForm::can_answer(&why) => {
                self.ask_how_to_read(source, Some(why));
            }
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
        self.bench.fill_replay_from(&self.document.file);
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
        let path = launch.recording.clone().filter(|path| is_file(path));
        let options = launch.read_options.clone();
        let source =
            path.map(|path| Box::new(CaptureSource { input: CaptureInput::File(path), options }));
        let named = NamedRecording { name, recording, source };
        self.recording_bar = Some(RecordingBar::new(named, choices));
        if launch.view.is_none() {
            self.turn_to(View::Doctor);
        }
    }

    /// Reveals `pane`, unless the capture has no LED driver and the bus is all there is to see.
    fn turn_to(&mut self, pane: View) {
        let is_capture = self.bench.traffic().is_some_and(|traffic| traffic.captured_count() > 0);
        let has_no_chip = self.bench.board().chips.is_empty();
        if has_no_chip && self.bench.scan().is_some_and(Scan::is_recorded) {
            self.layout.reveal(View::Scan);
        } else if is_capture && has_no_chip {
            self.layout.switch_to(View::Waveforms);
        } else {
            self.layout.reveal(pane);
        }
    }

    pub(super) fn show_recording(&mut self, named: NamedRecording, guess: Option<Guess>) {
        let (recording, mut choices) = (Arc::clone(&named.recording), Vec::new());
        let mut notes = in_short(recording.notes());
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

/// `notes`, with several on how the file was read left to the form that overrules them.
fn in_short(notes: &[String]) -> Vec<String> {
    let (choices, mut others): (Vec<_>, Vec<_>) =
        notes.iter().cloned().partition(|note| ReadForm::can_answer(note));
    match choices.len() {
        0 | 1 => others.extend(choices),
        count => others.push(format!("Reading it took {count} choices: Read as… shows them.")),
    }
    others
}

fn read(
    source: CaptureSource,
    progress: &mut dyn FnMut(f32) -> ControlFlow<()>,
) -> Result<NamedRecording, FileError> {
    let options = &source.options;
    let (name, recording) = match &source.input {
        CaptureInput::File(path) => {
            (file_name(path), Recording::open_with(path, options, progress)?)
        }
        CaptureInput::Pasted(text) => {
            (PASTED.into(), Recording::parse_with(text, PASTED, options)?)
        }
    };
    Ok(NamedRecording { name, recording: Arc::new(recording), source: Some(Box::new(source)) })
}

pub(super) fn file_name(path: &Path) -> String {
    display_name(path.file_name().map_or(path, Path::new))
}
