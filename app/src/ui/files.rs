//! Opening and saving, and the questions that come before.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::{Context, ViewportCommand};
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::board::{BoardFile, FixtureId};
use ledbench_core::colour::calibration;
use ledbench_core::demo::Example;
use ledbench_core::files::{FileError, write_atomically};
use ledbench_core::vcd_export::Dump;

use super::Window;
use super::desk::Selection;
use super::dialogs::{Dialog, PathForm};
use super::document::{Document, Opening};
use super::stage::Cue;

/// What a path is wanted for.
#[derive(Debug, Clone)]
pub(super) enum Errand {
    Open,
    ImportCalibration(FixtureId),
    SaveBoard { then: Option<Opening> },
    SaveWaveforms(Arc<Dump>),
    SaveText { kind: &'static str, extension: &'static str, text: Arc<[u8]> },
}

impl Errand {
    pub(super) fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a board, a script, a capture or an i2cdump",
            Self::ImportCalibration(_) => "Import a table of x, y and Y",
            Self::SaveText { .. } => "Save as",
            Self::SaveBoard { .. } => "Save the board",
            Self::SaveWaveforms(_) => "Save the simulated waveforms in view",
        }
    }

    /// The name of the kind of file, and its extension.
    pub(super) fn kind(&self) -> (&'static str, &'static str) {
        match self {
            Self::SaveText { kind, extension, .. } => (kind, extension),
            Self::Open | Self::SaveBoard { .. } => ("board", "toml"),
            Self::ImportCalibration(_) => ("calibration", "csv"),
            Self::SaveWaveforms(_) => ("waveforms", "vcd"),
        }
    }

    pub(super) fn saves(&self) -> bool {
        !matches!(self, Self::Open | Self::ImportCalibration(_))
    }
}

impl Window {
    pub(super) fn guard_closing(&mut self, ctx: &Context) {
        let is_asked = ctx.input(|input| input.viewport().close_requested());
        let may_close = self.document.is_closing || self.screenshot.is_some();
        if is_asked && !may_close && self.document.is_unsaved(self.bench.board()) {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.dialog = Some(Dialog::Unsaved(Opening::Nothing));
        }
    }

    pub(super) fn ask_to_leave(&mut self, ctx: &Context, opening: Opening) {
        if self.document.is_unsaved(self.bench.board()) {
            self.dialog = Some(Dialog::Unsaved(opening));
        } else {
            self.leave(ctx, opening);
        }
    }

    pub(super) fn leave(&mut self, ctx: &Context, opening: Opening) {
        let opened = match opening {
            Opening::Empty => Ok(BoardFile::default()).map(|file| self.adopt(file)),
            Opening::File(path) => BoardFile::open(&path).map(|file| self.adopt(file)),
            Opening::Example(example) => self.open_example(example),
            Opening::Adapter(spec) => return self.connect(ctx, spec, false),
            Opening::Nothing => {
                self.document.is_closing = true;
                return ctx.send_viewport_cmd(ViewportCommand::Close);
            }
        };
        opened.unwrap_or_else(|error| self.notices.fail(error));
    }

    pub(super) fn adopt(&mut self, file: BoardFile) {
        self.act(Action::OpenBoard(Box::new(file.board().clone())));
        self.preferences.remember_file(file.path());
        self.document = Document::new(file);
        self.selection = Selection::default();
        self.panes.forget_board();
    }

    fn open_example(&mut self, example: Example) -> Result<(), FileError> {
        self.adopt(example.open()?);
        self.document.is_stock = true;
        self.act(Action::SetMode(WriteMode::Live));
        // Only the emulator opens an example, so this does not wait on an adapter.
        self.bench.settle();
        self.play(Some(Cue::Scene(0)));
        Ok(())
    }

    fn import_calibration(&mut self, id: FixtureId, path: &Path) -> Result<(), FileError> {
        let mut board = self.bench.board().clone();
        let Some(fixture) = board.fixture(id) else { return Ok(()) };
        board.fixtures[id.0] = calibration::import(path, fixture, &board)?;
        self.act(Action::EditBoard(Box::new(board)));
        Ok(())
    }

    pub(super) fn save_then(&mut self, ctx: &Context, then: Option<Opening>) {
        let errand = Errand::SaveBoard { then };
        match self.document.file.path() {
            Some(path) => self.run_errand(ctx, errand, path.to_owned()),
            None => self.ask_for_path(errand),
        }
    }

    pub(super) fn ask_where_to_save_waveforms(&mut self) {
        let window = self.panes.waveforms.window(&self.bench, self.selection.chip);
        match Dump::new(&self.bench, window) {
            Ok(dump) => self.ask_for_path(Errand::SaveWaveforms(Arc::new(dump))),
            Err(why) => self.notices.fail(why),
        }
    }

    pub(super) fn ask_for_path(&mut self, errand: Errand) {
        let (kind, extension) = errand.kind();
        let current = self.document.file.path().unwrap_or(Path::new(kind));
        let suggestion = std::path::absolute(current.with_extension(extension));
        let recent = self.preferences.recent_files.clone();
        let mut form = PathForm::new(errand, &suggestion.unwrap_or_default(), recent);
        if self.has_desktop {
            form.browse();
        }
        self.dialog = Some(Dialog::Path(form));
    }

    pub(super) fn run_errand(&mut self, ctx: &Context, errand: Errand, path: PathBuf) {
        let done = match &errand {
            Errand::Open => self.open_anything(ctx, path.clone()),
            Errand::ImportCalibration(id) => self.import_calibration(*id, &path),
            Errand::SaveText { text, .. } => write_atomically(&path, |out| out.write_all(text)),
            Errand::SaveBoard { .. } => self.document.file.save(self.bench.board(), &path),
            Errand::SaveWaveforms(dump) => {
                let dump = Arc::clone(dump);
                let save = move || dump.save(&path).map(|()| format!("Saved {}", path.display()));
                return self.notices.work(ctx, "Saving the waveforms…", save);
            }
        };
        match (done, errand) {
            (Err(error), errand) => {
                let form = PathForm::new(errand, &path, self.preferences.recent_files.clone());
                self.dialog = Some(Dialog::Path(form.with_error(error)));
            }
            (Ok(()), Errand::SaveBoard { then }) => {
                self.preferences.remember_file(Some(&path));
                self.notices.tell(format!("Saved {}", path.display()));
                then.into_iter().for_each(|opening| self.leave(ctx, opening));
            }
            (Ok(()), Errand::Open | Errand::ImportCalibration(_)) => {}
            (Ok(()), _) => self.notices.tell(format!("Saved {}", path.display())),
        }
    }
}
