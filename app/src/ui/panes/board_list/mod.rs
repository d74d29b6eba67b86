//! The list of the board's chips, scenes and fixtures.

mod row;

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Button, Frame, Margin, Panel, RichText, ScrollArea, Ui};
use ledbench_chips::ChipId;
use ledbench_core::bench::Presence;
use ledbench_core::board::{BoardChip, Effect, Emitter, Fixture, FixtureId};
use ledbench_core::colour::Mixer;
use lucide_icons::Icon;
use row::{Click, Row};

use super::command::Command;
use super::connection::LinkState;
use super::desk::Desk;
use super::dialogs::{ChipForm, FixtureForm, SceneForm};
use super::intent::Intent;
use super::stage::Cue;
use super::theme::{GAP, Theme};
use super::tint;
use super::widgets::{bar, dot, form, icon, line, paragraph, segmented, strong, weak};

pub(super) fn show(ui: &mut Ui, desk: &mut Desk, name: &str, is_unsaved: bool) {
    let board = desk.board();
    let title = |ui: &mut Ui| {
        ui.add_space(GAP);
        line(ui, strong(name));
    };
    bar(ui, title, |ui| {
        add_menu(ui, desk);
        is_unsaved.then(|| ui.label(weak("edited").small()))
    });

    if !board.fixtures.is_empty() {
        let foot = Panel::bottom("effects").resizable(false).show_separator_line(false);
        foot.frame(Frame::NONE).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            heading(ui, "Effects");
            effects(ui, desk);
        });
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        heading(ui, "Chips");
        row::in_view(ui, &board.chips, |ui, index, chip| chip_row(ui, desk, ChipId(index), chip));
        for stranger in &board.strangers {
            let row = Row { name: &stranger.name, is_selected: false };
            let clicks = row.show(ui, &stranger.address.to_string(), |ui| {
                dot(ui, 3.5, Theme::of(ui).weak, false);
                line(ui, weak(format!("{}  other", stranger.name)));
            });
            if clicks.is_some() {
                ChipForm::open_stranger(desk, &stranger.name);
            }
        }
        hint_if(ui, desk, board.chips.is_empty(), Command::AddChip);

        heading(ui, "Scenes");
        for (index, scene) in board.scenes.iter().enumerate() {
            if cue_row(ui, desk, Cue::Scene(index), &scene.name, &scene.about) {
                SceneForm::open(desk, &scene.name);
            }
        }
        hint_if(ui, desk, board.scenes.is_empty(), Command::SaveScene);

        heading(ui, "Fixtures");
        row::in_view(ui, &board.fixtures, |ui, index, own| {
            fixture_row(ui, desk, FixtureId(index), own)
        });
        hint_if(ui, desk, board.fixtures.is_empty(), Command::AddFixture);
    });
}

/// Returns whether the user wants to edit it.
fn cue_row(ui: &mut Ui, desk: &mut Desk, cue: Cue, name: &str, about: &str) -> bool {
    let is_selected = desk.stage.cue == Some(cue);
    let is_playing = is_selected && desk.stage.show.is_some();
    let click = Row { name, is_selected }.show(ui, "", |ui| {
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
        desk.send(Intent::Play((!is_playing).then_some(cue)));
    }
    matches!(click, Some(Click::Edit))
}

fn effects(ui: &mut Ui, desk: &mut Desk) {
    let playing = desk.stage.cue.filter(|_| desk.stage.show.is_some());
    let labels: Vec<_> =
        Effect::ALL.iter().map(|effect| form::capitalised(effect.word())).collect();
    let cues = Effect::ALL
        .iter()
        .map(|&effect| Cue::Effect(effect))
        .zip(labels.iter().map(String::as_str));
    if let Some(cue) = segmented(ui, "Effect", playing, cues) {
        desk.send(Intent::Play(Some(cue).filter(|_| playing != Some(cue))));
    }
}

fn add_menu(ui: &mut Ui, desk: &mut Desk) {
    ui.spacing_mut().button_padding.x = 4.5;
    let button = Button::new(icon(Icon::Plus)).frame_when_inactive(false);
    let (button, _) = MenuButton::from_button(button).ui(ui, |ui| {
        for command in
            [Command::AddChip, Command::AddFixture, Command::SaveScene, Command::RenameBoard]
        {
            command.menu_item(ui, desk);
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

fn hint_if(ui: &mut Ui, desk: &mut Desk, is_empty: bool, command: Command) {
    let button = Button::new((icon(Icon::Plus), command.label())).frame_when_inactive(false);
    if is_empty
        && ui
            .add_enabled(command.is_enabled(desk.bench), button)
            .accessible_name(command.label())
            .clicked()
    {
        desk.send(command);
    }
}

fn chip_row(ui: &mut Ui, desk: &mut Desk, id: ChipId, chip: &BoardChip) {
    let theme = Theme::of(ui);
    let presence = desk.bench.seen(id).filter(|_| LinkState::of(desk) != LinkState::Down);
    let presence = presence.map(|seen| seen.presence).unwrap_or_default();
    let row = Row { name: &chip.name, is_selected: desk.selection.chip == Some(id) };
    let click = row.show(ui, &chip.address().to_string(), |ui| {
        match presence {
            Presence::Present => dot(ui, 3.5, theme.good, true).on_hover_text("It answers"),
            Presence::Unknown => dot(ui, 3.5, theme.weak, false).on_hover_text("Not heard from"),
            Presence::Absent => {
                ui.label(icon(Icon::X).color(theme.error)).on_hover_text("It does not answer")
            }
        };
        line(ui, strong(&chip.name));
        if ui.available_width() > 3.0 * GAP {
            line(ui, chip.part().name_at(chip.address()));
        }
    });
    match click {
        Some(Click::Select) => desk.selection.pick_chip(desk.bench.board(), id),
        Some(Click::Edit) => ChipForm::open(desk, id),
        None => {}
    }
}

fn fixture_row(ui: &mut Ui, desk: &mut Desk, id: FixtureId, fixture: &Fixture) {
    let row = Row {
        name: &fixture.name,
        is_selected: desk.selection.fixture == Some(id) || desk.selection.linked.contains(&id),
    };
    let click = row.show(ui, &fixture.kind(), |ui| {
        let share = |e: &Emitter| desk.bench.settled_lit_share(e.chip, e.channel);
        let shares: Vec<_> = fixture.emitters.iter().map(share).collect();
        let light = Mixer::new(fixture).glow(&shares);
        match light.into_iter().fold(0.0, f64::max) {
            0.0 => dot(ui, 5.5, Theme::of(ui).weak, false),
            level => dot(ui, 5.5, tint::from_linear(light.map(|part| part / level)), true),
        };
        line(ui, &fixture.name);
    });
    match click {
        Some(Click::Select) if ui.input(|input| input.modifiers.command) => {
            desk.selection.toggle_link(id)
        }
        Some(Click::Select) => desk.selection.pick_fixture(desk.bench.board(), id),
        Some(Click::Edit) => FixtureForm::open(desk, id),
        None => {}
    }
}
