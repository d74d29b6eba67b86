//! Where a recording comes from and how it is read, so that it can be read again another way.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ledbench_core::capture::{ReadOptions, Recording};
use ledbench_core::examine::Progress;
use ledbench_core::files::{FileError, display_name};

pub(in crate::ui) const PASTED: &str = "Pasted text";

/// A capture or a dump, and what the user knows it as.
#[derive(Debug, Clone)]
pub(in crate::ui) struct NamedRecording {
    pub(in crate::ui) name: String,
    pub(in crate::ui) recording: Arc<Recording>,
    /// `None` for standard input, which cannot be read again.
    pub(in crate::ui) source: Option<Box<CaptureSource>>,
}

#[derive(Debug, Clone)]
pub(in crate::ui) struct CaptureSource {
    pub(in crate::ui) input: CaptureInput,
    pub(in crate::ui) options: ReadOptions,
}

#[derive(Debug, Clone)]
pub(in crate::ui) enum CaptureInput {
    File(PathBuf),
    Pasted(Arc<str>),
}

impl CaptureSource {
    pub(in crate::ui) fn read(self, progress: &Progress) -> Result<NamedRecording, FileError> {
        let (name, recording) = match &self.input {
            CaptureInput::File(path) => {
                let report = &mut |share| progress.report(share);
                (file_name(path), Recording::open_with(path, &self.options, report)?)
            }
            CaptureInput::Pasted(text) => {
                (PASTED.into(), Recording::parse_with(text, PASTED, &self.options)?)
            }
        };
        Ok(NamedRecording { name, recording: Arc::new(recording), source: Some(Box::new(self)) })
    }
}

pub(in crate::ui) fn file_name(path: &Path) -> String {
    display_name(path.file_name().map_or(path, Path::new))
}
