//! The menus, the adapter, the write mode and All off.

use std::path::PathBuf;

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Align, Button, Layout, MenuBar, RichText, Ui};
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::units::counted;
use lucide_icons::Icon;

use super::View;
use super::command::{Command, EXAMPLES, MENUS};
use super::connection::LinkState;
use super::desk::Desk;
use super::files::Errand;
use super::intent::Intent;
use super::theme::{GAP, TITLE, Theme};
use super::widgets::{icon, primary, segmented, strong};

pub(super) fn show(ui: &mut Ui, desk: &mut Desk, recent: &[PathBuf]) {
    ui.horizontal_centered(|ui| {
        let whole = ui.max_rect();
        ui.label(strong("ledbench").font(TITLE));
        ui.add_space(GAP);
        ui.allocate_ui([232.0, ui.spacing().interact_size.y].into(), |ui| menus(ui, desk, recent));

        // Near the middle, leaving room for what staging adds.
        ui.add_space((whole.center().x - 270.0 - ui.cursor().left()).max(0.0));
        adapter(ui, desk);
        if ui.button("Scan").on_hover_text("List the addresses that answer").clicked() {
            desk.send(Command::Scan);
        }
        write_mode(ui, desk);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let has_room = ui.available_width() > 200.0 && Command::Export.is_enabled(desk.bench);
            if has_room && ui.add(primary(ui, "Export…")).clicked() {
                desk.send(Command::Export);
            }
            all_off(ui, desk);
        });
    });
}

fn menus(ui: &mut Ui, desk: &mut Desk, recent: &[PathBuf]) {
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = GAP;
        ui.spacing_mut().item_spacing.x = 2.0;
        for (title, groups) in MENUS {
            ui.menu_button(title, |ui| {
                ui.set_min_width(240.0);
                ui.spacing_mut().button_padding.x = GAP;
                for (index, group) in groups.iter().enumerate() {
                    if index > 0 {
                        ui.separator();
                    }
                    let mut items =
                        |ui: &mut Ui| group.iter().for_each(|command| command.menu_item(ui, desk));
                    if *group == EXAMPLES {
                        ui.menu_button("Examples", items);
                        ui.add_enabled_ui(!recent.is_empty(), |ui| {
                            let menu =
                                ui.menu_button("Recent", |ui| recent_files(ui, desk, recent));
                            menu.response.accessible_name("Recent")
                        });
                    } else {
                        items(ui);
                    }
                }
            });
        }
    });
}

fn recent_files(ui: &mut Ui, desk: &mut Desk, recent: &[PathBuf]) {
    for path in recent {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if ui.button(name).on_hover_text(path.to_string_lossy()).clicked() {
            desk.send(Intent::File(Errand::Open, path.clone()));
        }
    }
}

fn adapter(ui: &mut Ui, desk: &mut Desk) {
    let (bench, state) = (desk.bench, LinkState::of(desk));
    let capabilities = bench.capabilities();
    let detail = match state {
        LinkState::Good if capabilities.speeds.is_empty() => String::new(),
        LinkState::Good => format!(" · {}", bench.speed()),
        _ => format!(" · {}", state.word()),
    };
    let button = Button::new((state.light(ui), format!("{}{detail}", capabilities.name)));
    let button = button.right_text(icon(Icon::ChevronDown)).min_size([180.0, 0.0].into());
    let (button, _) = MenuButton::from_button(button).ui(ui, |ui| {
        ui.set_min_width(168.0);
        for &speed in &capabilities.speeds {
            if ui.selectable_label(speed == bench.speed(), speed.to_string()).clicked() {
                desk.send(Action::SetSpeed(speed));
            }
        }
        ui.separator();
        if ui.button("Change adapter…").clicked() {
            desk.send(Command::Show(View::Connect));
        }
    });
    button.accessible_name("Adapter");
    if state == LinkState::Down && ui.add(primary(ui, "Reconnect")).clicked() {
        desk.send(Intent::Connect { spec: desk.connection.spec.clone(), keeps_board: true });
    }
}

fn write_mode(ui: &mut Ui, desk: &mut Desk) {
    let modes = [(WriteMode::Live, "Live"), (WriteMode::Staged, "Staged")];
    let picked = ui.scope(|ui| segmented(ui, "Writes", Some(desk.bench.mode()), modes));
    if let Some(mode) = picked.inner {
        desk.send(Action::SetMode(mode));
    }

    let mut verifies = desk.bench.verifies();
    let verify = ui.checkbox(&mut verifies, "Verify");
    if verify.on_hover_text("Read each chip back after every edit").changed() {
        desk.send(Action::SetVerify(verifies));
    }

    let staged = desk.bench.staged().len();
    if staged > 0 {
        if ui.add(primary(ui, &format!("Apply {staged}"))).clicked() {
            desk.send(Command::Apply);
        }
        if ui.button("Discard").clicked() {
            desk.send(Command::Discard);
        }
    }
}

fn all_off(ui: &mut Ui, desk: &mut Desk) {
    let button = Button::new((icon(Icon::LightbulbOff), "All off"));
    let button = ui.add_enabled(Command::AllOff.is_enabled(desk.bench), button);
    let help = "Make every LED dark. Pressing Esc twice does the same.";
    if button.accessible_name("All off").on_hover_text(help).clicked() {
        desk.send(Command::AllOff);
    }

    let lost = desk.bench.lost().len();
    let text =
        RichText::new(format!("Resend {}", counted(lost, "value"))).color(Theme::of(ui).warning);
    let help = "A chip did not take these values, or no longer holds them.";
    if lost > 0 && ui.button(text).on_hover_text(help).clicked() {
        desk.send(Command::Resend);
    }
}
