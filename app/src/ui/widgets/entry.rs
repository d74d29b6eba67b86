//! A box that shows a live value and takes a typed one.

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{Align2, Color32, Key, Margin, RichText, TextEdit, Ui};

use crate::ui::theme::{MONO, Theme};

/// It gives a value only when the user has typed one and left the box, so a value that changes
/// underneath is never written back.
pub(in crate::ui) struct Entry<'a> {
    name: &'a str,
    shown: String,
    width: f32,
    colour: Option<Color32>,
}

#[derive(Clone)]
struct Draft {
    text: String,
    /// When it was last drawn. One that has been out of sight is dropped.
    pass: u64,
}

impl<'a> Entry<'a> {
    pub(in crate::ui) fn new(name: &'a str, shown: impl Into<String>, width: f32) -> Self {
        Self { name, shown: shown.into(), width, colour: None }
    }

    pub(in crate::ui) fn colour(self, colour: Option<Color32>) -> Self {
        Self { colour, ..self }
    }

    /// An error from `parse` is shown under the box for as long as the text is wrong.
    pub(in crate::ui) fn show<T>(
        self,
        ui: &mut Ui,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Option<T> {
        let theme = Theme::of(ui);
        let id = ui.make_persistent_id(self.name);
        let pass = ui.ctx().cumulative_pass_nr();
        let draft =
            ui.data(|data| data.get_temp::<Draft>(id)).filter(|draft| draft.pass + 1 >= pass);
        let mut text = draft.as_ref().map_or(self.shown, |draft| draft.text.clone());
        let is_wrong = draft.is_some() && parse(&text).is_err();

        let mut output = TextEdit::singleline(&mut text)
            .id(id)
            .font(MONO)
            .text_color(if is_wrong { theme.error } else { self.colour.unwrap_or(theme.strong) })
            .align(Align2::RIGHT_CENTER)
            .margin(Margin::symmetric(6, 4))
            .desired_width(self.width)
            .char_limit(64)
            .show(ui);
        let response = output.response.response.accessible_name(self.name);

        if draft.is_none() && (response.gained_focus() || response.clicked()) {
            let everything = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
            output.state.cursor.set_char_range(Some(everything));
            output.state.store(ui.ctx(), id);
        }
        if draft.is_none() && !response.changed() {
            return None;
        }

        let parsed = parse(text.trim());
        let pressed = |key| ui.input(|input| input.key_pressed(key));
        match parsed {
            Err(_) if response.lost_focus() && pressed(Key::Enter) => response.request_focus(),
            _ if !response.has_focus() => {
                ui.data_mut(|data| data.remove::<Draft>(id));
                return parsed.ok().filter(|_| !pressed(Key::Escape));
            }
            Err(why) => response.show_tooltip_text(RichText::new(why).color(theme.error)),
            Ok(_) => {}
        }
        ui.data_mut(|data| data.insert_temp(id, Draft { text, pass }));
        None
    }
}
