//! The keys, drops and pastes that belong to no pane.

use eframe::egui::{Context, Event, Key, Popup};

use crate::ui::dialogs::Dialog;
use crate::ui::shared::{Command, Intent};
use crate::ui::widgets::Entry;

/// The longest pause between the two presses of Esc that turn all off.
const DOUBLE_PRESS_S: f64 = 0.6;

#[derive(Debug, Default)]
pub(super) struct Input {
    last_escape_s: Option<f64>,
}

impl Input {
    /// What this frame's input asks for. A dropped file closes a `dialog` that asks for one.
    pub(super) fn take(&mut self, ctx: &Context, dialog: &mut Option<Dialog>) -> Vec<Intent> {
        let (presses, now_s) = ctx.input(|input| (input.num_presses(Key::Escape), input.time));
        let mut intents = Vec::new();
        intents.extend(self.is_double(presses, now_s).then_some(Command::AllOff.into()));
        if let Some(command) = dialog.is_none().then(|| Command::pressed(ctx)).flatten() {
            Popup::close_all(ctx);
            Entry::finish_typing(ctx);
            intents.push(command.into());
        }
        let dropped: Vec<_> =
            ctx.input(|i| i.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        match dialog {
            _ if dropped.is_empty() => {}
            None | Some(Dialog::Path(_) | Dialog::Palette(_)) => {
                *dialog = None;
                Entry::finish_typing(ctx);
                intents.push(Intent::Dropped(dropped));
            }
            _ => intents.push(Intent::Tell("Finish this dialog, then drop the file.".into())),
        }
        if dialog.is_none() && !ctx.text_edit_focused() {
            let pasted = |event: &Event| match event {
                Event::Paste(text) => Some(Intent::Pasted(text.clone())),
                _ => None,
            };
            intents.extend(ctx.input(|input| input.events.iter().find_map(pasted)));
        }
        intents
    }

    fn is_double(&mut self, presses: usize, now_s: f64) -> bool {
        if presses == 0 {
            return false;
        }
        let follows = self.last_escape_s.is_some_and(|last_s| now_s - last_s <= DOUBLE_PRESS_S);
        let is_double = presses > 1 || follows;
        self.last_escape_s = (!is_double).then_some(now_s);
        is_double
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_press_counts_only_if_it_is_quick_and_a_third_begins_again() {
        let mut input = Input::default();
        let doubles = [0.0, 1.0, 1.5, 1.6].map(|now_s| input.is_double(1, now_s));
        assert_eq!(doubles, [false, false, true, false]);
    }
}
