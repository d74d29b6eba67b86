//! The colour in numbers, and what was wanted beside what the LEDs are predicted to give.

use eframe::egui::{Align, Align2, CornerRadius, Sense, Sides, Ui, vec2};
use ledbench_core::colour::{Flicker, Tone, srgb_from_linear};
use ledbench_core::internal::{check_commas, parse_integer, parse_number};

use super::Subject;
use super::options::flicker_text;
use crate::ui::context::PaneContext;
use crate::ui::theme::{CONTROL_HEIGHT, RADIUS, SMALL, Theme};
use crate::ui::tint;
use crate::ui::widgets::{Entry, cell, line, mono, text_cell, weak};

/// A difference in u′v′ that few people see.
const CLOSE: f64 = 0.002;
const FIGURE_HEIGHT: f32 = 18.0;
const CAPTION_HEIGHT: f32 = 18.0;

const CODE_WIDTH: f32 = 72.0;
const CODE_HELP: &str = "The colour at full value; its brightness is set apart.\nA code that you \
    type means these LEDs until the fixture is calibrated: #FF0000 is the red one alone. After \
    that it means sRGB. A temperature or an xy is always shown as sRGB.";

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject, height: f32) {
    let is_roomy = height > 200.0;
    ui.spacing_mut().item_spacing = vec2(4.0, if is_roomy { 3.0 } else { 0.0 });
    let rows_height =
        2.0 * CONTROL_HEIGHT + 4.0 * FIGURE_HEIGHT + 6.0 * ui.spacing().item_spacing.y;
    swatches(ui, subject, (height - rows_height - CAPTION_HEIGHT).clamp(14.0, 110.0));
    ui.horizontal(|ui| {
        let label = ui.available_width() - CODE_WIDTH - ui.spacing().item_spacing.x;
        cell(ui, label, Align::Min, |ui| code_meaning(ui, subject));
        code(ui, cx, subject, CODE_WIDTH);
    });
    ui.horizontal(|ui| {
        text_cell(ui, 42.0, Align::Min, weak("RGB"));
        bytes(ui, cx, subject);
    });
    figures(ui, cx, subject);
}

/// Like [`show`], but with no [`figures`].
pub(super) fn show_narrow(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject, height: f32) {
    ui.spacing_mut().item_spacing = vec2(4.0, 3.0);
    swatches(ui, subject, (height - 3.0 * (CONTROL_HEIGHT + 3.0) - CAPTION_HEIGHT).max(14.0));
    code_meaning(ui, subject);
    code(ui, cx, subject, ui.available_width());
    bytes(ui, cx, subject);
}

/// Both are shown at full value, so that dim colours can be compared too.
fn swatches(ui: &mut Ui, subject: &Subject, height: f32) {
    let size = vec2(ui.available_width(), height + CAPTION_HEIGHT);
    let (whole, _) = ui.allocate_exact_size(size, Sense::hover());
    let (left, right) = whole.with_max_y(whole.top() + height).split_left_right_at_fraction(0.5);
    let light = subject.mixer.glow_for(&subject.duties, subject.wish.tone);
    let given_level = light.into_iter().fold(0.0, f64::max);
    let given = srgb_from_linear(light.map(|part| part / given_level.max(f64::MIN_POSITIVE)));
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

fn code_meaning(ui: &mut Ui, subject: &Subject) {
    let is_own = subject.mixer.is_own_code(subject.wish.tone);
    line(ui, weak(if is_own { "Hex, these LEDs" } else { "Hex, sRGB" })).on_hover_text(CODE_HELP);
}

fn bytes_of(subject: &Subject) -> [u8; 3] {
    subject.srgb.map(|part| (part * 255.0).round() as u8)
}

/// A code at full value leaves the brightness alone. A darker one sets it, as it does in a script.
fn code(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject, width: f32) {
    let [red, green, blue] = bytes_of(subject);
    let entry = Entry::new("Colour code", format!("#{red:02X}{green:02X}{blue:02X}"), width);
    match entry.show(ui, |text| text.parse::<Tone>().map_err(|error| error.to_string())) {
        Some(tone @ Tone::Srgb(srgb)) if !srgb.contains(&1.0) => {
            cx.send(subject.wishing(tone, 1.0))
        }
        Some(tone) => cx.send(subject.toned(tone)),
        None => {}
    }
}

fn bytes(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
    cell(ui, ui.available_width(), Align::Max, |ui| {
        for (index, name) in ["Red", "Green", "Blue"].into_iter().enumerate().rev() {
            let mut bytes = bytes_of(subject);
            let entry = Entry::new(name, bytes[index].to_string(), 38.0);
            if let Some(byte) = entry.show(ui, parse_byte) {
                bytes[index] = byte;
                cx.send(subject.toned(Tone::Srgb(bytes.map(|own| f64::from(own) / 255.0))));
            }
        }
    });
}

pub(super) fn parse_share(text: &str) -> Result<f64, String> {
    check_commas(text)?;
    let share = parse_number(text, "%").map(|percent| percent / 100.0);
    share.filter(|&share| share <= 1.0).ok_or("Write 0 % to 100 %.".into())
}

pub(super) fn parse_byte(text: &str) -> Result<u8, String> {
    parse_integer(text).and_then(|number| number.try_into().ok()).ok_or("Write 0 to 255.".into())
}

/// With its sign, but never as -0.0000.
pub(super) fn duv_text(duv: f64) -> String {
    format!("{:+.4}", (duv * 1e4).round() / 1e4 + 0.0)
}

pub(super) fn figures(ui: &mut Ui, cx: &PaneContext, subject: &Subject) {
    let achieved = subject.mixer.achieved(&subject.duties, subject.wish);
    let flicker = Flicker::now(cx.bench, subject.id);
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
            "Modulation depth {:.0} %. By IEEE 1789, as a guide: {}",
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
