//! Reading text as people save it, and writing files so that a failure loses nothing.

mod atomic;
pub(crate) mod guard;
mod left_out;
pub(crate) mod line_ends;
mod lines;
mod pasted;
mod text;

use std::fmt;
use std::path::Path;

pub use atomic::write_atomically;
pub(crate) use atomic::{lock_for_saving, write_file};
pub(crate) use left_out::LeftOut;
pub(crate) use line_ends::with_line_ends_of;
pub(crate) use lines::{Line, Lines};
pub(crate) use pasted::{plain_char, plain_line};
pub(crate) use text::{decode, is_standard_input};
pub use text::{display_name, read_text};

/// A file that cannot be used, with where and why.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct FileError {
    /// The file's name, as the user gave it.
    pub file: String,
    /// The line, counted from 1, if one is to blame.
    pub line: Option<usize>,
    /// What is wrong, and what would be right.
    pub message: String,
}

impl FileError {
    /// An error about the whole of the file at `path`.
    pub fn about(path: &Path, message: impl Into<String>) -> Self {
        Self::whole(&display_name(path), message)
    }

    /// An error about the whole of `file`.
    pub(crate) fn whole(file: &str, message: impl Into<String>) -> Self {
        Self { file: file.into(), line: None, message: message.into() }
    }

    /// An error about a line of `file`.
    pub fn at(file: &str, line: usize, message: impl Into<String>) -> Self {
        Self { file: file.into(), line: Some(line), message: message.into() }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.message),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

/// `text` for a CSV cell, such that no spreadsheet takes it for a formula.
pub(crate) fn csv_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    // Much of Europe opens CSV with the semicolon as separator.
    let text = ["=", "+", "-", "@"].iter().fold(text.to_owned(), |text, mark| {
        text.replace(&format!(";{mark}"), &format!(";'{mark}"))
    });
    format!("{}{text}", if is_formula { "'" } else { "" })
}
