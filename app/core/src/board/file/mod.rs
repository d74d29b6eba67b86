//! Board files: TOML that people also edit by hand.

mod merge;
mod pasted;
mod read;
mod section;
mod write;

use std::path::{Path, PathBuf};

use super::{Board, State};
use crate::files::{self, FileError, display_name, read_text, with_line_ends_of};
use crate::platform::{self, FileId, IfExists};

/// The newest format that this release reads. It writes the oldest that can hold the board.
const NEWEST_FORMAT: u32 = 2;
const LIMIT_MIB: u64 = 4;

/// The text that a board came from, kept so that saving leaves the user's comments in place.
#[derive(Debug, Clone, Default)]
pub struct BoardFile {
    path: Option<PathBuf>,
    text: String,
    board: Board,
    state: State,
    /// Whether a save may replace no file but its own.
    spares_other_files: bool,
}

impl BoardFile {
    /// Reads the file at `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let file = Self::parse(&read_text(path, LIMIT_MIB)?, &display_name(path))?;
        Ok(Self { path: platform::is_file(path).then(|| path.to_owned()), ..file })
    }

    /// Whether the file at `path` is meant as a board file, sound or not.
    pub fn is_in(path: &Path) -> bool {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
            || platform::is_file(path)
                && read_text(path, LIMIT_MIB).is_ok_and(|text| Self::is_text(&text))
    }

    /// Whether `text` is meant as a board file, sound or not.
    pub(crate) fn is_text(text: &str) -> bool {
        text.to_lowercase().contains("[[chip")
    }

    /// Reads text that has no file. Errors call it `name`.
    pub fn parse(text: &str, name: &str) -> Result<Self, FileError> {
        let text = pasted::as_toml(text);
        let (board, state) = read::file(&text, name)?;
        Ok(Self { text, board, state, ..Self::default() })
    }

    /// A board that has never been saved.
    pub fn unsaved(board: Board) -> Self {
        Self { board, ..Self::default() }
    }

    /// The board as it was last opened or saved.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The registers and colours that were saved with it.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Where it was last opened or saved.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// This file's text, changed no more than it takes to describe `board`. The saved state stays.
    pub fn text_for(&self, board: &Board) -> String {
        self.text_saying(board, &self.state.moved_to(board, &self.board))
    }

    fn text_saying(&self, board: &Board, state: &State) -> String {
        let mut document = self.text.parse::<toml_edit::DocumentMut>().unwrap_or_default();
        merge::update(document.as_table_mut(), write::file(board, state));
        if !read::file(&document.to_string(), "").is_ok_and(|(read, _)| read == *board) {
            merge::forget_positions(document.as_table_mut());
        }
        document.to_string()
    }

    /// Saves `board` at `path`, with the state that this file has. On failure, whatever was there
    /// is left whole.
    ///
    /// It refuses a board that would not open again, and to undo what another program has changed
    /// in this file meanwhile. The file at `path` keeps its line ends.
    pub fn save(&mut self, board: &Board, path: &Path) -> Result<(), FileError> {
        self.write(board, &self.state.moved_to(board, &self.board), path)
    }

    /// Like [`BoardFile::save`], with `state` in place of the saved one.
    pub fn save_with_state(
        &mut self,
        board: &Board,
        state: &State,
        path: &Path,
    ) -> Result<(), FileError> {
        self.write(board, state.to_save(board), path)
    }

    fn write(&mut self, board: &Board, state: &State, path: &Path) -> Result<(), FileError> {
        // Without it, two saves could both find the file unchanged.
        let _lock = files::lock_for_saving(path)?;
        let is_own = self.is_at(path);
        if is_own {
            let is_unchanged = |now: &Self| now.board == self.board && now.state == self.state;
            let changed = "another program has changed it: save under a new name, or open it again";
            let now = Self::open(path).ok().filter(is_unchanged);
            self.text = now.ok_or_else(|| FileError::about(path, changed))?.text;
        }
        let text = self.text_saying(board, state);
        let (_, state) = read::file(&text, "")
            .map_err(|error| FileError::about(path, format!("not saved: {}", error.message)))?;
        let is_new = !is_own && self.spares_other_files;
        let if_exists = if is_new { IfExists::Refuse } else { IfExists::Replace };
        let contents = with_line_ends_of(path, &text);
        files::write_file(path, if_exists, |out| out.write_all(contents.as_bytes()))?;
        (self.path, self.text) = (Some(path.to_owned()), text);
        (self.board, self.state) = (board.clone(), state);
        Ok(())
    }

    /// Whether `path` leads to this one's file, and that is still there.
    fn is_at(&self, path: &Path) -> bool {
        let file = self.path().filter(|own| platform::is_file(own)).and_then(FileId::of);
        file.is_some() && file == FileId::of(path)
    }
}

#[doc(hidden)]
impl BoardFile {
    /// Makes a save fail where it would replace any file but this one's own, however late that
    /// file appears.
    pub fn sparing_other_files(self) -> Self {
        Self { spares_other_files: true, ..self }
    }

    /// The oldest format that holds its board and state.
    pub fn format(&self) -> u32 {
        write::format(&self.board, &self.state)
    }

    /// Like [`BoardFile::text_for`], with `state` in place of the saved one.
    pub fn text_with_state(&self, board: &Board, state: &State) -> String {
        self.text_saying(board, state.to_save(board))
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
