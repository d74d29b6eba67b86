//! Calibrating a fixture from a colour meter's files.

use std::path::{Path, PathBuf};

use eframe::egui::Context;
use ledbench_core::action::Action;
use ledbench_core::board::FixtureId;
use ledbench_core::colour::calibration::MeterFile;
use ledbench_core::files::{FileError, Role};
use ledbench_core::open::FileKind;

use super::Window;
use super::recordings::file_name;
use crate::ui::shared::View;

const NO_FIXTURE: &str = "These are a colour meter's readings. Select the fixture that they are \
                          of, or add it to the board, and give them again.";

impl Window {
    pub(super) fn open_meter_file(&mut self, path: &Path) -> Result<MeterFile, FileError> {
        // Notes stand in a narrow pane, so they name the file without its folder.
        let file = MeterFile::open_as(path, &file_name(path))?;
        self.guard.protect(Role::Meter, path);
        Ok(file)
    }

    /// Only a meter's files come several at a time.
    pub(super) fn open_dropped(
        &mut self,
        ctx: &Context,
        paths: &[PathBuf],
    ) -> Result<(), FileError> {
        let Some((first, others)) = paths.split_first() else { return Ok(()) };
        if !others.is_empty() {
            if paths.iter().any(|path| FileKind::of(path) == FileKind::Meter) {
                let files = paths.iter().map(|path| self.open_meter_file(path));
                let files = files.collect::<Result<_, _>>()?;
                return self.calibrate_selected(files);
            }
            self.notices.tell(format!("Only the first file is opened: {}", first.display()));
        }
        self.open_anything(ctx, first.clone())
    }

    pub(super) fn calibrate_from_pasted(&mut self, text: &str) {
        let file = MeterFile::parse(text, "the pasted text");
        let done = file.and_then(|file| self.calibrate_selected(vec![file]));
        done.unwrap_or_else(|error| self.notices.fail(error));
    }

    pub(super) fn calibrate_selected(&mut self, files: Vec<MeterFile>) -> Result<(), FileError> {
        let origins = self.bench.board_to_be().fixture_origins(self.bench.board());
        let is_selected = |origin: Option<_>| origin.is_some() && origin == self.selection.fixture;
        let selected = origins.into_iter().position(is_selected);
        self.layout.reveal(View::Calibrate);
        match selected {
            Some(index) => self.calibrate(FixtureId(index), files)?,
            None => self.notices.fail(NO_FIXTURE),
        }
        Ok(())
    }

    pub(super) fn calibrate(
        &mut self,
        id: FixtureId,
        files: Vec<MeterFile>,
    ) -> Result<(), FileError> {
        let mut board = self.bench.board_to_be().clone();
        let Some(fixture) = board.fixture(id) else { return Ok(()) };
        let measured = self.panes.calibrate.take_files(files, fixture, &board)?;
        self.notices.clear_error();
        if measured == *fixture {
            return Ok(());
        }
        board.fixtures[id.0] = measured;
        self.end_calibration_light();
        let wish = self.bench.wish(id);
        self.act(Action::EditBoard(Box::new(board)));
        if wish.brightness > 0.0 {
            self.act(Action::Colour { fixture: id, wish });
        }
        Ok(())
    }
}
