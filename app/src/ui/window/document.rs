//! The board file behind the window, and whether the user's work has moved on from it.

use std::path::{Path, PathBuf};

use eframe::egui::{Context, ViewportCommand};
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::files::FileError;
use ledbench_core::internal::EditId;
use ledbench_core::internal::demo::Example;

use crate::ui::shared::{FileRequest, board_title};

/// Who chose the board.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    User,
    /// ledbench did, as an example or by a guess.
    Stock,
    /// It is work that an earlier window left unsaved.
    Recovered,
}

#[derive(Debug)]
pub(super) struct Document {
    file: BoardFile,
    origin: Origin,
    /// The last edit of a register or a colour that needs no saving.
    saved_edit: EditId,
    title: String,
}

impl Document {
    /// `file`, as it has just been opened.
    pub(super) fn new(file: BoardFile, origin: Origin) -> Self {
        Self { file, origin, saved_edit: EditId::default(), title: String::new() }
    }

    pub(super) fn file(&self) -> &BoardFile {
        &self.file
    }

    pub(super) fn is_stock(&self) -> bool {
        self.origin == Origin::Stock
    }

    /// Whether it is the demo board, which the user may not have chosen.
    pub(super) fn is_demo(&self) -> bool {
        let is_like_demo = |demo: BoardFile| demo.board().chips == self.file.board().chips;
        self.is_stock() && Example::DEMO.open().is_ok_and(is_like_demo)
    }

    /// Whether the user has neither described nor named `board`, so that a guess may replace it.
    pub(super) fn is_replaceable(&self, board: &Board) -> bool {
        let is_unnamed = self.file.path().is_none() && board.chips.is_empty();
        (self.is_stock() || is_unnamed) && self.file.board() == board
    }

    pub(super) fn is_unsaved(&self, bench: &Bench) -> bool {
        self.has_unsaved_values(bench) || self.file.board() != bench.board_to_be()
    }

    /// Whether registers or colours have been edited.
    pub(super) fn has_unsaved_values(&self, bench: &Bench) -> bool {
        self.origin == Origin::Recovered || self.saved_edit != bench.last_edit()
    }

    /// Takes the registers and colours of `bench` as needing no saving.
    pub(super) fn accept_values(&mut self, bench: &Bench) {
        self.saved_edit = bench.last_edit();
    }

    pub(super) fn save(&mut self, bench: &Bench, path: &Path) -> Result<(), FileError> {
        self.file.save_with_state(bench.board(), &bench.work(), path)?;
        (self.origin, self.saved_edit) = (Origin::User, bench.last_edit());
        Ok(())
    }

    /// The board's own name, or else that of its file.
    pub(super) fn name_for(&self, board: &Board) -> String {
        let stem = self.file.path().and_then(Path::file_stem).filter(|_| board.name.is_empty());
        stem.map_or(board_title(board).into(), |stem| stem.to_string_lossy().into())
    }

    /// Where the file of `request` would go, beside that of `board`.
    pub(super) fn suggest_path(&self, request: &FileRequest, board: &Board) -> PathBuf {
        let ((kind, extension), name) = (request.kind(), board.name.to_lowercase());
        let words: Vec<_> =
            name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let stem = if words.is_empty() || kind != "board" { kind.into() } else { words.join("-") };
        let path = self.file.path().unwrap_or(Path::new(&stem)).with_extension(extension);
        std::path::absolute(&path).unwrap_or(path)
    }

    pub(super) fn keep_title(&mut self, ctx: &Context, bench: &Bench) {
        let file_name = self.file.path().and_then(|path| path.file_name());
        let name =
            file_name.map_or(board_title(bench.board_to_be()).into(), |n| n.to_string_lossy());
        let title = format!("{}{name} – ledbench", if self.is_unsaved(bench) { "*" } else { "" });
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.replace(char::is_control, " ")));
            self.title = title;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guess_replaces_a_stock_board_only_until_the_user_edits_it() {
        let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap();
        let document = |origin| Document::new(BoardFile::unsaved(board.clone()), origin);
        assert!(document(Origin::Stock).is_replaceable(&board));
        assert!(!document(Origin::Stock).is_replaceable(&Board::default()));
        assert!(!document(Origin::User).is_replaceable(&board));
    }
}
