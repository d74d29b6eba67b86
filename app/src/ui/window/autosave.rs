//! Writing unsaved work down as it happens, and coming back to where the user was.

use std::path::PathBuf;

use eframe::egui::Context;
use ledbench_backends::Spec;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardFile, State};
use ledbench_core::files::FileError;
use ledbench_core::internal::demo::Example;

use super::document::Document;
use crate::ui::dialogs::Dialog;
use crate::ui::shared::Destination;
use crate::ui::store::{LastBoard, LastUsed, Readings, Recovered, Slot, Snapshot};

/// The most work that a kill can lose.
const INTERVAL_S: f64 = 0.4;

/// The window's own folder. With none, nothing is kept between runs.
#[derive(Debug, Default)]
pub(super) struct Autosave {
    folder: Option<PathBuf>,
    slot: Option<Slot>,
    due_s: f64,
    /// The board as the open form last had it with every box sound.
    in_form: Option<Board>,
    /// The first thing that could not be kept, and whether the user has been told.
    failure: Option<(FileError, bool)>,
}

/// Everything that may hold unsaved work.
pub(super) struct Holders<'a> {
    pub(super) bench: &'a Bench,
    pub(super) document: &'a Document,
    pub(super) dialog: Option<&'a Dialog>,
    pub(super) readings: &'a Readings,
    pub(super) unsaved_script: Option<&'a str>,
}

impl Autosave {
    pub(super) fn new(folder: Option<PathBuf>) -> Self {
        Self { slot: folder.as_deref().map(Slot::new), folder, ..Self::default() }
    }

    /// Called at the end of each frame.
    pub(super) fn keep(&mut self, ctx: &Context, holders: &Holders) {
        let (Some(slot), now_s) = (&self.slot, ctx.input(|input| input.time)) else { return };
        if now_s < self.due_s || slot.is_busy() || holders.bench.has_waiting_action() {
            return ctx.request_repaint_after_secs((self.due_s - now_s).max(0.05) as f32);
        }
        self.due_s = now_s + INTERVAL_S;
        self.write_down(holders);
    }

    fn write_down(&mut self, holders: &Holders) {
        let Holders { bench, document, dialog, readings, unsaved_script } = *holders;
        let (board, has_staged) = (bench.board(), !bench.staged().is_empty());
        self.in_form = dialog.and_then(|dialog| {
            dialog.board_so_far(board).or(self.in_form.take().filter(|_| dialog.holds_work()))
        });
        let edited = self.in_form.as_ref().filter(|&edited| edited != board);
        let is_unsaved =
            edited.is_some() || has_staged || !readings.is_empty() || document.is_unsaved(bench);
        let moved = |state: State| edited.map(|new| state.moved_to(new, board)).unwrap_or(state);
        let snapshot = Snapshot {
            board: is_unsaved.then(|| (edited.unwrap_or(board).clone(), moved(bench.work()))),
            before_staging: has_staged.then(|| moved(bench.applied_work())),
            readings: readings.clone(),
            script: unsaved_script.map(String::from),
        };
        let name = document.name_for(board);
        let kept = self.slot.as_mut().map(|slot| slot.keep(snapshot, document.file(), name));
        self.note(kept);
    }

    /// Leaves the work in a file of its own, to be offered at the next start. Returns `None` if
    /// nothing is kept between runs.
    pub(super) fn set_aside(&mut self, holders: &Holders) -> Option<Result<(), FileError>> {
        self.write_down(holders);
        let fresh = self.folder.as_deref().map(Slot::new);
        std::mem::replace(&mut self.slot, fresh).map(|mut old| old.finish_writing())
    }

    /// Called once the user has saved their work or given it up. Nothing more is written down.
    pub(super) fn end(&mut self) {
        self.slot.take().iter_mut().for_each(Slot::clear);
    }

    /// The work that other windows have left behind, newest first.
    pub(super) fn recover_all(&self) -> Vec<Result<Recovered, FileError>> {
        self.folder.as_deref().map(Slot::recover_all).unwrap_or_default()
    }

    /// Makes the work in `other` this window's own.
    pub(super) fn take_over(&mut self, other: Slot) {
        let kept = self.slot.as_mut().map(|slot| slot.take_over(other));
        self.note(kept);
    }

    pub(super) fn remember_board(&mut self, board: LastBoard) {
        self.remember(|last| last.board = Some(board));
    }

    /// Keeps a real adapter to be offered at the next start. The emulator forgets it.
    pub(super) fn remember_adapter(&mut self, spec: &Spec) {
        self.remember(|last| last.adapter = (!spec.is_emulator()).then(|| spec.to_string()));
    }

    fn remember(&mut self, change: impl FnOnce(&mut LastUsed)) {
        self.note(self.folder.as_deref().map(|folder| LastUsed::update(folder, change)));
    }

    /// The last board and the last adapter.
    pub(super) fn last_used(&self) -> (Option<Destination>, Option<Spec>) {
        let last = self.folder.as_deref().map(LastUsed::read).unwrap_or_default();
        let destination = last.board.and_then(|board| match board {
            LastBoard::File(path) => Some(Destination::File(path)),
            LastBoard::Example(id) => Example::named(&id).map(Destination::Example),
            LastBoard::Text(text) => {
                Some(Destination::Text(BoardFile::parse(&text, "").ok()?.into()))
            }
        });
        (destination, last.adapter.and_then(|spec| spec.parse().ok()))
    }

    fn note(&mut self, kept: Option<Result<(), FileError>>) {
        if let Some(Err(error)) = kept {
            self.failure.get_or_insert((error, false));
        }
    }

    /// A warning that work is not being kept. It is given once.
    pub(super) fn take_warning(&mut self) -> Option<String> {
        let (error, is_told) = self.failure.as_mut()?;
        (!std::mem::replace(is_told, true))
            .then(|| format!("Unsaved work would not survive a crash. {error}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_that_cannot_be_written_is_told_of_once() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut autosave = Autosave::new(Some(file.path().into()));
        let warnings = [(); 2].map(|()| {
            autosave.remember_board(LastBoard::Example("demo".into()));
            autosave.take_warning().is_some()
        });
        assert_eq!(warnings, [true, false]);
    }
}
