//! Some whites as they are wanted, and as the LEDs give them before and after calibration.

use eframe::egui::{Align, Color32, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};
use ledbench_core::board::{Fixture, FixtureId};
use ledbench_core::colour::{Achieved, Tone, Wish, planckian_xy, srgb_from_xy};
use ledbench_core::internal::calibration;

use crate::ui::context::PaneContext;
use crate::ui::theme::{CONTROL_HEIGHT, GAP, RADIUS, ROW_HEIGHT, Theme};
use crate::ui::tint;
use crate::ui::widgets::{heading, mono, paragraph, text_cell, weak};

const KELVINS: [f64; 3] = [2700.0, 4000.0, 6500.0];
const MEASURED: &str = "Predicted from the readings, at full brightness. Each figure is the \
                        error in u′v′; about 0.001 is just noticeable.";
const UNMEASURED: &str = "Once every LED has a reading, this shows how far each white is off now, \
                          and how near calibration brings it.";

/// It is worked out once for each set of readings.
#[derive(Debug)]
pub(super) struct Outcome {
    fixture: Fixture,
    whites: [Option<[Achieved; 2]>; KELVINS.len()],
}

impl Outcome {
    pub(super) fn new(cx: &PaneContext, id: FixtureId, fixture: Fixture) -> Self {
        let is_measured = fixture.emitters.iter().any(|emitter| emitter.measured.is_some());
        let whites = KELVINS.map(|kelvin| {
            let wish = Wish { tone: Tone::Temperature(kelvin), brightness: 1.0 };
            is_measured.then(|| calibration::before_and_after(cx.bench, id, &fixture, wish))?
        });
        Self { fixture, whites }
    }

    pub(super) fn is_of(&self, fixture: &Fixture) -> bool {
        self.fixture == *fixture
    }

    /// It grows to fill `height`.
    pub(super) fn show(&self, ui: &mut Ui, height: f32) {
        heading(ui, "Before and after");
        let is_measured = self.whites.iter().any(Option::is_some);
        let width = (ui.available_width() - 2.0 * GAP) / 3.0;
        ui.spacing_mut().item_spacing = vec2(GAP, 2.0);
        ui.horizontal(|ui| {
            for title in ["Wanted", "Before", "After"] {
                text_cell(ui, width, Align::Min, weak(title));
            }
        });
        let swatch_height = (height - 5.0 * ROW_HEIGHT) / KELVINS.len() as f32 - ROW_HEIGHT;
        let size = vec2(width, swatch_height.max(0.0));
        for (kelvin, lights) in KELVINS.into_iter().zip(self.whites) {
            ui.horizontal(|ui| {
                sample(ui, size, Some(planckian_xy(kelvin)), format!("{kelvin} K"));
                for light in [0, 1].map(|index| lights.map(|both| both[index])) {
                    let xy = light.map(|own| [own.light.x, own.light.y]);
                    let error = light.map_or("–".into(), |own| format!("{:.4}", own.delta_uv));
                    sample(ui, size, xy, error);
                }
            });
        }
        paragraph(ui, weak(if is_measured { MEASURED } else { UNMEASURED }).small());
    }
}

/// A colour with its caption: below it if `size` is high enough, and else beside it.
fn sample(ui: &mut Ui, size: Vec2, xy: Option<[f64; 2]>, caption: String) {
    let swatch = |ui: &mut Ui, size| {
        let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
        let fill = xy.map_or(Color32::TRANSPARENT, |xy| tint::from_srgb(srgb_from_xy(xy)));
        let rim = Stroke::new(1.0, Theme::of(ui).raised);
        ui.painter().rect(rect, RADIUS, fill, rim, StrokeKind::Inside);
    };
    if size.y >= CONTROL_HEIGHT {
        ui.vertical(|ui| {
            swatch(ui, size);
            text_cell(ui, size.x, Align::Min, mono(caption));
        });
    } else {
        const CAPTION_WIDTH: f32 = 50.0;
        swatch(ui, vec2((size.x - CAPTION_WIDTH - GAP).max(0.0), CONTROL_HEIGHT));
        text_cell(ui, CAPTION_WIDTH, Align::Min, mono(caption));
    }
}
