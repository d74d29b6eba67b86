//! Opening, saving and leaving: from a request to the parts that it concerns, with nothing lost.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::{Context, ViewportCommand};
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::board::{Board, BoardFile, FixtureId, State};
use ledbench_core::capture::Recording;
use ledbench_core::doctor::Finding;
use ledbench_core::examine::{Progress, Scan};
use ledbench_core::files::FileError;
use ledbench_core::internal::calibration::MeterFile;
use ledbench_core::internal::demo::Example;
use ledbench_core::internal::platform::IS_BROWSER;
use ledbench_core::internal::{FileKind, Guess, Role, demo, share, with_line_ends_of};
use ledbench_core::script::Player;

use super::Window;
use super::autosave::Holders;
use super::document::{Document, Origin};
use super::given::{Given, meter_files};
use super::offers::Offer;
use super::recordings::{Next, short_notes};
use crate::ui::dialogs::{Dialog, PathForm, ReadForm};
use crate::ui::shared::{
    CaptureSource, Command, Destination, FileRequest, NamedRecording, Selection, View, board_title,
};
use crate::ui::store::{LastBoard, Recovered};
use crate::ui::widgets::Entry;

const NO_FIXTURE: &str = "These are a colour meter's readings. Select the fixture that they are \
                          of, or add it to the board, and give them again.";
const NOT_ON_REAL_CHIPS: &str =
    "A recording would replace what is known of the real chips. Connect to the emulator first.";
const RECORDING_ON_THE_DEMO: &str = "The recording is judged against the demo board, since you \
    have edited that. To have a board guessed, choose File > New board and open it again.";

