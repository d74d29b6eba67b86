//! The adapter in use: its state, its speed and what it cannot do.

use eframe::egui::{RichText, Ui};
use ledbench_backends::Spec;
use ledbench_core::action::Action;
use ledbench_core::internal::seconds;

use crate::ui::context::PaneContext;
use crate::ui::shared::{Intent, LinkState};
use crate::ui::theme::Theme;
use crate::ui::widgets::form::{caution, row};
use crate::ui::widgets::{bar, line, paragraph, segmented, strong, weak};

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext) {
    let (bench, state, theme) = (cx.bench, cx.link_state(), Theme::of(ui));
    let capabilities = bench.capabilities();
    let title = |ui: &mut Ui| {
        ui.label(state.light(ui));
        line(ui, strong(&capabilities.name));
        line(ui, weak(state.to_string()));
    };
    let help = "Pulse SCL until a device that holds SDA low releases it";
    let can_recover = capabilities.can_recover && state != LinkState::Down;
    bar(ui, title, |ui| {
        let leave = "Close the adapter, and go on with this board on the emulator";
        if !bench.is_emulated() && ui.button("Disconnect").on_hover_text(leave).clicked() {
            cx.send(Intent::AskToConnect(Spec::default()));
        }
        if can_recover && ui.button("Recover bus").on_hover_text(help).clicked() {
            cx.send(Action::Recover);
        }
    });
    if let Some(trouble) = bench.fault().filter(|_| state != LinkState::Connecting) {
        paragraph(ui, RichText::new(format!("{trouble} Your values are kept.")).color(theme.error));
    }

    row(ui, "Bus speed", |ui| {
        let mut speeds = capabilities.speeds.clone();
        if speeds.is_empty() {
            return drop(ui.label("Fixed by the system"));
        }
        speeds.extend(Some(bench.speed()).filter(|speed| !capabilities.speeds.contains(speed)));
        let labels: Vec<_> = speeds.iter().map(ToString::to_string).collect();
        let choices = speeds.into_iter().zip(labels.iter().map(String::as_str));
        if let Some(speed) = segmented(ui, "Speed", Some(bench.speed()), choices) {
            cx.send(Action::SetSpeed(speed));
        }
    });
    if !bench.is_emulated() {
        row(ui, "Updates", |ui| match bench.update_time().map(|time| time.as_secs_f64()) {
            Some(time_s) => {
                line(ui, format!("{:.0} a second, {} each", time_s.recip(), seconds(time_s)))
            }
            None => line(ui, weak("Measured from your first edit")),
        });
    }
    if !capabilities.spare_pins.is_empty() {
        row(ui, "Spare pins", |ui| line(ui, capabilities.spare_pins.join(" ")));
    }
    row(ui, "Polling", |ui| {
        let mut polls = bench.is_polling();
        let help = "Shows a chip that resets or stops answering, and another master's writes";
        if ui.checkbox(&mut polls, "Keep reading the chips").on_hover_text(help).changed() {
            cx.send(Action::SetPolling(polls));
        }
    });
    capabilities.warnings.iter().for_each(|warning| caution(ui, warning));
}
