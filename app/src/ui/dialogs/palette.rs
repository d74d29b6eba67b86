//! Any command, found by a few of its letters.

use eframe::egui::{Align, Key, Layout, Modifiers, TextEdit, Ui};

use crate::ui::context::PaneContext;
use crate::ui::shared::Command;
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
        let edit = TextEdit::singleline(&mut self.query).hint_text("Type a command");
        let field = ui.add(edit.margin(form::TEXT_MARGIN).desired_width(f32::INFINITY));
        field.accessible_name("Command").request_focus();

        let query = self.query.to_lowercase();
        let is_match = |command: &Command| {
            let label = command.label().to_lowercase();
            *command != Command::Palette
                && command.is_enabled(cx.bench)
                && query.split_whitespace().all(|word| label.contains(word))
        };
        let mut matches: Vec<_> = Command::all().filter(is_match).collect();
        // "script" names a pane, and is only a word of another command.
        matches.sort_by_key(|command| !command.label().eq_ignore_ascii_case(query.trim()));
        matches.truncate(MOST_SHOWN);
        let moved = (self.highlighted + usize::from(down)).saturating_sub(usize::from(up));
        self.highlighted = moved.min(matches.len().saturating_sub(1));

        let mut chosen = matches.get(self.highlighted).copied().filter(|_| enter);
        ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
            // A fixed height keeps the box still while the list shrinks.
            ui.spacing_mut().item_spacing.y = 2.0;
            ui.set_min_height(MOST_SHOWN as f32 * 24.0);
            for (index, &command) in matches.iter().enumerate() {
                let is_highlighted = index == self.highlighted;
                let button = command.button(ui.ctx()).selected(is_highlighted);
                if ui.add(button.frame_when_inactive(is_highlighted)).clicked() {
                    chosen = Some(command);
                }
            }
            if matches.is_empty() {
                ui.label(weak("No command has those words."));
            }
        });
        chosen.map_or(Flow::Stay, |command| {
            cx.send(command);
            Flow::Close
        })
    }
}
