//! Starting the window, on a desktop or in a page.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

use std::path::PathBuf;
use std::sync::Arc;

#[cfg(not(target_family = "wasm"))]
pub(crate) use desktop::open;
use ledbench_backends::{Protocol, Spec};
use ledbench_core::capture::{ReadOptions, Recording};
use ledbench_core::internal::Guard;
use ledbench_core::internal::demo::Example;
use ledbench_core::internal::platform::is_file;

use crate::ui::shared::{CaptureInput, CaptureSource, NamedRecording, View, file_name};
use crate::ui::theme::Shade;

/// How the window starts. What is `None` is as the user last left it.
#[derive(Debug, Default)]
pub struct Launch {
    /// What fills the main area.
    pub view: Option<View>,
    /// Its width and height in points.
    pub size: Option<[u16; 2]>,
    /// Its theme.
    pub shade: Option<Shade>,
    /// Where to save a picture of it, after which it closes.
    pub screenshot: Option<PathBuf>,
    /// The files that the command line has read.
    pub guard: Guard,
    /// What the bench's backend was opened from.
    pub spec: Spec,
    /// Whether ledbench chose the board, so that a capture may replace it.
    pub is_stock: bool,
    /// The scene that the board is in.
    pub scene: Option<usize>,
    /// The adapter to offer the virtual board as.
    pub serve: Option<Protocol>,
    /// The shell command to run on the virtual board.
    pub program: Option<String>,
    /// The example that the user asked for.
    pub example: Option<Example>,
    /// The file that the bench's recording came from.
    pub recording: Option<PathBuf>,
    /// How that file was read.
    pub read_options: ReadOptions,
    /// Whether the program was started bare, so that it returns to the last board.
    pub has_no_arguments: bool,
    /// Where unsaved work and the last board are kept. With `None`, they are not.
    pub folder: Option<PathBuf>,
}

impl Launch {
    /// The bench's `recording`, as the command line has named it.
    pub(super) fn name(&self, recording: Arc<Recording>) -> NamedRecording {
        let name = self.recording.as_deref().map_or_else(|| "Recording".into(), file_name);
        let input = self.recording.clone().filter(|path| is_file(path)).map(CaptureInput::File);
        let source = |input| CaptureSource { input, options: self.read_options.clone() }.into();
        NamedRecording { name, recording, source: input.map(source) }
    }
}
