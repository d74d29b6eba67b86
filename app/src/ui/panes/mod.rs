//! The panes of the main area, and the state that each keeps.

use eframe::egui::Ui;
use serde::{Deserialize, Serialize};

use super::calibrate::CalibratePane;
use super::colour::ColourPane;
use super::connect::ConnectPane;
use super::desk::Desk;
use super::log::LogPane;
use super::registers::RegistersPane;
use super::script::ScriptPane;
use super::waveforms::WaveformsPane;
use super::{doctor, power, scan};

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

#[derive(Default)]
pub(super) struct Panes {
    registers: RegistersPane,
    colour: ColourPane,
    pub(super) waveforms: WaveformsPane,
    pub(super) calibrate: CalibratePane,
    log: LogPane,
    pub(super) script: ScriptPane,
    connect: ConnectPane,
}

impl Panes {
    pub(super) fn forget_board(&mut self) {
        self.forget_chips();
        self.calibrate = CalibratePane::default();
    }

    /// Forgets what was seen of the chips, when others take their place.
    pub(super) fn forget_chips(&mut self) {
        (self.registers, self.waveforms) = Default::default();
    }

    pub(super) fn show(&mut self, pane: View, ui: &mut Ui, desk: &mut Desk) {
        // Text that is typed for one chip or fixture must not go to the next.
        let subject = match pane {
            View::Registers => desk.selection.chip.map(|chip| chip.0),
            View::Color | View::Calibrate => desk.selection.fixture.map(|fixture| fixture.0),
            _ => None,
        };
        ui.push_id(subject, |ui| match pane {
            View::Overview => {}
            View::Registers => self.registers.show(ui, desk),
            View::Color => self.colour.show(ui, desk),
            View::Waveforms => self.waveforms.show(ui, desk),
            View::Log => self.log.show(ui, desk),
            View::Doctor => doctor::show(ui, desk),
            View::Script => self.script.show(ui, desk),
            View::Scan => scan::show(ui, desk),
            View::Calibrate => self.calibrate.show(ui, desk),
            View::Power => power::show(ui, desk),
            View::Connect => self.connect.show(ui, desk),
        });
    }
}
