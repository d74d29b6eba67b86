//! A file from a colour meter, in any layout.

use std::path::Path;

use super::cells::Text;
use super::collector::{Collector, Reading};
use super::layouts;
use crate::files::{FileError, display_name, read_text};

const LIMIT_MIB: u64 = 1;
/// Enough for a spectrometer's pixels to reach the visible range.
const HEAD_BYTES: usize = 32 << 10;

/// The readings in one file, before they are given to emitters.
#[derive(Debug, Clone, PartialEq)]
pub struct MeterFile {
    pub(super) readings: Vec<Reading>,
    /// What was left out, and why.
    pub(super) notes: Vec<String>,
}

impl MeterFile {
    /// Reads the file at `path`.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::open_as(path, &display_name(path))
    }

    /// Reads the file at `path`, which notes and errors about its lines call `name`.
    pub fn open_as(path: &Path, name: &str) -> Result<Self, FileError> {
        Self::parse(&read_text(path, LIMIT_MIB)?, name)
    }

    /// Reads a text that errors and notes call `name`.
    pub fn parse(text: &str, name: &str) -> Result<Self, FileError> {
        let mut collector = Collector::new(name);
        layouts::read(&Text::new(text), &mut collector)?;
        collector.finish().map(|(readings, notes)| Self { readings, notes })
    }

    /// Whether the head of `text` is that of a meter's file, sound or not.
    pub(crate) fn recognises(text: &str) -> bool {
        layouts::reader_for(&Text::new(&text[..text.floor_char_boundary(HEAD_BYTES)])).is_some()
    }
}
