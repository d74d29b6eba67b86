//! Board files: TOML that people also edit by hand.

mod merge;
mod pasted;
mod read;
mod section;
mod write;

use std::path::{Path, PathBuf};

use super::Board;
use crate::files::{FileError, display_name, read_text, write_atomically};

/// The newest format that this release reads, and the one that it writes.
const FORMAT: u32 = 1;
const LIMIT_MIB: u64 = 4;

/// The text that a board came from, kept so that saving leaves the user's comments in place.
#[derive(Debug, Clone, Default)]
pub struct BoardFile {
    path: Option<PathBuf>,
    text: String,
    board: Board,
}

impl BoardFile {
    /// Reads the file at `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let file = Self::parse(&read_text(path, LIMIT_MIB)?, &display_name(path))?;
        Ok(Self { path: path.is_file().then(|| path.to_owned()), ..file })
    }

    /// Whether the file at `path` is meant as a board file, sound or not.
    pub fn is_in(path: &Path) -> bool {
        let has_chips = |text: String| text.to_lowercase().contains("[[chip");
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
            || path.is_file() && read_text(path, LIMIT_MIB).is_ok_and(has_chips)
    }

    /// Reads text that has no file. Errors call it `name`.
    pub fn parse(text: &str, name: &str) -> Result<Self, FileError> {
        let text = pasted::as_toml(text);
        Ok(Self { path: None, board: read::board(&text, name)?, text })
    }

    /// A board that has never been saved.
    pub fn unsaved(board: Board) -> Self {
        Self { board, ..Self::default() }
    }

    /// The board as it was last opened or saved.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// Where it was last opened or saved.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// This file's text, changed no more than it takes to describe `board`.
    pub fn text_for(&self, board: &Board) -> String {
        let mut document = self.text.parse::<toml_edit::DocumentMut>().unwrap_or_default();
        merge::update(document.as_table_mut(), write::board(board));
        if read::board(&document.to_string(), "").as_ref() != Ok(board) {
            merge::forget_positions(document.as_table_mut());
        }
        document.to_string()
    }

    /// Saves `board` at `path`. On failure, whatever was there is left whole.
    ///
    /// It refuses a board that would not open again, and to undo what another program has changed
    /// in this file meanwhile.
    pub fn save(&mut self, board: &Board, path: &Path) -> Result<(), FileError> {
        if self.path() == Some(path) && path.is_file() {
            let unchanged = Self::open(path).ok().filter(|now| now.board == self.board);
            let changed = "another program has changed it: save under a new name, or open it again";
            self.text = unchanged.ok_or_else(|| FileError::about(path, changed))?.text;
        }
        let text = self.text_for(board);
        read::board(&text, "")
            .map_err(|error| FileError::about(path, format!("not saved: {}", error.message)))?;
        write_atomically(path, |out| out.write_all(text.as_bytes()))?;
        *self = Self { path: Some(path.to_owned()), text, board: board.clone() };
        Ok(())
    }
}

/// Whether two keys or words are the same but for case, separators, a plural or `colour`.
fn same_word(a: &str, b: &str) -> bool {
    let stem = |word: &str| {
        let word = word.to_lowercase().replace(['-', '_', ' '], "").replace("colour", "color");
        word.strip_suffix('s').unwrap_or(&word).to_owned()
    };
    a == b || stem(a) == stem(b)
}
