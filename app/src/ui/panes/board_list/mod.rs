//! The list of the board's chips, scenes and fixtures.

mod devices;
mod row;

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Button, Frame, Margin, Panel, RichText, ScrollArea, Ui};
use ledbench_core::board::{Effect, Emitter, Fixture, FixtureId};
use ledbench_core::colour::Mixer;
use lucide_icons::Icon;
use row::Click;

use crate::ui::context::PaneContext;
use crate::ui::controls::menu_item;
use crate::ui::shared::{BoardItem, Command, EffectSpeed, Intent, ShowId};
use crate::ui::theme::{GAP, Theme};
use crate::ui::tint;
use crate::ui::widgets::{bar, dot, form, icon, line, paragraph, segmented, strong, weak};

pub(in crate::ui) fn show(ui: &mut Ui, cx: &mut PaneContext, name: &str, is_unsaved: bool) {
    let board = cx.board();
    let title = |ui: &mut Ui| {
        ui.add_space(GAP);
        line(ui, strong(name));
    };
    bar(ui, title, |ui| {
        add_menu(ui, cx);
        is_unsaved.then(|| ui.label(weak("edited").small()))
    });

    if !board.fixtures.is_empty() {
        let foot = Panel::bottom("effects").resizable(false).show_separator_line(false);
        foot.frame(Frame::NONE).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            heading(ui, "Effects");
            effects(ui, cx);
        });
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        heading(ui, "Chips");
        devices::show(ui, cx);
        hint_if(ui, cx, board.chips.is_empty(), Command::AddChip);

        heading(ui, "Scenes");
        for scene in &board.scenes {
            if show_row(ui, cx, ShowId::Scene(scene.name.clone()), &scene.name, &scene.about) {
                cx.send(Intent::Edit(BoardItem::Scene(scene.name.clone())));
            }
        }
        hint_if(ui, cx, board.scenes.is_empty(), Command::SaveScene);

        heading(ui, "Fixtures");
        row::in_view(ui, &board.fixtures, |ui, index, own| {
            fixture_row(ui, cx, FixtureId(index), own)
        });
        hint_if(ui, cx, board.fixtures.is_empty(), Command::AddFixture);
    });
}

/// Returns whether the user wants to edit it.
fn show_row(ui: &mut Ui, cx: &mut PaneContext, show_id: ShowId, name: &str, about: &str) -> bool {
    let is_selected = cx.playback.chosen() == Some(&show_id);
    let is_playing = cx.playback.playing() == Some(&show_id);
    let click = row::show(ui, name, is_selected, "", |ui| {
        ui.label(icon(if is_playing { Icon::Square } else { Icon::Play }).size(10.0).weak());
        line(ui, name);
    });
    if is_selected && !about.is_empty() {
        let margin = Margin { left: 24, right: 4, top: 2, bottom: 6 };
        Frame::new()
            .inner_margin(margin)
            .show(ui, |ui| paragraph(ui, RichText::new(about).size(11.5)));
    }
    if let Some(Click::Select) = click {
        cx.send(Intent::Play((!is_playing).then_some(show_id)));
    }
    matches!(click, Some(Click::Edit))
}

fn effects(ui: &mut Ui, cx: &mut PaneContext) {
    let playing = cx.playback.playing();
    let playing = Effect::ALL.iter().copied().find(|&it| playing == Some(&ShowId::Effect(it)));
    let labels: Vec<_> =
        Effect::ALL.iter().map(|effect| form::capitalised(effect.word())).collect();
    let choices = Effect::ALL.iter().copied().zip(labels.iter().map(String::as_str));
    if let Some(effect) = segmented(ui, "Effect", playing, choices) {
        cx.send(Intent::Play((playing != Some(effect)).then_some(ShowId::Effect(effect))));
    }
    ui.add_space(GAP / 2.0);
    let speeds = EffectSpeed::LABELLED;
    if let Some(speed) = segmented(ui, "Effect speed", Some(cx.playback.speed()), speeds) {
        cx.send(Intent::SetEffectSpeed(speed));
    }
}

fn add_menu(ui: &mut Ui, cx: &mut PaneContext) {
    ui.spacing_mut().button_padding.x = 4.5;
    let button = Button::new(icon(Icon::Plus)).frame_when_inactive(false);
    let (button, _) = MenuButton::from_button(button).ui(ui, |ui| {
        for command in
            [Command::AddChip, Command::AddFixture, Command::SaveScene, Command::RenameBoard]
        {
            menu_item(ui, cx, command);
        }
    });
    button.accessible_name("Add to the board").on_hover_text("Add a chip or a fixture");
}

fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(GAP);
    ui.horizontal(|ui| {
        ui.add_space(GAP);
        ui.label(weak(text).small());
    });
}

fn hint_if(ui: &mut Ui, cx: &mut PaneContext, is_empty: bool, command: Command) {
    let button = Button::new((icon(Icon::Plus), command.label())).frame_when_inactive(false);
    if is_empty {
        let button = ui.add_enabled(command.is_enabled(cx.bench), button);
        cx.on_click(button.accessible_name(command.label()), command);
    }
}

fn fixture_row(ui: &mut Ui, cx: &mut PaneContext, id: FixtureId, fixture: &Fixture) {
    let is_selected = cx.selection.fixture == Some(id) || cx.selection.linked.contains(&id);
    let click = row::show(ui, &fixture.name, is_selected, &fixture.kind(), |ui| {
        let share = |e: &Emitter| cx.bench.settled_lit_share(e.chip, e.channel);
        let shares: Vec<_> = fixture.emitters.iter().map(share).collect();
        let light = Mixer::new(fixture).glow_for(&shares, cx.bench.wish(id).tone);
        match light.into_iter().fold(0.0, f64::max) {
            0.0 => dot(ui, 5.5, Theme::of(ui).weak, false),
            level => dot(ui, 5.5, tint::from_linear(light.map(|part| part / level)), true),
        };
        line(ui, &fixture.name);
    });
    match click {
        Some(Click::Select) if ui.input(|input| input.modifiers.command) => {
            cx.selection.toggle_link(id)
        }
        Some(Click::Select) => cx.selection.pick_fixture(cx.bench.board(), id),
        Some(Click::Edit) => cx.ask_to_edit_fixture(id),
        None => {}
    }
}
