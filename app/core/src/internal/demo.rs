//! The boards that come with ledbench. Each one's first scene lights it.

use crate::board::{Board, BoardFile};
use crate::files::FileError;
use crate::script::Script;

/// A board to try things on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Example {
    /// Its name on the command line.
    pub id: &'static str,
    /// Its name in a menu.
    pub title: &'static str,
    text: &'static str,
}

impl Example {
    /// The board that the emulator holds when the user gives none. It has five different parts.
    pub const DEMO: Self =
        Self::new("demo", "Five-chip demo", include_str!("../../../../assets/demo.toml"));

    /// Every example.
    pub const ALL: &[Self] = &[
        Self::DEMO,
        Self::new(
            "grove",
            "Grove RGB LCD backlight",
            include_str!("../../../../assets/grove.toml"),
        ),
        Self::new(
            "lamp",
            "RGBW lamp behind N-type drivers",
            include_str!("../../../../assets/lamp.toml"),
        ),
        Self::new("wall", "Wall of PCA9622s", include_str!("../../../../assets/wall.toml")),
        Self::new(
            "slots",
            "Four slots behind a multiplexer",
            include_str!("../../../../assets/slots.toml"),
        ),
    ];

    const fn new(id: &'static str, title: &'static str, text: &'static str) -> Self {
        Self { id, title, text }
    }

    /// The example with this id, in any letter case.
    pub fn named(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|example| example.id.eq_ignore_ascii_case(id))
    }

    /// Its board.
    pub fn open(&self) -> Result<BoardFile, FileError> {
        BoardFile::parse(self.text, &format!("{}.toml", self.id))
    }
}

/// The script of the first scene of an example's `board`.
pub fn opening_script(board: &Board) -> Result<Script, FileError> {
    Script::parse(board.scenes.first().map_or("", |scene| &scene.script), "the first scene", board)
}
