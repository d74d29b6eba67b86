//! White by its colour temperature and its tint.

use eframe::egui::{Mesh, Rect, RichText, Sense, Ui, lerp, vec2};
use ledbench_core::colour::{Tone, planckian_xy, srgb_from_xy, temperature_of};
use ledbench_core::internal::{check_commas, parse_number};

use super::readout::duv_text;
use super::{NUMBER_WIDTH, Subject};
use crate::ui::theme::{GAP, Theme};
use crate::ui::tint;
use crate::ui::widgets::{Entry, Slider, bar, line, weak};

/// The slider moves evenly in mireds, as the eye does, between these temperatures.
const KELVINS: [f64; 2] = [1800.0, 10_000.0];
const MOST_DUV: f64 = 0.02;
const STEPS: f64 = 400.0;
const USUAL: [f64; 4] = [2700.0, 3000.0, 4000.0, 6500.0];
const PRESET_WIDTH: f32 = 58.0;

fn kelvin_at(share: f64) -> f64 {
    lerp(KELVINS[0].recip()..=KELVINS[1].recip(), share).recip()
}

/// Returns the white that the user chose.
pub(super) fn show(ui: &mut Ui, subject: &Subject) -> Option<Tone> {
    let white = match subject.wish.tone {
        Tone::Temperature(kelvin) => Some((kelvin, 0.0)),
        Tone::Tinted { kelvin, duv } => Some((kelvin, duv)),
        tone => temperature_of(subject.mixer.chromaticity(tone))
            .filter(|(_, duv)| duv.abs() <= MOST_DUV),
    };
    ui.spacing_mut().item_spacing.y = 1.0;
    let (kelvin, duv) = white.unwrap_or((3000.0, 0.0));
    let new_kelvin = temperature(ui, white.map(|_| kelvin));
    let new_duv = tint_slider(ui, white.map(|_| duv));
    let preset = ui.horizontal(|ui| {
        let is_narrow = ui.available_width() < USUAL.len() as f32 * PRESET_WIDTH;
        ui.spacing_mut().item_spacing.x = if is_narrow { 2.0 } else { GAP / 2.0 };
        ui.spacing_mut().button_padding.x = if is_narrow { 3.0 } else { 6.0 };
        let is_clicked = |kelvin: &f64| {
            let name = format!("{kelvin} K");
            let label =
                if is_narrow { RichText::new(kelvin.to_string()).small() } else { (&name).into() };
            ui.button(label).accessible_name(name).clicked()
        };
        USUAL.into_iter().filter(is_clicked).last()
    });
    let moved =
        new_kelvin.or(new_duv).map(|_| (new_kelvin.unwrap_or(kelvin), new_duv.unwrap_or(duv)));
    preset.inner.map(|kelvin| (kelvin, 0.0)).or(moved).map(|(kelvin, duv)| match duv {
        0.0 => Tone::Temperature(kelvin),
        _ => Tone::Tinted { kelvin, duv },
    })
}

fn labelled<T>(ui: &mut Ui, label: &str, entry: impl FnOnce(&mut Ui) -> T) -> T {
    bar(ui, |ui| line(ui, weak(label)), entry).1
}

fn temperature(ui: &mut Ui, kelvin: Option<f64>) -> Option<f64> {
    let shown = kelvin.map_or("–".into(), |kelvin| format!("{kelvin:.0} K"));
    let typed =
        labelled(ui, if ui.available_width() > 170.0 { "Temperature" } else { "CCT" }, |ui| {
            Entry::new("Temperature value", shown, NUMBER_WIDTH).show(ui, |text| {
                check_commas(text)?;
                let kelvin = parse_number(text, "K").filter(|k| (1000.0..=20_000.0).contains(k));
                kelvin.ok_or("Write 1000 K to 20000 K.".into())
            })
        });
    spectrum(ui);
    let mireds = KELVINS.map(f64::recip);
    let value = kelvin
        .map(|kelvin| ((kelvin.recip() - mireds[0]) / (mireds[1] - mireds[0]) * STEPS).round());
    let slider =
        Slider { name: "Temperature slider", value, most: STEPS, colour: Theme::of(ui).raised };
    let slid = slider.show(ui, ui.available_width());
    slid.map(|step| (kelvin_at(step / STEPS) / 10.0).round() * 10.0).or(typed)
}

fn spectrum(ui: &mut Ui) {
    const STOPS: u32 = 16;
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 10.0), Sense::hover());
    let rect: Rect = rect.shrink2(vec2(6.0, 0.0));
    let mut mesh = Mesh::default();
    for stop in 0..=STOPS {
        let share = f64::from(stop) / f64::from(STOPS);
        let colour = tint::from_srgb(srgb_from_xy(planckian_xy(kelvin_at(share))));
        [0.0, 1.0]
            .into_iter()
            .for_each(|y| mesh.colored_vertex(rect.lerp_inside(vec2(share as f32, y)), colour));
        if stop > 0 {
            mesh.add_triangle(2 * stop - 2, 2 * stop - 1, 2 * stop);
            mesh.add_triangle(2 * stop - 1, 2 * stop, 2 * stop + 1);
        }
    }
    ui.painter().add(mesh);
}

fn tint_slider(ui: &mut Ui, duv: Option<f64>) -> Option<f64> {
    let shown = duv.map_or("–".into(), duv_text);
    let typed = labelled(ui, "Tint, Duv", |ui| {
        Entry::new("Tint value", shown, NUMBER_WIDTH).show(ui, |text| {
            check_commas(text)?;
            let duv = text.replace(',', ".").parse().ok().filter(|duv: &f64| duv.abs() <= 0.05);
            duv.ok_or("Write -0.05 (pink) to +0.05 (green).".into())
        })
    });
    let value = duv.map(|duv| ((duv / MOST_DUV + 1.0) * STEPS / 2.0).round());
    let slider = Slider { name: "Tint slider", value, most: STEPS, colour: Theme::of(ui).raised };
    slider
        .show(ui, ui.available_width())
        .map(|step| (2.0 * step / STEPS - 1.0) * MOST_DUV)
        .or(typed)
}
