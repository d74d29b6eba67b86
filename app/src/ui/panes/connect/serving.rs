//! Starting and stopping the virtual adapter.

use eframe::egui::{RichText, Ui};
use ledbench_backends::Protocol;
use lucide_icons::Icon;

use crate::ui::context::PaneContext;
use crate::ui::shared::Intent;
use crate::ui::theme::Theme;
use crate::ui::widgets::form::row;
use crate::ui::widgets::{heading, icon_button, mono, paragraph, segmented, weak};

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext, protocol: &mut Protocol) {
    heading(ui, "Serve this board");
    let help =
        "Your own scripts open a virtual serial port, and drive these chips while you watch.";
    paragraph(ui, weak(help));
    let Some(server) = cx.connection.server() else {
        ui.horizontal(|ui| {
            let choices = Protocol::ALL.iter().map(|&protocol| (protocol, protocol.id()));
            *protocol = segmented(ui, "Protocol", Some(*protocol), choices).unwrap_or(*protocol);
            if ui.button("Serve").clicked() {
                cx.send(Intent::Serve(Some(*protocol)));
            }
        });
        return;
    };
    row(ui, server.protocol().id(), |ui| {
        ui.label(mono(server.path()).strong());
        if icon_button(ui, Icon::Copy, "Copy the path").clicked() {
            ui.ctx().copy_text(server.path().into());
        }
        if ui.button("Stop serving").clicked() {
            cx.send(Intent::Serve(None));
        }
    });
    if let Some(warning) = server.warning() {
        paragraph(ui, RichText::new(warning).color(Theme::of(ui).warning));
    }
}
