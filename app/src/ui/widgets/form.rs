//! The parts that dialogs and forms are made of.

use eframe::egui::{Align, ComboBox, Key, Margin, Popup, Response, RichText, TextEdit, Ui};

use crate::ui::theme::{GAP, TITLE, Theme};
use crate::ui::widgets::{bar, paragraph, primary, strong, text_cell, weak};

pub(in crate::ui) const WIDTH: f32 = 470.0;
pub(in crate::ui) const TEXT_MARGIN: Margin = Margin::symmetric(6, 4);
const LABEL_WIDTH: f32 = 84.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum Flow {
    Stay,
    Close,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum Answer {
    Confirm,
    Cancel,
    /// The button on the left, such as Remove.
    Other,
}

impl From<Option<Answer>> for Flow {
    fn from(answer: Option<Answer>) -> Self {
        if answer.is_some() { Self::Close } else { Self::Stay }
    }
}

pub(in crate::ui) fn title(ui: &mut Ui, text: &str) {
    ui.label(strong(text).font(TITLE));
    ui.add_space(GAP / 2.0);
}

pub(in crate::ui) fn row<R>(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        text_cell(ui, LABEL_WIDTH, Align::Min, weak(label));
        add(ui)
    });
    row.inner
}

pub(in crate::ui) fn text(ui: &mut Ui, name: &str, text: &mut String, width: f32) -> Response {
    ui.add(TextEdit::singleline(text).margin(TEXT_MARGIN).desired_width(width))
        .accessible_name(name)
}

/// Gives `field` the keyboard unless something else has it.
pub(in crate::ui) fn first_field(field: Response) {
    if field.ctx.memory(|memory| memory.focused().is_none()) && !Popup::is_any_open(&field.ctx) {
        field.request_focus();
    }
}

/// A drop-down list. Returns whether `current` changed.
pub(in crate::ui) fn pick<T: PartialEq>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: &mut T,
    choices: impl IntoIterator<Item = T>,
    label: impl Fn(&T) -> String,
) -> bool {
    let list = ComboBox::from_id_salt(name).width(width).height(320.0).truncate();
    let list = list.selected_text(label(current)).show_ui(ui, |ui| {
        let is_picked =
            |choice: &T| ui.selectable_label(choice == current, label(choice)).clicked();
        choices.into_iter().filter(is_picked).last()
    });
    list.response.accessible_name(name);
    list.inner.flatten().map(|picked| *current = picked).is_some()
}

/// The foot of a form that adds or edits a part of the board. A `fault` is shown, and bars the edit.
pub(in crate::ui) fn edit_buttons(
    ui: &mut Ui,
    is_new: bool,
    fault: Option<&String>,
) -> Option<Answer> {
    if let Some(why) = fault {
        error(ui, why);
    }
    let confirm = if is_new { "Add" } else { "Apply" };
    buttons(ui, confirm, fault.is_none(), (!is_new).then_some("Remove"))
}

pub(in crate::ui) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub(in crate::ui) fn error(ui: &mut Ui, text: &str) {
    paragraph(ui, RichText::new(capitalised(text)).color(Theme::of(ui).error));
}

/// A warning, unless `text` is empty.
pub(in crate::ui) fn caution(ui: &mut Ui, text: &str) {
    if !text.is_empty() {
        paragraph(ui, RichText::new(text).color(Theme::of(ui).warning));
    }
}

/// The last row of a dialog. Enter confirms.
pub(in crate::ui) fn buttons(
    ui: &mut Ui,
    confirm: &str,
    is_valid: bool,
    other: Option<&str>,
) -> Option<Answer> {
    ui.add_space(GAP);
    let left = |ui: &mut Ui| other.is_some_and(|other| ui.button(other).clicked());
    let (is_other, (confirms, cancels)) = bar(ui, left, |ui| {
        (ui.add_enabled(is_valid, primary(ui, confirm)).clicked(), ui.button("Cancel").clicked())
    });
    // A focused button or list takes Enter for itself.
    let is_free = ui.ctx().text_edit_focused() || ui.memory(|memory| memory.focused().is_none());
    let entered = is_valid && is_free && ui.input(|input| input.key_pressed(Key::Enter));
    (is_other.then_some(Answer::Other))
        .or(cancels.then_some(Answer::Cancel))
        .or((confirms || entered).then_some(Answer::Confirm))
}

/// Puts a form's `item` in place of the one at `index`, which it returns, or else at the end.
pub(in crate::ui) fn put<T>(list: &mut Vec<T>, index: Option<usize>, item: T) -> Option<T> {
    if let Some(old) = index.and_then(|index| list.get_mut(index)) {
        return Some(std::mem::replace(old, item));
    }
    list.push(item);
    None
}
