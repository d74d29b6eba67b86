//! What the user leaves the present board for.

use std::path::PathBuf;
use std::sync::Arc;

use ledbench_backends::Spec;
use ledbench_core::board::BoardFile;
use ledbench_core::capture::Recording;
use ledbench_core::demo::Example;

use super::CaptureSource;

/// A capture or a dump, and what the user knows it as.
#[derive(Debug, Clone)]
pub(in crate::ui) struct NamedRecording {
    pub(in crate::ui) name: String,
    pub(in crate::ui) recording: Arc<Recording>,
    /// `None` for standard input, which cannot be read again.
    pub(in crate::ui) source: Option<Box<CaptureSource>>,
}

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
    /// The moment after this transfer of the recording on show.
    Moment(usize),
    /// An empty board, on this adapter.
    Adapter(Spec),
    /// The program ends.
    Quit,
}
