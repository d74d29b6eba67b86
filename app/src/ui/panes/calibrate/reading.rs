//! The box that holds one reading.

use eframe::egui::{Response, TextEdit, Ui};
use ledbench_core::board::Xyy;

use crate::ui::theme::{MONO, Theme};
use crate::ui::widgets::{form, select_all_on_entry};

pub(super) fn reading_text(Xyy { x, y, luminance }: Xyy) -> String {
    format!("{x:.4} {y:.4} {luminance:.4}")
}

pub(super) fn reading_box(
    ui: &mut Ui,
    name: &str,
    hint: &str,
    text: &mut String,
    is_faulty: bool,
) -> Response {
    let theme = Theme::of(ui);
    let edit = TextEdit::singleline(text).font(MONO).margin(form::TEXT_MARGIN).char_limit(200);
    let edit = edit.text_color(if is_faulty { theme.error } else { theme.strong });
    let output = edit.hint_text(hint).desired_width(ui.available_width()).show(ui);
    select_all_on_entry(ui, output, text).accessible_name(name)
}