/// Leaving the board.
impl Window {
    /// Lets the window close only once its questions are answered and the bus is quiet. Asking a
    /// second time does not wait for the bus.
    pub(super) fn guard_closing(&mut self, ctx: &Context) {
        let is_asked = ctx.input(|input| input.viewport().close_requested());
        if is_asked && !self.is_closing && self.screenshot.is_none() {
            self.make_delayed_edit(true);
            if self.dialog.as_ref().is_some_and(Dialog::holds_work) {
                self.notices.tell("Finish or cancel this form, then close the window.".into());
            } else if Entry::finish_typing(ctx) {
                self.after_drawing.push(Command::Quit.into());
            } else {
                let last_action = self.dialog.take().and_then(|dialog| dialog.last_action());
                last_action.into_iter().for_each(|action| self.act(action));
                self.ask_to_leave(ctx, Destination::Quit);
            }
            if !self.is_closing || !self.bench.is_idle() {
                ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            }
        }
        if self.is_closing && self.bench.is_idle() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    pub(super) fn close(&mut self) {
        self.halt();
        self.set_readings_aside();
        self.autosave.end();
        self.is_closing = true;
    }

    pub(super) fn ask_to_leave(&mut self, ctx: &Context, destination: Destination) {
        let would_lose_work = match destination {
            // It keeps a board that has been edited, and replaces only its registers.
            Destination::Recording(_) => self.document.has_unsaved_values(&self.bench),
            _ => self.document.is_unsaved(&self.bench),
        };
        if would_lose_work {
            self.dialog = Some(Dialog::Unsaved(destination));
        } else {
            self.leave(ctx, destination);
        }
    }

    pub(super) fn leave(&mut self, ctx: &Context, destination: Destination) {
        let opened = match destination {
            Destination::Empty => return self.adopt(BoardFile::default(), Origin::User),
            Destination::File(path) => BoardFile::open(&path).map(|file| {
                self.adopt(file, Origin::User);
                self.point_to_scenes();
            }),
            Destination::Text(file) => {
                self.autosave.remember_board(LastBoard::Text(file.text_for(file.board())));
                self.adopt(*file, Origin::User);
                return self.point_to_scenes();
            }
            Destination::Example(example) => self.open_example(example),
            Destination::Recovered => {
                self.offers.take_recovered().map_or(Ok(()), |recovered| self.take_up(recovered))
            }
            Destination::Recording(named) => {
                let (needs_guess, notices) = (self.needs_guess(), &mut self.notices);
                let next = self.recordings.replay(ctx, named, needs_guess, &self.bench, notices);
                return self.go_on_with_recording(ctx, next);
            }
            Destination::Adapter(spec) => return self.connect(ctx, spec, false),
            Destination::Quit => {
                let Some(text) = self.panes.script.unsaved_text() else { return self.close() };
                return self.dialog = Some(Dialog::UnsavedScript(text.into()));
            }
        };
        opened.unwrap_or_else(|error| self.notices.fail(error));
    }

    pub(super) fn adopt(&mut self, file: BoardFile, origin: Origin) {
        self.open_board(file.board().clone(), file.state().clone(), Document::new(file, origin));
    }

    fn open_board(&mut self, board: Board, state: State, document: Document) {
        self.set_readings_aside();
        self.recordings.close(&mut self.notices);
        self.act(Action::OpenBoard(Box::new(board)));
        self.resume(state);
        (self.document, self.selection, self.dialog) = (document, Selection::default(), None);
        self.remember_file();
        self.panes.forget_board();
    }

    /// Starts virtual chips in `state`, or offers it to real ones.
    pub(super) fn resume(&mut self, state: State) {
        if !state.is_empty() {
            self.act(Action::Resume(Box::new(state)));
            self.offers.push(Offer::Differences);
        }
    }

    pub(super) fn point_to_scenes(&mut self) {
        if !self.bench.board_to_be().scenes.is_empty() && self.document.file().state().is_empty() {
            self.notices.tell("Opening a board sends nothing. Click a scene to light it.".into());
        }
    }

    fn open_example(&mut self, example: Example) -> Result<(), FileError> {
        let file = example.open()?;
        let script = demo::opening_script(file.board())?;
        self.adopt(file, Origin::Stock);
        self.act(Action::SetMode(WriteMode::Live));
        // Only the emulator opens an example, so this does not wait on an adapter.
        Player::play_through(script, &mut self.bench, |_, report| {
            self.notices.take_in(report);
            Ok::<_, FileError>(())
        })?;
        self.begin_in(Some(0));
        self.autosave.remember_board(LastBoard::Example(example.id.into()));
        Ok(())
    }

    pub(super) fn take_up(&mut self, Recovered { work, slot }: Recovered) -> Result<(), FileError> {
        if let Some((file, staged)) = work.open_board()? {
            let (board, state) = (file.board().clone(), file.state().clone());
            let document = Document::new(work.open_origin().unwrap_or(file), Origin::Recovered);
            self.open_board(board, state, document);
            if let Some(staged) = staged {
                self.act(Action::SetMode(WriteMode::Staged));
                self.act(Action::Stage(Box::new(staged)));
            }
            self.panes.calibrate.set_readings(work.readings);
        }
        work.script.inspect(|script| self.panes.script.paste(script));
        self.autosave.take_over(slot);
        Ok(())
    }

    /// Leaves the calibration readings, which no board file holds, to be offered back.
    pub(super) fn set_readings_aside(&mut self) {
        let readings = &self.panes.calibrate.set_readings(Default::default());
        let (bench, document) = (&self.bench, &self.document);
        let holders = Holders { bench, document, dialog: None, readings, unsaved_script: None };
        match (!readings.is_empty()).then(|| self.autosave.set_aside(&holders)).flatten() {
            Some(Ok(())) => self.notices.tell(
                "The readings in Calibrate are kept, and offered back at the next start.".into(),
            ),
            Some(Err(why)) => {
                self.notices.fail(format!("The readings in Calibrate are lost. {why}"))
            }
            None => {}
        }
    }

    pub(super) fn remember_file(&mut self) {
        let file = self.document.file();
        let Some(path) = file.path() else { return };
        self.guard.protect(Role::Board, path);
        match self.preferences.remember_file(path) {
            Some(path) => self.autosave.remember_board(LastBoard::File(path)),
            None if IS_BROWSER => {
                self.autosave.remember_board(LastBoard::Text(file.text_for(file.board())));
            }
            None => {}
        }
    }
}

/// What the user drops, pastes or opens.
impl Window {
    pub(super) fn open_dropped(
        &mut self,
        ctx: &Context,
        paths: &[PathBuf],
    ) -> Result<(), FileError> {
        let given = match paths {
            [] => return Ok(()),
            [_, _, ..] if paths.iter().any(|path| FileKind::of(path) == FileKind::Meter) => {
                Given::Readings(meter_files(paths, &mut self.guard)?)
            }
            [first, others @ ..] => {
                if !others.is_empty() {
                    self.notices
                        .tell(format!("Only the first file is opened: {}", first.display()));
                }
                Given::file(first, self.bench.is_emulated(), &mut self.guard)?
            }
        };
        self.open(ctx, given)
    }

