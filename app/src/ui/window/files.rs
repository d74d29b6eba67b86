//! Asking for a path, and reading or writing the file there.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::Context;
use ledbench_core::action::Action;
use ledbench_core::board::FixtureId;
use ledbench_core::colour::calibration;
use ledbench_core::examine::Progress;
use ledbench_core::files::{FileError, write_atomically};
use ledbench_core::vcd_export::Dump;

use super::Window;
use super::dialogs::{Dialog, PathForm};
use super::leaving::Opening;

/// What a path is wanted for.
#[derive(Debug, Clone)]
pub(super) enum Errand {
    Open,
    ImportCalibration(FixtureId),
    SaveBoard { then: Option<Opening> },
    SaveScript { text: Arc<str>, then_closes: bool },
    SaveWaveforms(Arc<Dump>),
    SaveBytes { kind: &'static str, extension: &'static str, bytes: Arc<[u8]> },
}

impl Errand {
    pub(super) fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a board, a script, a capture or an i2cdump",
            Self::ImportCalibration(_) => "Import a table of x, y and Y",
            Self::SaveBytes { .. } => "Save as",
            Self::SaveBoard { .. } => "Save the board",
            Self::SaveScript { .. } => "Save the script",
            Self::SaveWaveforms(_) => "Save the simulated waveforms in view",
        }
    }

    /// The name of the kind of file, and its extension.
    pub(super) fn kind(&self) -> (&'static str, &'static str) {
        match self {
            Self::SaveBytes { kind, extension, .. } => (kind, extension),
            Self::Open | Self::SaveBoard { .. } => ("board", "toml"),
            Self::SaveScript { .. } => ("script", "txt"),
            Self::ImportCalibration(_) => ("calibration", "csv"),
            Self::SaveWaveforms(_) => ("waveforms", "vcd"),
        }
    }

    pub(super) fn saves(&self) -> bool {
        !matches!(self, Self::Open | Self::ImportCalibration(_))
    }
}

impl Window {
    fn import_calibration(&mut self, id: FixtureId, path: &Path) -> Result<(), FileError> {
        let mut board = self.bench.board_to_be().clone();
        let Some(fixture) = board.fixture(id) else { return Ok(()) };
        board.fixtures[id.0] = calibration::import(path, fixture, &board)?;
        self.end_calibration_light();
        self.panes.calibrate.forget_readings_of(&board.fixtures[id.0].name);
        let wish = self.bench.wish(id);
        self.act(Action::EditBoard(Box::new(board)));
        if wish.brightness > 0.0 {
            self.act(Action::Colour { fixture: id, wish });
        }
        Ok(())
    }

    fn save_board(&mut self, path: &Path) -> Result<(), FileError> {
        // An edit that waits for the bus belongs in the file.
        if self.bench.has_waiting_action() {
            self.bench.settle();
        }
        let state = self.state_to_save();
        self.document.file.save_with_state(self.bench.board(), &state, path)?;
        self.document.saved_edit = Some(self.bench.last_edit());
        self.remember_file();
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

    /// Asks where to save the picture of the waveforms, once it has been taken.
    pub(super) fn finish_picture(&mut self, ctx: &Context) {
        let Some(camera) = &mut self.camera else { return };
        camera.advance(ctx, true);
        let Some(png) = camera.png_of(self.panes.waveforms.area, ctx.pixels_per_point()) else {
            return;
        };
        self.camera = None;
        match png {
            Ok(png) => self.ask_for_path(Errand::SaveBytes {
                kind: "waveforms",
                extension: "png",
                bytes: png.into(),
            }),
            Err(error) => self.notices.fail(error),
        }
    }

    pub(super) fn ask_for_path(&mut self, errand: Errand) {
        let (kind, extension) = errand.kind();
        let name = self.bench.board().name.to_lowercase();
        let words: Vec<_> =
            name.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
        let stem = if words.is_empty() || kind != "board" { kind.into() } else { words.join("-") };
        let current = self.document.file.path().unwrap_or(Path::new(&stem));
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
            Errand::SaveBytes { bytes, .. } => write_atomically(&path, |out| out.write_all(bytes)),
            Errand::SaveScript { text, .. } => {
                write_atomically(&path, |out| out.write_all(text.as_bytes()))
            }
            Errand::SaveBoard { .. } => self.save_board(&path),
            Errand::SaveWaveforms(dump) => {
                let dump = Arc::clone(dump);
                let save = move |progress: &Progress| {
                    write_atomically(&path, |out| dump.write(out, progress))
                        .map(|()| format!("Saved {}", path.display()))
                };
                return self.notices.work(ctx, "Saving the waveforms", save);
            }
        };
        match (done, errand) {
            (Err(error), errand) => {
                let form = PathForm::new(errand, &path, self.preferences.recent_files.clone());
                self.dialog = Some(Dialog::Path(form.with_error(error)));
            }
            (Ok(()), Errand::SaveBoard { then }) => {
                self.notices.tell(format!("Saved {}", path.display()));
                if let Some(opening) = then {
                    self.leave(ctx, opening);
                }
            }
            (Ok(()), Errand::SaveScript { then_closes: true, .. }) => self.close(),
            (Ok(()), Errand::SaveScript { text, .. }) => {
                self.panes.script.mark_saved(&text);
                self.notices.tell(format!("Saved {}", path.display()));
            }
            (Ok(()), Errand::Open | Errand::ImportCalibration(_)) => {}
            (Ok(()), _) => self.notices.tell(format!("Saved {}", path.display())),
        }
    }
}
