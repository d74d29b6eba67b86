//! The keys and the manual. Both are in the program, so they need no network.

mod markdown;

use eframe::egui::{Align, Layout, ScrollArea, Ui, vec2};

use crate::ui::shared::Command;
use crate::ui::theme::GAP;
use crate::ui::widgets::form::{self, Flow};
use crate::ui::widgets::{bar, line, mono, text_cell};

/// Each page's title and text.
const PAGES: [(&str, &str); 12] = [
    ("The window", include_str!("../../../../../docs/window.md")),
    ("Bring-up", include_str!("../../../../../docs/bring-up.md")),
    ("Adapters", include_str!("../../../../../docs/adapters.md")),
    ("Chips", include_str!("../../../../../docs/chips.md")),
    ("Colour", include_str!("../../../../../docs/colour.md")),
    ("Captures", include_str!("../../../../../docs/captures.md")),
    ("Scripts", include_str!("../../../../../docs/scripts.md")),
    ("Programs", include_str!("../../../../../docs/programs.md")),
    ("Board files", include_str!("../../../../../docs/board-files.md")),
    ("Export", include_str!("../../../../../docs/export.md")),
    ("Command line", include_str!("../../../../../docs/commands.md")),
    ("Browser", include_str!("../../../../../docs/browser.md")),
];
const LIST_WIDTH: f32 = 120.0;
const PAGE_WIDTH: f32 = 720.0;
const KEYS_WIDTH: f32 = 130.0;
/// The keys that belong to no command.
const OTHER_KEYS: [(&str, &str); 3] = [
    ("Paste", "Open a copied terminal session, dump, capture or script"),
    ("Tab, Shift+Tab", "Go to the next or the previous control"),
    ("Arrow keys", "Move the slider that has the focus"),
];

#[derive(Debug, Default)]
pub(in crate::ui) struct Manual {
    page: usize,
}

impl Manual {
    pub(super) fn show(&mut self, ui: &mut Ui) -> Flow {
        let height = (ui.ctx().content_rect().height() - 180.0).max(200.0);
        ui.set_width(LIST_WIDTH + 2.0 * GAP + PAGE_WIDTH);
        form::title(ui, "Manual");
        let column = Layout::top_down_justified(Align::Min);
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(vec2(LIST_WIDTH, height), column, |ui| {
                for (index, (title, _)) in PAGES.into_iter().enumerate() {
                    ui.selectable_value(&mut self.page, index, title)
                        .accessible_name(format!("Page {title}"));
                }
            });
            ui.add_space(GAP);
            ui.allocate_ui_with_layout(vec2(PAGE_WIDTH, height), Layout::default(), |ui| {
                let area = ScrollArea::vertical().id_salt(self.page).auto_shrink(false);
                area.min_scrolled_height(height).max_height(height).show(ui, |ui| {
                    markdown::show(ui, PAGES[self.page].1);
                });
            });
        });
        close_button(ui)
    }
}

pub(super) fn keys(ui: &mut Ui) -> Flow {
    form::title(ui, "Keyboard shortcuts");
    ui.spacing_mut().item_spacing.y = 0.0;
    let ctx = ui.ctx().clone();
    let commands = Command::all().filter_map(|own| Some((own.keys(&ctx)?, own.label())));
    for (keys, what) in commands.chain(OTHER_KEYS.map(|(keys, what)| (keys.into(), what))) {
        ui.horizontal(|ui| {
            text_cell(ui, KEYS_WIDTH, Align::Min, mono(keys).strong());
            line(ui, what.trim_end_matches('…'));
        });
    }
    close_button(ui)
}

fn close_button(ui: &mut Ui) -> Flow {
    let ((), closes) = bar(ui, |_| (), |ui| ui.button("Close").clicked());
    if closes { Flow::Close } else { Flow::Stay }
}
