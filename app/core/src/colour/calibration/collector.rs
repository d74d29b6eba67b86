//! What every layout fills: the readings of one file, and an account of what was left out.

use super::fault_of;
use super::subject::Subject;
use crate::board::Xyy;
use crate::files::{FileError, LeftOut};

/// Far more than a fixture has emitters.
pub(super) const MOST_READINGS: usize = 256;

/// What a file says of the size of a reading's Y.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Scale {
    pub(super) unit: Option<&'static str>,
    /// The highest value of the spectrum that the reading came from.
    pub(super) peak: Option<f64>,
    /// Whether that spectrum may have been scaled, so that Y says nothing by itself.
    pub(super) is_relative: bool,
}

/// One measurement.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Reading {
    pub(super) file: String,
    pub(super) line: usize,
    pub(super) light: Xyy,
    pub(super) scale: Scale,
    pub(super) subject: Subject,
}

impl Reading {
    /// The file and the line, to start a note.
    pub(super) fn place(&self) -> String {
        format!("{}:{}", self.file, self.line)
    }

    pub(super) fn error(&self, why: impl Into<String>) -> FileError {
        FileError::at(&self.file, self.line, why)
    }
}

#[derive(Debug, Default)]
pub(super) struct Collector {
    file: String,
    readings: Vec<Reading>,
    notes: Vec<String>,
    left_out: LeftOut,
}

impl Collector {
    pub(super) fn new(file: &str) -> Self {
        Self { file: file.into(), ..Self::default() }
    }

    pub(super) fn error(&self, line: usize, why: impl Into<String>) -> FileError {
        FileError::at(&self.file, line, why)
    }

    /// Takes a reading, or refuses one that no light can give.
    pub(super) fn add(
        &mut self,
        line: usize,
        light: Xyy,
        scale: Scale,
        subject: Subject,
    ) -> Result<(), FileError> {
        if let Some(fault) = fault_of(light) {
            return Err(self.error(line, fault));
        }
        if self.readings.len() == MOST_READINGS {
            return Err(self.error(line, format!("a file may hold {MOST_READINGS} readings")));
        }
        self.readings.push(Reading { file: self.file.clone(), line, light, scale, subject });
        Ok(())
    }

    pub(super) fn note(&mut self, line: usize, note: &str) {
        self.notes.push(format!("{}:{line}: {note}", self.file));
    }

    /// Reports a line that was not used.
    pub(super) fn leave_out(&mut self, line: usize, why: &str) {
        self.left_out.add(line, why);
    }

    /// The readings and the notes. A file without a reading is refused.
    pub(super) fn finish(mut self) -> Result<(Vec<Reading>, Vec<String>), FileError> {
        let accounts = self.left_out.sentences().into_iter();
        if self.readings.is_empty() {
            let parts: Vec<_> =
                ["it holds no reading.".into()].into_iter().chain(accounts).collect();
            return Err(FileError::whole(&self.file, parts.join(" ").trim_end_matches('.')));
        }
        self.notes.extend(accounts.map(|account| format!("{}: {account}", self.file)));
        Ok((self.readings, self.notes))
    }
}
