//! What the user leaves the present board for.

use std::path::PathBuf;

use ledbench_backends::Spec;
use ledbench_core::board::BoardFile;
use ledbench_core::internal::demo::Example;

use super::NamedRecording;

/// What takes the place of the present board, or of its registers.
#[derive(Debug, Clone)]
pub(in crate::ui) enum Destination {
    Empty,
    Example(Example),
    File(PathBuf),
    /// A board that has no file, such as that of a link.
    Text(Box<BoardFile>),
    /// The unsaved work that is on offer.
    Recovered,
    Recording(NamedRecording),
    /// An empty board, on this adapter.
    Adapter(Spec),
    /// The program ends.
    Quit,
}
