//! Whatever file or text the user gives the window, taken as what it is.

use std::path::{Path, PathBuf};

use ledbench_core::board::BoardFile;
use ledbench_core::files::{FileError, read_text};
use ledbench_core::internal::calibration::MeterFile;
use ledbench_core::internal::{FileKind, Guard, Role};

use crate::ui::shared::{CaptureInput, Destination, PASTED, file_name};

/// The editor lays out all of its text. The command line takes far longer scripts.
const LARGEST_SCRIPT_MIB: u64 = 1;

pub(super) enum Given {
    Board(Destination),
    ScriptFile(String),
    Lines(String),
    Readings(Vec<MeterFile>),
    Recording(CaptureInput),
}

/// Real chips cannot be given a recording, but they can be sent its commands.
fn is_replayed(kind: &FileKind, is_emulated: bool) -> bool {
    *kind == FileKind::Recording || *kind == FileKind::Commands && is_emulated
}

impl Given {
    /// `guard` learns of the file, so that nothing is saved over it.
    pub(super) fn file(
        path: &Path,
        is_emulated: bool,
        guard: &mut Guard,
    ) -> Result<Self, FileError> {
        let (given, role) = match FileKind::of(path) {
            FileKind::Foreign(error) => return Err(error),
            FileKind::Meter => return meter_files(&[path.into()], guard).map(Self::Readings),
            FileKind::Board => {
                return BoardFile::open(path).map(|_| Self::Board(Destination::File(path.into())));
            }
            kind if is_replayed(&kind, is_emulated) => {
                (Self::Recording(CaptureInput::File(path.into())), Role::Recording)
            }
            _ => (Self::ScriptFile(read_text(path, LARGEST_SCRIPT_MIB)?), Role::Script),
        };
        guard.protect(role, path);
        Ok(given)
    }

    pub(super) fn text(text: String, is_emulated: bool) -> Result<Self, FileError> {
        Ok(match FileKind::of_text(&text, PASTED) {
            FileKind::Foreign(error) => return Err(error),
            FileKind::Meter => Self::Readings(vec![MeterFile::parse(&text, "the pasted text")?]),
            FileKind::Board => {
                Self::Board(Destination::Text(BoardFile::parse(&text, PASTED)?.into()))
            }
            kind if is_replayed(&kind, is_emulated) => {
                Self::Recording(CaptureInput::Pasted(text.into()))
            }
            _ => Self::Lines(text),
        })
    }
}

pub(super) fn meter_files(
    paths: &[PathBuf],
    guard: &mut Guard,
) -> Result<Vec<MeterFile>, FileError> {
    // Notes stand in a narrow pane, so they name the file without its folder.
    let open = |path: &PathBuf| {
        MeterFile::open_as(path, &file_name(path)).inspect(|_| guard.protect(Role::Meter, path))
    };
    paths.iter().map(open).collect()
}
