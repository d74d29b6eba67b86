//! A box that shows a live value and takes a typed one.

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::text_edit::TextEditOutput;
use eframe::egui::{Align2, Color32, Context, Id, Key, Margin, Response, RichText, TextEdit, Ui};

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

/// Where the message about a wrong text that was left waits for the window.
fn refusal_id() -> Id {
    Id::unique("refused entry")
}

impl<'a> Entry<'a> {
    /// Makes a box that is being typed in give its value when it is next drawn. Returns whether
    /// there is one.
    pub(in crate::ui) fn finish_typing(ctx: &Context) -> bool {
        let focused = ctx.memory(|memory| memory.focused());
        let typed_in = focused.filter(|&id| ctx.data(|data| data.get_temp::<Draft>(id).is_some()));
        typed_in.inspect(|&id| ctx.memory_mut(|memory| memory.surrender_focus(id))).is_some()
    }

    /// Why the text in a box that has just been left was not taken.
    pub(in crate::ui) fn take_refusal(ctx: &Context) -> Option<String> {
        ctx.data_mut(|data| data.remove_temp(refusal_id()))
    }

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

        let output = TextEdit::singleline(&mut text)
            .id(id)
            .font(MONO)
            .text_color(if is_wrong { theme.error } else { self.colour.unwrap_or(theme.strong) })
            .align(Align2::RIGHT_CENTER)
            .margin(Margin::symmetric(6, 4))
            .desired_width(self.width)
            .char_limit(64)
            .show(ui);
        let response = select_all_on_entry(ui, output, &text).accessible_name(self.name);
        if draft.is_none() && !response.changed() {
            return None;
        }

        let parsed = parse(text.trim());
        let pressed = |key| ui.input(|input| input.key_pressed(key));
        match parsed {
            Err(_) if response.lost_focus() && pressed(Key::Enter) => response.request_focus(),
            _ if !response.has_focus() => {
                ui.data_mut(|data| data.remove::<Draft>(id));
                if pressed(Key::Escape) {
                    return None;
                } else if let Err(why) = &parsed {
                    let refusal = format!("{} was not set to `{}`. {why}", self.name, text.trim());
                    ui.data_mut(|data| data.insert_temp(refusal_id(), refusal));
                }
                return parsed.ok();
            }
            Err(why) => response.show_tooltip_text(RichText::new(why).color(theme.error)),
            Ok(_) => {}
        }
        ui.data_mut(|data| data.insert_temp(id, Draft { text, pass }));
        None
    }
}

/// Selects all of a box's `text` when the user enters it, so that typing replaces it.
pub(in crate::ui) fn select_all_on_entry(
    ui: &Ui,
    mut output: TextEditOutput,
    text: &str,
) -> Response {
    let response = output.response.response;
    // The press gives the box its focus, and the release would put the caret back.
    let press_id = response.id.with("entered by this press");
    let is_entering =
        response.gained_focus() || ui.data(|data| data.get_temp(press_id) == Some(true));
    let is_pressed = response.is_pointer_button_down_on();
    ui.data_mut(|data| data.insert_temp(press_id, is_entering && is_pressed));
    if is_entering && !response.changed() && !response.dragged() {
        let everything = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
        output.state.cursor.set_char_range(Some(everything));
        output.state.store(ui.ctx(), response.id);
    }
    response
}
