//! The kinds of file that a table can be written as.

use std::str::FromStr;

use crate::text::{excerpt, worded};

worded! {
    /// A kind of file.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, derive_more::Display)]
    #[display("{}", self.word())]
    pub enum TableFormat {
        /// A C99 array.
        #[default]
        C = "c",
        /// A Rust array.
        Rust = "rust",
        /// Comma-separated values.
        Csv = "csv",
    }
    const ALL;
}

impl TableFormat {
    /// Its name in the window.
    pub fn label(self) -> &'static str {
        match self {
            Self::C => "C",
            Self::Rust => "Rust",
            Self::Csv => "CSV",
        }
    }

    /// The usual end of its files' names, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::C => "h",
            Self::Rust => "rs",
            Self::Csv => "csv",
        }
    }
}

impl FromStr for TableFormat {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let known = Self::ALL.iter().copied().find(|f| f.word().eq_ignore_ascii_case(text.trim()));
        known.ok_or_else(|| format!("unknown format `{}`: use c, rust or csv", excerpt(text)))
    }
}
