//! A fixture's menu: tuning others with it, the group dimmer, and tables for firmware.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{Button, PopupCloseBehavior, RichText, ScrollArea, Ui};
use ledbench_core::action::Action;
use ledbench_core::colour::{Flicker, Mixer, Risk};
use ledbench_core::internal::hertz;
use lucide_icons::Icon;

use super::Subject;
use crate::ui::context::PaneContext;
use crate::ui::shared::Command;
use crate::ui::theme::Theme;
use crate::ui::widgets::{icon, paragraph, weak};

pub(super) fn flicker_text(ui: &Ui, flicker: &Flicker) -> RichText {
    let text = match flicker.risk {
        Risk::Steady => "steady".into(),
        _ if flicker.is_visible() => format!("visible, {}", hertz(flicker.frequency_hz)),
        _ => format!("{}, {:.0} %", hertz(flicker.frequency_hz), flicker.depth * 100.0),
    };
    let theme = Theme::of(ui);
    RichText::new(text).color(if flicker.risk == Risk::AboveLow {
        theme.warning
    } else {
        theme.text
    })
}

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let button = Button::new(icon(Icon::Ellipsis));
    let (button, _) = MenuButton::from_button(button).config(config).ui(ui, |ui| {
        ui.set_width(280.0);
        group_dimmer(ui, cx, subject);
        together(ui, cx, subject);
        if ui.button(Command::ExportTable.label()).clicked() {
            cx.send(Command::ExportTable);
            ui.close();
        }
    });
    button.accessible_name("Fixture options");
}

fn group_dimmer(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
    let Some(flicker) = Flicker::if_group_dimmed(cx.bench, subject.id) else { return };
    let mut uses_it = subject.fixture.group_dim;
    if ui.checkbox(&mut uses_it, "Dim with the group dimmer").changed()
        && let Some(fixture) = cx.edit_fixture(subject.id, |own| own.group_dim = uses_it)
    {
        cx.send(Action::Colour { fixture, wish: subject.wish });
    }
    paragraph(
        ui,
        weak("GRPPWM keeps dim colours accurate, but the chip then cannot blink. Flicker rate and depth when dim:").small(),
    );
    let figures = format!("{}: {}", flicker_text(ui, &flicker).text(), flicker.risk.words());
    paragraph(ui, RichText::new(figures).small().color(Theme::of(ui).warning));
    ui.separator();
}

fn together(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
    let board = cx.board();
    if board.fixtures.len() < 2 {
        return;
    }
    ui.label(weak("Tune together with").small());
    ScrollArea::vertical().max_height(200.0).show(ui, |ui| {
        for (id, fixture) in board.each_fixture().filter(|&(id, _)| id != subject.id) {
            let checkbox = ui.checkbox(&mut subject.linked.contains(&id), &fixture.name);
            if checkbox.accessible_name(format!("Link {}", fixture.name)).changed() {
                cx.selection.toggle_link(id);
            }
        }
    });
    let button = ui.add_enabled(!subject.linked.is_empty(), Button::new("Match them to this one"));
    if button
        .on_hover_text("The same colour as this one gives, and as much light where they can")
        .clicked()
    {
        let light = subject.mixer.achieved(&subject.duties, subject.wish).light;
        let matched = subject.linked.iter().filter_map(|&id| {
            let mixer = Mixer::new(board.fixture(id)?);
            // Measured and typical LEDs have no unit of light in common.
            let mut wish = mixer.wish_giving(light);
            if mixer.is_measured() != subject.mixer.is_measured() {
                wish.brightness = subject.level;
            }
            Some((id, wish))
        });
        cx.send(Action::Colours(matched.collect()));
        ui.close();
    }
    ui.separator();
}
