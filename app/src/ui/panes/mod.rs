//! The panes and bars, and the state that each keeps. None of them imports another.

pub(super) mod board_list;
mod calibrate;
mod colour;
mod connect;
mod doctor;
pub(super) mod live_board;
mod log;
mod power;
mod registers;
mod scan;
mod script;
pub(super) mod status_bar;
pub(super) mod top_bar;
mod waveforms;

use calibrate::CalibratePane;
use colour::ColourPane;
use connect::ConnectPane;
use eframe::egui::Ui;
use log::LogPane;
use registers::RegistersPane;
use script::ScriptPane;
use waveforms::WaveformsPane;

use super::context::PaneContext;
use super::shared::View;

#[derive(Default)]
pub(super) struct Panes {
    pub(super) registers: RegistersPane,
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

    pub(super) fn show(&mut self, pane: View, ui: &mut Ui, cx: &mut PaneContext) {
        // Text that is typed for one chip or fixture must not go to the next.
        let subject = match pane {
            View::Registers => cx.selection.chip.map(|chip| chip.0),
            View::Color | View::Calibrate => cx.selection.fixture.map(|fixture| fixture.0),
            _ => None,
        };
        ui.push_id(subject, |ui| match pane {
            View::Overview => {}
            View::Registers => self.registers.show(ui, cx),
            View::Color => self.colour.show(ui, cx),
            View::Waveforms => self.waveforms.show(ui, cx),
            View::Log => self.log.show(ui, cx),
            View::Doctor => doctor::show(ui, cx),
            View::Script => self.script.show(ui, cx),
            View::Scan => scan::show(ui, cx),
            View::Calibrate => self.calibrate.show(ui, cx),
            View::Power => power::show(ui, cx),
            View::Connect => self.connect.show(ui, cx),
        });
    }
}
