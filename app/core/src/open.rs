//! What a file that the user hands over is, for the commands and the window alike.

use std::path::Path;

use crate::board::BoardFile;
use crate::capture::Recording;

/// What a file is meant as, whether or not it is sound.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// A board file.
    Board,
    /// A capture or a register dump.
    Recording,
    /// A script, or anything else that is neither of the others.
    Script,
}

impl FileKind {
    /// The kind of the file at `path`. It uses up nothing of a pipe or of standard input.
    pub fn of(path: &Path) -> Self {
        if Recording::is_in(path) {
            Self::Recording
        } else if BoardFile::is_in(path) {
            Self::Board
        } else {
            Self::Script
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
            ("lines.vcd", "w2@0x62 0x00 0x01", FileKind::Script),
        ] {
            let path = folder.path().join(name);
            std::fs::write(&path, text).unwrap();
            assert_eq!(FileKind::of(&path), kind, "{name}");
        }
    }
}