    pub(super) fn open_pasted(&mut self, ctx: &Context, text: String) -> Result<(), FileError> {
        if !share::is_link(&text) {
            return self.open(ctx, Given::text(text, self.bench.is_emulated())?);
        }
        match share::open(&text) {
            Ok(file) => {
                self.notices
                    .tell(format!("The link holds a board: {}.", board_title(file.board())));
                self.ask_to_leave(ctx, Destination::Text(file.into()));
            }
            Err(error) => self.notices.fail(format!("Cannot open {error}.")),
        }
        Ok(())
    }

    fn open(&mut self, ctx: &Context, given: Given) -> Result<(), FileError> {
        match given {
            Given::Board(destination) => self.ask_to_leave(ctx, destination),
            Given::Recording(input) => {
                self.read_recording(ctx, CaptureSource { input, options: Default::default() })
            }
            Given::ScriptFile(text) => {
                self.panes.script.open(text);
                self.layout.reveal(View::Script);
            }
            Given::Lines(text) => {
                self.panes.script.paste(&text);
                self.layout.reveal(View::Script);
            }
            Given::Readings(files) => {
                self.layout.reveal(View::Calibrate);
                let origins = self.bench.board_to_be().fixture_origins(self.bench.board());
                let selected = self.selection.fixture;
                match origins.into_iter().position(|origin| origin.is_some() && origin == selected)
                {
                    Some(index) => self.calibrate(FixtureId(index), files)?,
                    None => self.notices.fail(NO_FIXTURE),
                }
            }
        }
        Ok(())
    }

    fn calibrate(&mut self, id: FixtureId, files: Vec<MeterFile>) -> Result<(), FileError> {
        let mut board = self.bench.board_to_be().clone();
        let Some(fixture) = board.fixture(id) else { return Ok(()) };
        let measured = self.panes.calibrate.take_files(files, fixture, &board)?;
        self.notices.clear_error();
        if measured != *fixture {
            board.fixtures[id.0] = measured;
            self.act(Action::Lift);
            let wish = self.bench.wish(id);
            self.act(Action::EditBoard(Box::new(board)));
            if wish.brightness > 0.0 {
                self.act(Action::Colour { fixture: id, wish });
            }
        }
        Ok(())
    }

    fn needs_guess(&self) -> bool {
        let board = self.bench.board_to_be();
        self.document.is_replaceable(board)
            || self.document.is_stock() && self.recordings.is_guess(board)
    }

    pub(super) fn read_recording(&mut self, ctx: &Context, source: CaptureSource) {
        let none = Board::default();
        let board = if self.needs_guess() { &none } else { self.bench.board_to_be() };
        self.recordings.read(ctx, source, board, &mut self.notices);
    }

    pub(super) fn go_on_with_recording(&mut self, ctx: &Context, next: Option<Next>) {
        match next {
            Some(Next::Offer(_)) if !self.bench.is_emulated() => {
                self.notices.fail(NOT_ON_REAL_CHIPS)
            }
            Some(Next::Offer(named)) => self.ask_to_leave(ctx, Destination::Recording(named)),
            Some(Next::Show(named, guess)) => self.show_recording(named, guess),
            Some(Next::AskHowToRead(source, why)) => {
                self.dialog = Some(Dialog::Read(Box::new(ReadForm::new(source, Err(why)))));
            }
            None => {}
        }
    }

