//! Any command, pane, chip, fixture or register, found by a few of its letters.

mod entry;
mod rank;

use eframe::egui::{Align, Button, Key, Layout, Modifiers, TextEdit, Ui};
use entry::Entry;
use rank::Query;

use crate::ui::context::PaneContext;
use crate::ui::widgets::form::{self, Flow};
use crate::ui::widgets::weak;

const MOST_SHOWN: usize = 12;

#[derive(Debug, Default)]
pub(in crate::ui) struct Palette {
    query: String,
    highlighted: usize,
}

impl Palette {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter].map(pressed);
        let edit = TextEdit::singleline(&mut self.query)
            .hint_text("Type a command, pane, chip, fixture or register");
        let field = ui.add(edit.margin(form::TEXT_MARGIN).desired_width(f32::INFINITY));
        if field.changed() {
            self.highlighted = 0;
        }
        field.accessible_name("Command").request_focus();

        let matches = best_matches(cx, &Query::new(&self.query));
        let moved = (self.highlighted + usize::from(down)).saturating_sub(usize::from(up));
        self.highlighted = moved.min(matches.len().saturating_sub(1));

        let mut chosen = matches.get(self.highlighted).filter(|_| enter);
        ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
            // A fixed height keeps the box still while the list shrinks.
            ui.spacing_mut().item_spacing.y = 2.0;
            ui.set_min_height(MOST_SHOWN as f32 * 24.0);
            for (index, entry) in matches.iter().enumerate() {
                let is_highlighted = index == self.highlighted;
                let button = Button::new(&entry.name).shortcut_text(entry.note(ui.ctx()));
                let button = button.truncate().selected(is_highlighted);
                if ui.add(button.frame_when_inactive(is_highlighted)).clicked() {
                    chosen = Some(entry);
                }
            }
            if matches.is_empty() {
                ui.label(weak("Nothing has that name."));
            }
        });
        chosen.map_or(Flow::Stay, |entry| {
            entry.choose(cx);
            Flow::Close
        })
    }
}

fn best_matches(cx: &PaneContext, query: &Query) -> Vec<Entry> {
    let rank = |entry: Entry| Some((query.rank(&entry.name, &entry.synonyms)?, entry));
    let mut ranked: Vec<_> = Entry::all(cx).into_iter().filter_map(rank).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().take(MOST_SHOWN).map(|(_, entry)| entry).collect()
}
