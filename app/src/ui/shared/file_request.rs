//! What a path is wanted for.

use std::sync::Arc;

use ledbench_core::board::FixtureId;
use ledbench_core::internal::Dump;

use super::Destination;

#[derive(Debug, Clone)]
pub(in crate::ui) enum FileRequest {
    Open,
    ImportCalibration(FixtureId),
    SaveBoard { then: Option<Destination> },
    SaveScript { text: Arc<str>, then_closes: bool },
    SaveWaveforms(Arc<Dump>),
    SaveBytes { kind: &'static str, extension: &'static str, bytes: Arc<[u8]> },
}

impl FileRequest {
    pub(in crate::ui) fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a board, a script, a capture or a transcript",
            Self::ImportCalibration(_) => "Import a meter's export, a spectrum or a table",
            Self::SaveBytes { .. } => "Save as",
            Self::SaveBoard { .. } => "Save the board",
            Self::SaveScript { .. } => "Save the script",
            Self::SaveWaveforms(_) => "Save the simulated waveforms in view",
        }
    }

    /// The name of the kind of file, and its extension.
    pub(in crate::ui) fn kind(&self) -> (&'static str, &'static str) {
        match self {
            Self::SaveBytes { kind, extension, .. } => (kind, extension),
            Self::Open | Self::SaveBoard { .. } => ("board", "toml"),
            Self::SaveScript { .. } => ("script", "txt"),
            Self::ImportCalibration(_) => ("calibration", "csv"),
            Self::SaveWaveforms(_) => ("waveforms", "vcd"),
        }
    }

    pub(in crate::ui) fn saves(&self) -> bool {
        !matches!(self, Self::Open | Self::ImportCalibration(_))
    }
}
