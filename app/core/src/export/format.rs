//! The kinds of file that a set-up can be written as.

use std::str::FromStr;

use crate::text::excerpt;

/// A kind of source file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, derive_more::Display)]
#[non_exhaustive]
#[display("{}", self.id())]
pub enum Format {
    /// C99, around one write function that the user supplies.
    #[default]
    C,
    /// Rust, for `embedded-hal` 1.0.
    Rust,
    /// Python, for smbus2 and for MicroPython.
    Python,
    /// A shell script of `i2cset` commands.
    I2cset,
    /// A ledbench script.
    Script,
    /// A devicetree overlay for Linux's LED drivers.
    Dts,
}

/// A word that is no format's id.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("unknown format `{}`: use one of {}", excerpt(.0), ids())]
pub struct UnknownFormat(String);

fn ids() -> String {
    Format::ALL.iter().map(|format| format.id()).collect::<Vec<_>>().join(", ")
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::C, Self::Rust, Self::Python, Self::I2cset, Self::Script, Self::Dts];

    /// Its name on the command line.
    pub fn id(self) -> &'static str {
        self.names().0
    }

    /// Its name in the window.
    pub fn label(self) -> &'static str {
        self.names().1
    }

    /// How its files' names end, without the dot.
    pub fn extension(self) -> &'static str {
        self.names().2
    }

    /// Its id, its label and its extension.
    fn names(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::C => ("c", "C", "c"),
            Self::Rust => ("rust", "Rust", "rs"),
            Self::Python => ("python", "Python", "py"),
            Self::I2cset => ("i2cset", "i2cset", "sh"),
            Self::Script => ("script", "Script", "script"),
            Self::Dts => ("dts", "Devicetree", "dts"),
        }
    }
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(word: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().find(|format| format.id().eq_ignore_ascii_case(word));
        found.copied().ok_or_else(|| UnknownFormat(word.into()))
    }
}
