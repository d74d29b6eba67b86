//! Leaving the board for another, and closing the window, with nothing lost or left lit.

use std::path::PathBuf;

use eframe::egui::{Context, ViewportCommand};
use ledbench_backends::Spec;
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::board::BoardFile;
use ledbench_core::demo::Example;
use ledbench_core::files::FileError;

use super::Window;
use super::dialogs::Dialog;
use super::document::Document;
use super::selection::Selection;
use super::stage::Cue;

/// What takes the place of the present board.
#[derive(Debug, Clone)]
pub(super) enum Opening {
    Empty,
    Example(Example),
    File(PathBuf),
    /// An empty board, on this adapter.
    Adapter(Spec),
    /// The program ends.
    Nothing,
}

impl Window {
    pub(super) fn has_unsaved_board(&self) -> bool {
        self.document.is_unsaved(self.bench.board_to_be())
    }

    /// Lets the window close only once its questions are answered and the bus is quiet. Asking a
    /// second time does not wait for the bus.
    pub(super) fn guard_closing(&mut self, ctx: &Context) {
        let is_asked = ctx.input(|input| input.viewport().close_requested());
        if is_asked && !self.is_closing && self.screenshot.is_none() {
            let restoring = self.dialog.take().map(|dialog| dialog.restoring()).unwrap_or_default();
            restoring.into_iter().for_each(|action| self.act(action));
            self.ask_to_leave(ctx, Opening::Nothing);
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
        self.is_closing = true;
    }

    pub(super) fn ask_to_leave(&mut self, ctx: &Context, opening: Opening) {
        if self.has_unsaved_board() {
            self.dialog = Some(Dialog::Unsaved(opening));
        } else {
            self.leave(ctx, opening);
        }
    }

    pub(super) fn leave(&mut self, ctx: &Context, opening: Opening) {
        let opened = match opening {
            Opening::Empty => Ok(BoardFile::default()).map(|file| self.adopt(file)),
            Opening::File(path) => BoardFile::open(&path).map(|file| {
                self.adopt(file);
                self.point_to_scenes();
            }),
            Opening::Example(example) => self.open_example(example),
            Opening::Adapter(spec) => return self.connect(ctx, spec, false),
            Opening::Nothing if self.panes.script.is_unsaved() => {
                return self.dialog = Some(Dialog::UnsavedScript(self.panes.script.text().into()));
            }
            Opening::Nothing => return self.close(),
        };
        opened.unwrap_or_else(|error| self.notices.fail(error));
    }

    pub(super) fn adopt(&mut self, file: BoardFile) {
        self.act(Action::OpenBoard(Box::new(file.board().clone())));
        self.preferences.remember_file(file.path());
        self.document = Document::new(file);
        (self.selection, self.dialog) = (Selection::default(), None);
        self.panes.forget_board();
    }

    pub(super) fn point_to_scenes(&mut self) {
        if !self.bench.board_to_be().scenes.is_empty() {
            self.notices.tell("Opening a board sends nothing. Click a scene to light it.".into());
        }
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
}
