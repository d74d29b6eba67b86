//! The panes of the main area, and the state that each keeps.

use eframe::egui::Ui;
use serde::{Deserialize, Serialize};

use super::colour::ColourPane;
use super::connect::ConnectPane;
use super::desk::Desk;
use super::registers::RegistersPane;
use super::waveforms::WaveformsPane;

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
    Connect,
}

impl View {
    /// The views that are one pane.
    pub(super) fn panes() -> impl Iterator<Item = Self> {
        let all = <Self as clap::ValueEnum>::value_variants();
        all.iter().copied().filter(|&view| view != Self::Overview)
    }

    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Overview => "Overview",
            Self::Registers => "Registers",
            Self::Color => "Colour",
            Self::Waveforms => "Waveforms",
            Self::Connect => "Connect",
        }
    }
}

#[derive(Default)]
pub(super) struct Panes {
    registers: RegistersPane,
    colour: ColourPane,
    pub(super) waveforms: WaveformsPane,
    connect: ConnectPane,
}

impl Panes {
    pub(super) fn forget_board(&mut self) {
        (self.registers, self.waveforms) = Default::default();
    }

    pub(super) fn show(&mut self, pane: View, ui: &mut Ui, desk: &mut Desk) {
        match pane {
            View::Overview => {}
            View::Registers => self.registers.show(ui, desk),
            View::Color => self.colour.show(ui, desk),
            View::Waveforms => self.waveforms.show(ui, desk),
            View::Connect => self.connect.show(ui, desk),
        }
    }
}
