//! What a file or a text that the user hands over is, for the commands and the window alike.

use std::path::Path;

use crate::board::BoardFile;
use crate::capture::{Look, is_capture, look_at, peek};
use crate::colour::calibration::MeterFile;
use crate::files::{FileError, decode, display_name};

/// What a file is meant as, whether or not it is sound.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FileKind {
    /// A board file.
    Board,
    /// A capture, a dump, a scan, a register list or a kernel's trace.
    Recording,
    /// A shell's I²C commands. They are a record of what happened, but can also be run.
    Commands,
    /// A colour meter's readings.
    Meter,
    /// Something that is known but of no use here, with what to bring instead.
    Foreign(FileError),
    /// A script, or anything that is none of the others.
    Script,
}

impl FileKind {
    /// The kind of the file at `path`. It uses up nothing of a pipe or of standard input.
    pub fn of(path: &Path) -> Self {
        match Self::of_head(&peek(path).unwrap_or_default(), &display_name(path)) {
            kind @ (Self::Recording | Self::Meter) => kind,
            _ if BoardFile::is_in(path) => Self::Board,
            kind => kind,
        }
    }

    /// The kind of a text that was pasted. Errors call it `name`.
    pub fn of_text(text: &str, name: &str) -> Self {
        const HEAD_BYTES: usize = 1 << 16;
        Self::of_head(&text.as_bytes()[..text.len().min(HEAD_BYTES)], name)
    }

    fn of_head(head: &[u8], name: &str) -> Self {
        let text = decode(head).unwrap_or_default();
        if MeterFile::recognises(&text) {
            return Self::Meter;
        } else if is_capture(head) {
            return Self::Recording;
        } else if BoardFile::is_text(&text) {
            return Self::Board;
        }
        match look_at(head, name) {
            Look::Record => Self::Recording,
            Look::Commands => Self::Commands,
            Look::Foreign(error) => Self::Foreign(error),
            Look::Other => Self::Script,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_tells_the_kind_and_only_a_board_is_also_known_by_its_name() {
        let folder = tempfile::tempdir().unwrap();
        for (name, text, kind) in [
            (
                "dump.toml",
                "00: 11 05 00 00 00 00 ff 00 00 e2 e4 e8 e0 XX XX XX",
                FileKind::Recording,
            ),
            ("board.txt", "[[chip]]\npart = \"pca9633\"", FileKind::Board),
            ("broken.TOML", "name = ", FileKind::Board),
            ("notes.txt", "$ i2cset -y 1 0x62 0 1\nError: Write failed", FileKind::Commands),
            ("setup.sh", "#!/bin/sh\ni2cset -y 1 0x62 0 1", FileKind::Script),
            ("steps.txt", "i2cset -y 1 0x62 0 1\nset U1.PWM0 1", FileKind::Script),
            ("lines.vcd", "w2@0x62 0x00 0x01", FileKind::Script),
        ] {
            let path = folder.path().join(name);
            std::fs::write(&path, text).unwrap();
            assert_eq!(FileKind::of(&path), kind, "{name}");
        }
    }
}
