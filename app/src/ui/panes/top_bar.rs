//! The menus, the adapter, the write mode and All off.

use std::path::PathBuf;

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Align, Button, Layout, MenuBar, RichText, Ui};
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::internal::counted;
use ledbench_core::internal::platform::IS_BROWSER;
use lucide_icons::Icon;

use crate::ui::context::PaneContext;
use crate::ui::controls::menu_item;
use crate::ui::shared::{Command, EXAMPLES, FileRequest, Intent, LinkState, MENUS, View};
use crate::ui::theme::{GAP, TITLE, Theme};
use crate::ui::widgets::{icon, primary, segmented, strong};

pub(in crate::ui) fn show(ui: &mut Ui, cx: &mut PaneContext, recent: &[PathBuf]) {
    ui.horizontal_centered(|ui| {
        let whole = ui.max_rect();
        ui.label(strong("ledbench").font(TITLE));
        ui.add_space(GAP);
        ui.allocate_ui([232.0, ui.spacing().interact_size.y].into(), |ui| menus(ui, cx, recent));

        // Near the middle, leaving room for what staging adds.
        ui.add_space((whole.center().x - 270.0 - ui.cursor().left()).max(0.0));
        adapter(ui, cx);
        let button = ui.button("Scan").on_hover_text("List the addresses that answer");
        cx.on_click(button, Command::Scan);
        write_mode(ui, cx);
        reconnect(ui, cx);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            // What comes and goes is further in, so that All off is always in the corner.
            all_off(ui, cx);
            let can_export = Command::Export.is_enabled(cx.bench);
            let has_room = ui.available_width() > 120.0;
            if has_room && ui.add_enabled(can_export, primary(ui, "Export…")).clicked() {
                cx.send(Command::Export);
            }
            resend(ui, cx);
        });
    });
}

fn menus(ui: &mut Ui, cx: &mut PaneContext, recent: &[PathBuf]) {
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = GAP;
        ui.spacing_mut().item_spacing.x = 2.0;
        for (title, groups) in MENUS {
            ui.menu_button(title, |ui| {
                ui.set_min_width(240.0);
                ui.spacing_mut().button_padding.x = GAP;
                let groups = groups.iter().map(|group| Command::offered_of(group));
                for (index, group) in groups.filter(|group| !group.is_empty()).enumerate() {
                    if index > 0 {
                        ui.separator();
                    }
                    let mut items = |ui: &mut Ui| {
                        for &command in &group {
                            menu_item(ui, cx, command);
                        }
                    };
                    if group == EXAMPLES {
                        ui.menu_button("Examples", items);
                        recent_menu(ui, cx, recent);
                    } else {
                        items(ui);
                    }
                }
            });
        }
    });
}

fn recent_menu(ui: &mut Ui, cx: &mut PaneContext, recent: &[PathBuf]) {
    // A page cannot open a file by its path.
    if IS_BROWSER {
        return;
    }
    let files = |ui: &mut Ui| {
        for path in recent {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let button = ui.button(name).on_hover_text(path.to_string_lossy());
            cx.on_click(button, Intent::File(FileRequest::Open, path.clone()));
        }
    };
    ui.add_enabled_ui(!recent.is_empty(), |ui| {
        ui.menu_button("Recent", files).response.accessible_name("Recent")
    });
}

fn adapter(ui: &mut Ui, cx: &mut PaneContext) {
    let (bench, state) = (cx.bench, cx.link_state());
    let capabilities = bench.capabilities();
    let detail = match state {
        LinkState::Good if capabilities.speeds.is_empty() => String::new(),
        LinkState::Good => format!(" · {}", bench.speed()),
        _ => format!(" · {state}"),
    };
    let button = Button::new((state.light(ui), format!("{}{detail}", capabilities.name)));
    let button = button.right_text(icon(Icon::ChevronDown)).min_size([180.0, 0.0].into());
    let (button, _) = MenuButton::from_button(button).ui(ui, |ui| {
        ui.set_min_width(168.0);
        for &speed in &capabilities.speeds {
            let button = ui.selectable_label(speed == bench.speed(), speed.to_string());
            cx.on_click(button, Action::SetSpeed(speed));
        }
        ui.separator();
        cx.on_click(ui.button("Change adapter…"), Command::Show(View::Connect));
    });
    button.accessible_name("Adapter");
}

fn reconnect(ui: &mut Ui, cx: &mut PaneContext) {
    if cx.link_state() == LinkState::Down && ui.add(primary(ui, "Reconnect")).clicked() {
        cx.send(Intent::Connect { spec: cx.connection.spec().clone(), keeps_board: true });
    }
}

fn write_mode(ui: &mut Ui, cx: &mut PaneContext) {
    let modes = [(WriteMode::Live, "Live"), (WriteMode::Staged, "Staged")];
    let picked = ui.scope(|ui| segmented(ui, "Writes", Some(cx.bench.mode()), modes));
    if let Some(mode) = picked.inner {
        cx.send(Action::SetMode(mode));
    }

    let mut verifies = cx.bench.verifies();
    let verify = ui.checkbox(&mut verifies, "Verify");
    if verify.on_hover_text("Read each chip back after every edit").changed() {
        cx.send(Action::SetVerify(verifies));
    }

    let staged = cx.bench.staged().len();
    if staged > 0 {
        cx.on_click(ui.add(primary(ui, &format!("Apply {staged}"))), Command::Apply);
        cx.on_click(ui.button("Discard"), Command::Discard);
    }
}

fn all_off(ui: &mut Ui, cx: &mut PaneContext) {
    let button = Button::new((icon(Icon::LightbulbOff), "All off"));
    let button = ui.add_enabled(Command::AllOff.is_enabled(cx.bench), button);
    let help = "Make every LED dark. Pressing Esc twice does the same.";
    cx.on_click(button.accessible_name("All off").on_hover_text(help), Command::AllOff);
}

fn resend(ui: &mut Ui, cx: &mut PaneContext) {
    let lost = cx.bench.lost().len();
    let text =
        RichText::new(format!("Resend {}", counted(lost, "value"))).color(Theme::of(ui).warning);
    let help = "A chip did not take these values, or no longer holds them.";
    if lost > 0 && ui.button(text).on_hover_text(help).clicked() {
        cx.send(Command::Resend);
    }
}
