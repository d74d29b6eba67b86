//! The text of the script, with line numbers and marked lines.

use eframe::egui::text::LayoutJob;
use eframe::egui::{
    Align2, Frame, Margin, Rect, RichText, ScrollArea, Shape, TextBuffer, TextEdit, TextFormat, Ui,
    pos2,
};
use ledbench_core::files::FileError;

use crate::ui::theme::{CONTROL_HEIGHT, GAP, MONO, RADIUS, SMALL_MONO, Theme};
use crate::ui::widgets::{form, line};

const GUTTER: i8 = 40;
const HINT: &str = "set U1.PWM0 128\ncolor Lamp 3000K 40%\nwait 500ms\ni2cset -y 1 0x62 0x08 0xaa";

pub(super) struct Marks<'a> {
    pub(super) running: Option<usize>,
    pub(super) error: Option<&'a FileError>,
}

/// Returns whether the text was changed.
pub(super) fn show(ui: &mut Ui, text: &mut String, marks: &Marks, height: f32) -> bool {
    let theme = Theme::of(ui);
    let height = (height - CONTROL_HEIGHT - GAP).max(2.0 * CONTROL_HEIGHT);
    let frame = Frame::new().fill(theme.well).corner_radius(RADIUS);
    let area = ScrollArea::both()
        .id_salt("editor")
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .max_height(height);
    let is_changed =
        frame.show(ui, |ui| area.show(ui, |ui| text_box(ui, text, marks, height)).inner).inner;

    // The row is always there, so that the text does not jump as errors come and go.
    ui.horizontal(|ui| match marks.error {
        Some(FileError { line: number, message, .. }) => {
            let place = number.map(|number| format!("Line {number}: ")).unwrap_or_default();
            line(ui, RichText::new(form::capitalised(&(place + message))).color(theme.error))
        }
        None => ui.label(""),
    });
    is_changed
}

fn text_box(ui: &mut Ui, text: &mut String, marks: &Marks, height: f32) -> bool {
    let theme = Theme::of(ui);
    let backdrop = ui.painter().add(Shape::Noop);
    let mut lay_out = |ui: &Ui, text: &dyn TextBuffer, _: f32| {
        ui.fonts_mut(|fonts| fonts.layout_job(coloured(text.as_str(), theme)))
    };
    let output = TextEdit::multiline(text)
        .font(MONO)
        .hint_text(RichText::new(HINT).font(MONO).color(theme.weak.gamma_multiply(0.6)))
        .frame(Frame::new().inner_margin(Margin { left: GUTTER, ..Margin::same(6) }))
        .desired_width(f32::INFINITY)
        .desired_rows(1)
        .min_size([0.0, height].into())
        .layouter(&mut lay_out)
        .show(ui);

    let (origin, span) = (output.galley_pos, output.response.rect.x_range());
    let mut bands = Vec::new();
    for (number, row) in (1..).zip(&output.galley.rows) {
        let rect = Rect::from_x_y_ranges(span, row.rect().translate(origin.to_vec2()).y_range());
        if ui.is_rect_visible(rect) {
            let at = pos2(origin.x - GAP, rect.center().y);
            ui.painter().text(at, Align2::RIGHT_CENTER, number, SMALL_MONO, theme.weak);
        }
        if marks.error.is_some_and(|error| error.line == Some(number)) {
            bands.push(Shape::rect_filled(rect, 0, theme.error.gamma_multiply(0.2)));
        } else if marks.running == Some(number) {
            bands.push(Shape::rect_filled(rect, 0, theme.selected));
        }
    }
    ui.painter().set(backdrop, bands);
    output.response.response.accessible_name("Script text").changed()
}

/// Lines do not wrap, so that a row is a line.
fn coloured(text: &str, theme: &Theme) -> LayoutJob {
    let mut job = LayoutJob::default();
    for line in text.split_inclusive('\n') {
        let is_comment = line.trim_start().starts_with('#');
        let comment_at = if is_comment { Some(0) } else { line.find(" # ") };
        let (code, comment) = line.split_at(comment_at.unwrap_or(line.len()));
        job.append(code, 0.0, TextFormat::simple(MONO, theme.strong));
        job.append(comment, 0.0, TextFormat::simple(MONO, theme.weak));
    }
    if text.is_empty() {
        job.append("", 0.0, TextFormat::simple(MONO, theme.strong));
    }
    job
}
