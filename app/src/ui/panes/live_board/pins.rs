//! Switches for the pins that the board drives: OE, RESET, the supply and GPIO inputs.

use eframe::egui::{Button, Response, RichText, Stroke, StrokeKind, Ui, vec2};
use ledbench_chips::{Channel, ChipId, Level, Pin};
use ledbench_core::action::Action;
use ledbench_core::board::{BoardChip, Tie};
use lucide_icons::Icon;

use crate::ui::context::PaneContext;
use crate::ui::theme::Theme;
use crate::ui::widgets::icon;

/// The switches of one chip, from right to left.
pub(super) fn switches(ui: &mut Ui, cx: &mut PaneContext, id: ChipId, chip: &BoardChip) {
    ui.spacing_mut().button_padding = vec2(4.0, 2.0);
    ui.spacing_mut().item_spacing.x = 0.0;
    let is_emulated = cx.bench.is_emulated();
    let can_drive = |&pin: &Pin| match chip.tie_of(pin) {
        Some(Tie::Adapter(_)) => true,
        Some(Tie::Low | Tie::High) => false,
        None => is_emulated,
    };
    for pin in [Pin::Power].into_iter().chain(chip.part().control_pin()).filter(can_drive) {
        let Some(level) = cx.bench.model(id).map(|model| model.pin(pin)) else { continue };
        let is_working = (level == Level::Low) == (pin == Pin::OutputEnable);
        let (face, state) = match (pin, is_working) {
            (Pin::Power, true) => (icon(Icon::Power), "The virtual supply is on"),
            (Pin::Power, false) => (icon(Icon::PowerOff), "The virtual supply is off"),
            (Pin::Reset, true) => (RichText::new("RST"), "RESET is high: the chip runs"),
            (Pin::Reset, false) => (RichText::new("RST"), "RESET is low: the chip is held"),
            (_, true) => (RichText::new("OE"), "OE is low: the outputs work"),
            (_, false) => (RichText::new("OE"), "OE is high: the outputs are disabled"),
        };
        let theme = Theme::of(ui);
        let face = face.size(10.5).color(if is_working { theme.weak } else { theme.on_accent });
        let mut button = Button::new(face).small().frame_when_inactive(!is_working);
        if !is_working {
            button = button.fill(theme.warning);
        }
        let button = ui.add(button).accessible_name(format!("{} {pin}", chip.name));
        if button.on_hover_text(format!("{state}. Click to switch it.")).clicked() {
            let level = if level == Level::Low { Level::High } else { Level::Low };
            cx.send(Action::Pin { chip: id, pin, level });
            if !is_working && pin != Pin::OutputEnable {
                cx.send(Action::Read(id));
            }
        }
    }
}

/// A GPIO pin as a latching button. Only on the emulator can it be pressed from here.
pub(super) fn input(
    ui: &Ui,
    cx: &mut PaneContext,
    chip: ChipId,
    channel: Channel,
    response: Response,
    label: &str,
) {
    let (theme, pin) = (Theme::of(ui), Pin::Gpio(channel));
    let is_pressed = cx.bench.model(chip).is_some_and(|model| model.pin(pin) == Level::Low);
    let body = response.rect.shrink(response.rect.width() / 6.0);
    ui.painter().rect(body, 2, theme.control, Stroke::new(1.0, theme.weak), StrokeKind::Inside);
    let (colour, size) = if is_pressed { (theme.accent, 0.2) } else { (theme.weak, 0.28) };
    ui.painter().circle_filled(body.center(), body.width() * size, colour);

    let has_input = cx.board().chip(chip).is_some_and(|chip| chip.part().has_pin(pin));
    let can_press = has_input && cx.bench.is_emulated();
    let hint = match (can_press, is_pressed) {
        (false, _) => "",
        (true, false) => "\nClick to pull it low.",
        (true, true) => "\nPulled low. Click to let go.",
    };
    if response.on_hover_text(format!("{channel} {label}: GPIO{hint}")).clicked() && can_press {
        let level = if is_pressed { Level::Floating } else { Level::Low };
        cx.selection.pick_chip(cx.bench.board(), chip);
        cx.send(Action::Pin { chip, pin, level });
        cx.send(Action::Read(chip));
    }
}
