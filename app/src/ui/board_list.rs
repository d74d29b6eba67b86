//! The list of the board's chips and fixtures.

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{
    Align, Button, Layout, Response, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2,
};
use ledbench_chips::ChipId;
use ledbench_core::bench::Presence;
use ledbench_core::board::{BoardChip, Emitter, Fixture, FixtureId};
use ledbench_core::colour::Mixer;
use lucide_icons::Icon;

use super::command::Command;
use super::desk::Desk;
use super::dialogs::{ChipForm, Dialog, FixtureForm};
use super::theme::{GAP, RADIUS, ROW_HEIGHT, Theme};
use super::widgets::{bar, dot, focus_ring, icon, icon_button, line, mono, strong, weak};
use super::{document, tint};

pub(super) fn show(ui: &mut Ui, desk: &mut Desk, is_unsaved: bool) {
    let board = desk.board();
    let title = |ui: &mut Ui| {
        ui.add_space(GAP);
        line(ui, strong(document::name_of(board)));
    };
    bar(ui, title, |ui| {
        add_menu(ui, desk);
        is_unsaved.then(|| ui.label(weak("edited").small()))
    });

    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        heading(ui, "Chips");
        board.each_chip().for_each(|(id, chip)| chip_row(ui, desk, id, chip));
        for (index, stranger) in board.strangers.iter().enumerate() {
            let row = Row { name: &stranger.name, is_selected: false };
            let clicks = row.show(ui, &stranger.address.to_string(), |ui| {
                dot(ui, 3.5, Theme::of(ui).weak, false);
                line(ui, weak(format!("{}  other", stranger.name)));
            });
            if clicks.is_some() {
                desk.send(Dialog::from(ChipForm::editing_stranger(index, stranger)));
            }
        }
        hint_if(ui, desk, board.chips.is_empty(), Command::AddChip);

        heading(ui, "Fixtures");
        board.each_fixture().for_each(|(id, fixture)| fixture_row(ui, desk, id, fixture));
        hint_if(ui, desk, board.fixtures.is_empty(), Command::AddFixture);
    });
}

fn add_menu(ui: &mut Ui, desk: &mut Desk) {
    ui.spacing_mut().button_padding.x = 4.5;
    let button = Button::new(icon(Icon::Plus)).frame_when_inactive(false);
    let (button, _) = MenuButton::from_button(button).ui(ui, |ui| {
        for command in [Command::AddChip, Command::AddFixture, Command::RenameBoard] {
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
    if is_empty && ui.add_enabled(command.is_enabled(desk.bench), button).clicked() {
        desk.send(command);
    }
}

fn chip_row(ui: &mut Ui, desk: &mut Desk, id: ChipId, chip: &BoardChip) {
    let theme = Theme::of(ui);
    let presence = desk.bench.seen(id).map(|seen| seen.presence).unwrap_or_default();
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
        Some(Click::Edit) => desk.send(Dialog::from(ChipForm::editing(id, chip))),
        None => {}
    }
}

fn fixture_row(ui: &mut Ui, desk: &mut Desk, id: FixtureId, fixture: &Fixture) {
    let row = Row { name: &fixture.name, is_selected: desk.selection.fixture == Some(id) };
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
        Some(Click::Select) => desk.selection.pick_fixture(desk.bench.board(), id),
        Some(Click::Edit) => desk.send(Dialog::from(FixtureForm::editing(id, fixture))),
        None => {}
    }
}

struct Row<'a> {
    name: &'a str,
    is_selected: bool,
}

enum Click {
    Select,
    Edit,
}

impl Row<'_> {
    /// `detail` stands at the right, and makes way for the edit button under the pointer.
    fn show(self, ui: &mut Ui, detail: &str, label: impl FnOnce(&mut Ui)) -> Option<Click> {
        let size = vec2(ui.available_width(), ROW_HEIGHT);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click());
        response.widget_info(|| {
            WidgetInfo::selected(Role::ListItem, true, self.is_selected, self.name)
        });
        if !ui.is_rect_visible(rect) {
            return response.clicked().then_some(Click::Select);
        }
        self.paint_background(ui, &response);

        let layout = Layout::left_to_right(Align::Center);
        let inner = UiBuilder::new().max_rect(rect.shrink2(vec2(6.0, 0.0))).layout(layout);
        let is_pointed_at = response.contains_pointer();
        let ((), edit) = bar(&mut ui.new_child(inner), label, |ui| match is_pointed_at {
            true => icon_button(ui, Icon::Pencil, &format!("Edit {}", self.name)).clicked(),
            false => ui.label(mono(detail).weak().size(11.0)).clicked(),
        });
        // Enter on the selected row is the keyboard's double click.
        let is_reopened = self.is_selected && response.clicked() && response.has_focus();
        let edits = edit || is_reopened || response.double_clicked();
        edits.then_some(Click::Edit).or(response.clicked().then_some(Click::Select))
    }

    fn paint_background(&self, ui: &Ui, response: &Response) {
        let theme = Theme::of(ui);
        if self.is_selected || response.contains_pointer() {
            let fill = if self.is_selected { theme.selected } else { theme.control };
            ui.painter().rect_filled(response.rect, RADIUS, fill);
        }
        focus_ring(ui, response);
    }
}
