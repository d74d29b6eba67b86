//! Where a recording comes from and how it is read, so that it can be read again another way.

use std::path::PathBuf;
use std::sync::Arc;

use ledbench_core::capture::ReadOptions;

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

impl From<CaptureInput> for CaptureSource {
    fn from(input: CaptureInput) -> Self {
        Self { input, options: ReadOptions::default() }
    }
}
