//! The board file behind the window, and whether the user's work has moved on from it.

use std::path::Path;

use eframe::egui::{Context, ViewportCommand};
use ledbench_core::bench::{Bench, EditId};
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::demo::Example;

use crate::ui::shared::board_title;

#[derive(Debug)]
pub(super) struct Document {
    pub(super) file: BoardFile,
    /// Whether ledbench chose the board, as an example or by a guess.
    pub(super) is_stock: bool,
    /// The last edit of a register or a colour that needs no saving. Recovered work has none.
    pub(super) saved_edit: Option<EditId>,
    title: String,
}

impl Document {
    /// `file`, as it has just been opened.
    pub(super) fn new(file: BoardFile) -> Self {
        Self { file, is_stock: false, saved_edit: Some(EditId::default()), title: String::new() }
    }

    pub(super) fn is_unsaved(&self, bench: &Bench) -> bool {
        self.has_unsaved_values(bench) || self.file.board() != bench.board_to_be()
    }

    /// Whether registers or colours have been edited.
    pub(super) fn has_unsaved_values(&self, bench: &Bench) -> bool {
        self.saved_edit != Some(bench.last_edit())
    }

    /// Whether it is the demo board, which the user may not have chosen.
    pub(super) fn is_demo(&self) -> bool {
        let is_like_demo = |demo: BoardFile| demo.board().chips == self.file.board().chips;
        self.is_stock && self.file.path().is_none() && Example::DEMO.open().is_ok_and(is_like_demo)
    }

    /// The board's own name, or else that of its file.
    pub(super) fn name_for(&self, board: &Board) -> String {
        let stem = self.file.path().and_then(Path::file_stem).filter(|_| board.name.is_empty());
        stem.map_or(board_title(board).into(), |stem| stem.to_string_lossy().into())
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
