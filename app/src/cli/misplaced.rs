//! A file that was given to the wrong option, and the option that reads it.

use std::path::Path;

use ledbench_core::files::FileError;
use ledbench_core::internal::FileKind;

use super::Failure;

const BOARD: &str = "it is a board file: give it to --board";
pub(super) const METER: &str = "it holds a colour meter's readings: give it to `calibrate`";

/// What to say of a file that `--script` has refused with `error`.
pub(super) fn script(path: &Path, error: FileError) -> Failure {
    match kind_of(path) {
        Some(FileKind::Board) => FileError::about(path, BOARD).into(),
        Some(FileKind::Meter) => FileError::about(path, METER).into(),
        Some(FileKind::Recording) => {
            FileError::about(path, "it is a record, with no steps to run: give it to --from").into()
        }
        Some(FileKind::Commands) if !error.message.contains(" --") => Failure::Usage(format!(
            "{error}. To take the file as a record of what happened, give it to --from"
        )),
        _ => error.into(),
    }
}

/// What to say of a file that `--from` has refused with `error`.
pub(super) fn recording(path: &Path, error: FileError) -> Failure {
    match kind_of(path) {
        Some(FileKind::Board) => FileError::about(path, BOARD).into(),
        Some(FileKind::Meter) => FileError::about(path, METER).into(),
        _ => error.into(),
    }
}

/// Standard input has been used up by now.
fn kind_of(path: &Path) -> Option<FileKind> {
    (path.is_file() && path != Path::new("-")).then(|| FileKind::of(path))
}
