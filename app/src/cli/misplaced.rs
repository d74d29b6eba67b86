//! A file that was given to the wrong option, and the option that reads it.

use std::path::Path;

use ledbench_core::files::FileError;
use ledbench_core::internal::{FileKind, Role};

use super::Failure;

const BOARD: &str = "it is a board file: give it to --board";
const RECORD: &str = "it is a record, with no steps to run: give it to --from";
pub(super) const METER: &str = "it holds a colour meter's readings: give it to `calibrate`";

/// What to say of a file that was refused with `error` in its `role`: as a script or a recording.
pub(super) fn explain(path: &Path, role: Role, error: FileError) -> Failure {
    // Standard input has been used up by now.
    let kind = (path.is_file() && path != Path::new("-")).then(|| FileKind::of(path));
    match (kind, role) {
        (Some(FileKind::Board), _) => FileError::about(path, BOARD).into(),
        (Some(FileKind::Meter), _) => FileError::about(path, METER).into(),
        (Some(FileKind::Recording), Role::Script) => FileError::about(path, RECORD).into(),
        (Some(FileKind::Commands), Role::Script) if !error.message.contains(" --") => {
            let advice = "To take the file as a record of what happened, give it to --from";
            Failure::Usage(format!("{error}. {advice}"))
        }
        _ => error.into(),
    }
}
