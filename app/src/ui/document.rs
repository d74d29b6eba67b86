//! The board file behind the window, and whether the board has moved on from it.

use std::path::Path;

use eframe::egui::{Context, ViewportCommand};
use ledbench_core::board::{Board, BoardFile};

#[derive(Debug)]
pub(super) struct Document {
    pub(super) file: BoardFile,
    /// Whether ledbench chose the board, as the demo or by a guess.
    pub(super) is_stock: bool,
    pub(super) title: String,
}

impl Document {
    pub(super) fn new(file: BoardFile) -> Self {
        Self { file, is_stock: false, title: String::new() }
    }

    pub(super) fn is_unsaved(&self, board: &Board) -> bool {
        self.file.board() != board
    }

    /// The board's own name, or else that of its file.
    pub(super) fn name_for(&self, board: &Board) -> String {
        let stem = self.file.path().and_then(Path::file_stem).filter(|_| board.name.is_empty());
        stem.map_or(name_of(board).into(), |stem| stem.to_string_lossy().into())
    }

    pub(super) fn keep_title(&mut self, ctx: &Context, board: &Board) {
        let file_name = self.file.path().and_then(|path| path.file_name());
        let name = file_name.map_or(name_of(board).into(), |name| name.to_string_lossy());
        let title = format!("{}{name} – ledbench", if self.is_unsaved(board) { "*" } else { "" });
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.replace(char::is_control, " ")));
            self.title = title;
        }
    }
}

pub(super) fn name_of(board: &Board) -> &str {
    if board.name.is_empty() { "Untitled board" } else { &board.name }
}
