//! Starting and stopping the virtual adapter.

use eframe::egui::Ui;
use ledbench_backends::Protocol;
use lucide_icons::Icon;

use crate::ui::context::PaneContext;
use crate::ui::shared::Intent;
use crate::ui::widgets::form::{caution, row};
use crate::ui::widgets::{choose, heading, icon_button, mono, paragraph, weak};

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext, protocol: &mut Protocol) {
    heading(ui, "Serve this board");
    let help =
        "Your own scripts open a virtual serial port, and drive these chips while you watch.";
    paragraph(ui, weak(help));
    let Some(server) = cx.connection.server() else {
        ui.horizontal(|ui| {
            let choices = Protocol::ALL.iter().map(|&protocol| (protocol, protocol.id()));
            choose(ui, "Protocol", protocol, choices);
            cx.on_click(ui.button("Serve"), Intent::Serve(Some(*protocol)));
        });
        return;
    };
    row(ui, server.protocol().id(), |ui| {
        ui.label(mono(server.path()).strong());
        if icon_button(ui, Icon::Copy, "Copy the path").clicked() {
            ui.ctx().copy_text(server.path().into());
        }
        cx.on_click(ui.button("Stop serving"), Intent::Serve(None));
    });
    caution(ui, server.warning().unwrap_or_default());
}
