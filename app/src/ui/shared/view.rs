//! The names of the panes.

use ledbench_core::board::ScenePane;
use serde::{Deserialize, Serialize};

/// What fills the main area: every pane, or one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[allow(missing_docs, reason = "clap would print them")]
pub enum View {
    #[default]
    Overview,
    Registers,
    #[value(alias = "colour")]
    Color,
    Waveforms,
    Log,
    Doctor,
    Script,
    Scan,
    Calibrate,
    Power,
    Connect,
}

impl View {
    /// The views that are one pane.
    pub(in crate::ui) fn panes() -> impl Iterator<Item = Self> {
        let all = <Self as clap::ValueEnum>::value_variants();
        all.iter().copied().filter(|&view| view != Self::Overview)
    }

    pub(in crate::ui) fn of_scene(pane: ScenePane) -> Self {
        match pane {
            ScenePane::Registers => Self::Registers,
            ScenePane::Colour => Self::Color,
            ScenePane::Waveforms => Self::Waveforms,
            ScenePane::Log => Self::Log,
            ScenePane::Doctor => Self::Doctor,
            ScenePane::Power => Self::Power,
            _ => Self::Overview,
        }
    }

    pub(in crate::ui) fn label(self) -> &'static str {
        match self {
            Self::Overview => "Overview",
            Self::Registers => "Registers",
            Self::Color => "Colour",
            Self::Waveforms => "Waveforms",
            Self::Log => "Bus log",
            Self::Doctor => "Doctor",
            Self::Script => "Script",
            Self::Scan => "Addresses",
            Self::Calibrate => "Calibrate",
            Self::Power => "Power",
            Self::Connect => "Connect",
        }
    }
}
