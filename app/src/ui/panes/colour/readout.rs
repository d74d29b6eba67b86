//! The colour in numbers, and what was wanted beside what the LEDs are predicted to give.

use eframe::egui::{Align, Align2, CornerRadius, Sense, Sides, Ui, vec2};
use ledbench_core::colour::{Achieved, Flicker, Tone, linear_from_srgb, srgb_from_linear};
use ledbench_core::units::parse_integer;

use super::Subject;
use super::options::flicker_text;
use crate::ui::context::PaneContext;
use crate::ui::theme::{CONTROL_HEIGHT, RADIUS, SMALL, Theme};
use crate::ui::tint;
use crate::ui::widgets::{Entry, cell, mono, text_cell, weak};

/// A difference in u′v′ that few people see.
const CLOSE: f64 = 0.002;
const FIGURE_HEIGHT: f32 = 18.0;
const CAPTION_HEIGHT: f32 = 18.0;

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject, height: f32) {
    let achieved = subject.mixer.achieved(&subject.duties, subject.wish);
    let is_roomy = height > 200.0;
    ui.spacing_mut().item_spacing = vec2(4.0, if is_roomy { 3.0 } else { 0.0 });
    let rows_height =
        2.0 * CONTROL_HEIGHT + 4.0 * FIGURE_HEIGHT + 6.0 * ui.spacing().item_spacing.y;
    swatches(ui, subject, (height - rows_height - CAPTION_HEIGHT).clamp(14.0, 110.0));
    codes(ui, cx, subject);
    figures(ui, subject, &achieved, Flicker::now(cx.bench, subject.id));
}

/// Both are shown at full value, so that dim colours can be compared too.
fn swatches(ui: &mut Ui, subject: &Subject, height: f32) {
    let size = vec2(ui.available_width(), height + CAPTION_HEIGHT);
    let (whole, _) = ui.allocate_exact_size(size, Sense::hover());
    let (left, right) = whole.with_max_y(whole.top() + height).split_left_right_at_fraction(0.5);
    let (given, given_level) = subject.mixer.as_picked(subject.mixer.wish_for(&subject.duties));
    let round = CornerRadius::same(RADIUS);
    for (rect, corners, srgb, level, caption) in [
        (left, CornerRadius { ne: 0, se: 0, ..round }, subject.srgb, subject.level, "Wanted"),
        (right, CornerRadius { nw: 0, sw: 0, ..round }, given, given_level, "Achieved"),
    ] {
        let fill = if level > 0.0 { tint::from_srgb(srgb) } else { Theme::DARK.backdrop };
        ui.painter().rect_filled(rect, corners, fill);
        let at = rect.center_bottom() + vec2(0.0, 2.0);
        ui.painter().text(at, Align2::CENTER_TOP, caption, SMALL, Theme::of(ui).weak);
    }
}

fn row(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        text_cell(ui, 42.0, Align::Min, weak(label));
        cell(ui, ui.available_width(), Align::Max, add);
    });
}

/// The hex code and its three numbers hold the brightness too, as they do in a script.
fn codes(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
    let dimmed = srgb_from_linear(linear_from_srgb(subject.srgb).map(|part| part * subject.level));
    let bytes @ [red, green, blue] = dimmed.map(|part| (part * 255.0).round() as u8);
    row(ui, "Hex", |ui| {
        let entry = Entry::new("Colour code", format!("#{red:02X}{green:02X}{blue:02X}"), 122.0);
        match entry.show(ui, |text| text.parse::<Tone>().map_err(|error| error.to_string())) {
            Some(tone @ Tone::Srgb(_)) => cx.send(subject.wishing(tone, 1.0)),
            Some(tone) => cx.send(subject.toned(tone)),
            None => {}
        }
    });
    row(ui, "RGB", |ui| {
        for (index, name) in ["Red", "Green", "Blue"].into_iter().enumerate().rev() {
            if let Some(byte) =
                Entry::new(name, bytes[index].to_string(), 38.0).show(ui, parse_byte)
            {
                let mut bytes = bytes;
                bytes[index] = byte;
                cx.send(subject.wishing(Tone::Srgb(bytes.map(|b| f64::from(b) / 255.0)), 1.0));
            }
        }
    });
}

pub(super) fn parse_byte(text: &str) -> Result<u8, String> {
    parse_integer(text).and_then(|number| number.try_into().ok()).ok_or("Write 0 to 255.".into())
}

/// With its sign, but never as -0.0000.
pub(super) fn duv_text(duv: f64) -> String {
    format!("{:+.4}", (duv * 1e4).round() / 1e4 + 0.0)
}

fn figures(ui: &mut Ui, subject: &Subject, achieved: &Achieved, flicker: Option<Flicker>) {
    let theme = Theme::of(ui);
    let basis = match subject.mixer.is_measured() {
        true => "Predicted from the calibration in the board file.",
        false => "Predicted for typical LEDs. Calibrate to see yours.",
    };
    let error = match achieved.delta_uv {
        delta if !achieved.in_gamut => {
            mono(format!("{delta:.3} out of gamut")).color(theme.warning)
        }
        delta if delta <= CLOSE => mono(format!("{delta:.4}")).color(theme.good),
        delta => mono(format!("{delta:.4}")).color(theme.warning),
    };
    let white =
        achieved.temperature.map(|(kelvin, duv)| mono(format!("{kelvin:.0} K {}", duv_text(duv))));
    let risk = flicker.map(|flicker| {
        format!(
            "{:.0} % deep. By IEEE 1789, as a guide: {}",
            flicker.depth * 100.0,
            flicker.risk.words()
        )
    });
    let rows = [
        ("CIE xy", Some(mono(format!("{:.4} {:.4}", achieved.light.x, achieved.light.y))), basis),
        ("CCT, Duv", white, basis),
        ("Δu′v′", Some(error), basis),
        (
            "Flicker",
            flicker.map(|f| flicker_text(ui, &f).monospace()),
            risk.as_deref().unwrap_or(basis),
        ),
    ];
    for (label, text, help) in rows {
        let text = text.filter(|_| achieved.light.luminance > 0.0).unwrap_or(mono("–").weak());
        // The margin lines the figures up with the text inside the boxes above.
        let value =
            |ui: &mut Ui| (ui.add_space(6.0), ui.label(text.size(11.5)).on_hover_text(help));
        Sides::new().height(FIGURE_HEIGHT).spacing(0.0).show(ui, |ui| ui.label(weak(label)), value);
    }
}
