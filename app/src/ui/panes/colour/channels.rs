//! A fixture's emitters one by one.

use eframe::egui::{Align, Ui};
use ledbench_chips::Selector;
use ledbench_core::action::Action;
use ledbench_core::colour::codes_of;
use ledbench_core::internal::percent;

use super::readout::parse_byte;
use super::{NUMBER_WIDTH, Subject};
use crate::ui::context::PaneContext;
use crate::ui::theme::{GAP, ROW_HEIGHT};
use crate::ui::tint;
use crate::ui::widgets::{Entry, Slider, mono, paragraph, text_cell, weak};

const CODE_WIDTH: f32 = 38.0;

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
    let board = cx.board();
    let codes = codes_of(board, subject.fixture, |chip| cx.bench.values(chip));
    let emitters = subject.fixture.emitters.iter().zip(codes).zip(&subject.duties);
    for (index, ((emitter, code), &duty)) in emitters.enumerate() {
        let Some(chip) = board.chip(emitter.chip) else { continue };
        let is_reversed = chip.part().channel_scale(Selector::Pwm).is_reversed();
        let name = format!("{} {} {}", chip.name, emitter.channel, emitter.colour.word());
        ui.horizontal(|ui| {
            ui.set_min_height(ROW_HEIGHT);
            text_cell(ui, 108.0, Align::Min, name.as_str().into());
            let width = ui.available_width() - CODE_WIDTH - NUMBER_WIDTH - 2.0 * GAP;
            let ink = tint::ink(ui, Some(emitter.colour));
            let slid =
                Slider::byte(ui, &format!("{name} slider"), Some(code), is_reversed, ink, width);
            let entry_name = format!("{name} code");
            let typed = Entry::new(&entry_name, code.to_string(), CODE_WIDTH).show(ui, parse_byte);
            text_cell(ui, NUMBER_WIDTH, Align::Max, mono(percent(duty)));
            if let Some(code) = slid.or(typed) {
                cx.send(Action::Code { fixture: subject.id, emitter: index, code });
            }
        });
    }
    let help = "Each LED's duty register, in decimal, and the share of time for which it is lit.";
    paragraph(ui, weak(help).small());
}