    fn show_recording(&mut self, named: NamedRecording, guess: Option<Guess>) {
        let mut notes = short_notes(&named.recording);
        if let Some(guess) = &guess {
            self.adopt(BoardFile::unsaved(guess.board.clone()), Origin::Stock);
            notes.insert(0, guess.sentence());
        } else if self.document.is_demo() {
            notes.insert(0, RECORDING_ON_THE_DEMO.into());
        }
        self.act(Action::Replay(Arc::clone(&named.recording)));
        self.bench.settle();
        self.bench.fill_replay_from(self.document.file());
        self.document.accept_values(&self.bench);

        let worst = self.bench.case().findings().into_iter().find(Finding::is_fault);
        worst
            .as_ref()
            .inspect(|finding| self.selection.pick_chip(self.bench.board(), finding.chip));
        let has_rows = matches!(*named.recording, Recording::Capture(_));
        self.turn_to(if worst.is_none() && has_rows { View::Log } else { View::Doctor });
        self.recordings.open(named, guess);
        self.notices.tell_all(&notes);
    }

    /// Reveals `pane`, unless the recording has no LED driver and the bus is all there is to see.
    pub(super) fn turn_to(&mut self, pane: View) {
        let is_capture = self.bench.traffic().is_some_and(|traffic| traffic.captured_count() > 0);
        match self.bench.board().chips.is_empty() {
            true if self.bench.scan().is_some_and(Scan::is_recorded) => {
                self.layout.reveal(View::Scan)
            }
            true if is_capture => self.layout.switch_to(View::Waveforms),
            _ => self.layout.reveal(pane),
        }
    }
}

/// Paths, and what is saved there.
impl Window {
    pub(super) fn save_then(&mut self, ctx: &Context, then: Option<Destination>) {
        let request = FileRequest::SaveBoard { then };
        match self.document.file().path() {
            Some(path) => self.use_path(ctx, request, &PathBuf::from(path)),
            None => self.ask_for_path(request),
        }
    }

    pub(super) fn ask_for_path(&mut self, request: FileRequest) {
        let suggestion = self.document.suggest_path(&request, self.bench.board());
        let mut form = PathForm::new(request, &suggestion, self.preferences.recent_files.clone());
        if self.has_picker {
            form.browse();
        }
        self.dialog = Some(Dialog::Path(form));
    }

    /// Carries out `request`, or asks for another path with the cause.
    pub(super) fn use_path(&mut self, ctx: &Context, request: FileRequest, path: &Path) {
        if let Err(error) = self.try_path(ctx, request.clone(), path) {
            let form = PathForm::new(request, path, self.preferences.recent_files.clone());
            self.dialog = Some(Dialog::Path(form.with_error(error)));
        }
    }

    fn try_path(
        &mut self,
        ctx: &Context,
        request: FileRequest,
        path: &Path,
    ) -> Result<(), FileError> {
        let saved = format!("Saved {}", path.display());
        match request {
            FileRequest::Open => self.open_dropped(ctx, &[path.into()])?,
            FileRequest::ImportCalibration(id) => {
                let files = meter_files(&[path.into()], &mut self.guard)?;
                self.calibrate(id, files)?;
            }
            FileRequest::SaveBytes { bytes, .. } => {
                self.guard.write(Role::Product, path, |out| out.write_all(&bytes))?;
                self.notices.tell(saved);
            }
            FileRequest::SaveWaveforms(dump) => {
                let (guard, path) = (self.guard.clone(), path.to_owned());
                self.notices.work(ctx, "Saving the waveforms", move |progress: &Progress| {
                    guard
                        .write(Role::Product, &path, |out| dump.write(out, progress))
                        .map(|()| saved)
                });
            }
            FileRequest::SaveScript { text, then_closes } => {
                let lines = with_line_ends_of(path, &text);
                self.guard.write(Role::Script, path, |out| out.write_all(lines.as_bytes()))?;
                self.guard.protect(Role::Script, path);
                self.panes.script.mark_saved(&text);
                if then_closes { self.close() } else { self.notices.tell(saved) }
            }
            FileRequest::SaveBoard { then } => {
                self.guard.check(Role::Board, path)?;
                // An edit that waits for the bus belongs in the file.
                if self.bench.has_waiting_action() {
                    self.bench.settle();
                }
                self.document.save(&self.bench, path)?;
                self.remember_file();
                self.notices.tell(saved);
                then.into_iter().for_each(|destination| self.leave(ctx, destination));
            }
        }
        Ok(())
    }
}
