//! The board that the emulator holds when the user gives none.

use crate::board::{Board, BoardFile};
use crate::files::FileError;
use crate::script::Script;

/// The demo board, with one chip of each part.
pub fn board() -> Result<BoardFile, FileError> {
    BoardFile::parse(include_str!("../../../assets/demo.toml"), "demo.toml")
}

/// The script that lights the demo board and sets it moving.
pub fn script(board: &Board) -> Result<Script, FileError> {
    Script::parse(include_str!("../../../assets/demo.script"), "demo.script", board)
}
