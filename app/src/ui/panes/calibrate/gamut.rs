//! The colours that typical LEDs can mix, against those of the measured ones.

use eframe::egui::{Align2, Sense, Shape, Stroke, Ui, vec2};
use ledbench_core::board::Fixture;
use ledbench_core::colour::{Mixer, spectral_locus};

use crate::ui::theme::{GAP, RADIUS, ROW_HEIGHT, SMALL, Theme};
use crate::ui::tint;
use crate::ui::widgets::{bar, line, strong, weak};

/// The x and y that the diagram reaches.
const EXTENT: f32 = 0.9;

pub(super) fn show(ui: &mut Ui, fixture: &Fixture, height: f32) {
    let legend = weak("dashed: typical LEDs, solid: measured").small();
    bar(ui, |ui| line(ui, strong("Gamut in CIE xy")), |ui| line(ui, legend));
    let size = vec2(ui.available_width(), height - ROW_HEIGHT - 3.0 * GAP);
    let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
    let (theme, painter) = (Theme::of(ui), ui.painter_at(rect));
    painter.rect_filled(rect, RADIUS, theme.well);

    let scale = (size.min_elem() - 2.0 * GAP) / EXTENT;
    let origin = rect.center() + vec2(-0.4, EXTENT / 2.0 - 0.02) * scale;
    let place = |&[x, y]: &[f64; 2]| origin + vec2(x as f32, -y as f32) * scale;
    let outline = |corners: &[[f64; 2]]| -> Vec<_> {
        corners.iter().chain(corners.first()).map(place).collect()
    };
    painter.line(outline(spectral_locus()), Stroke::new(1.0, theme.raised));

    let typical = fixture.unmeasured();
    let corners = outline(&Mixer::new(&typical).gamut());
    painter.extend(Shape::dashed_line(&corners, Stroke::new(1.0, theme.weak), 5.0, 4.0));
    if typical != *fixture {
        painter.line(outline(&Mixer::new(fixture).gamut()), Stroke::new(1.5, theme.strong));
    }
    for emitter in &fixture.emitters {
        let nominal = || Mixer::single(emitter.colour).gamut().first().copied();
        let Some(xy) = emitter.measured.map(|own| [own.x, own.y]).or_else(nominal) else {
            continue;
        };
        let (at, ink) = (place(&xy), tint::ink(ui, Some(emitter.colour)));
        painter.circle_filled(at, 3.5, ink);
        painter.text(at + vec2(GAP, 0.0), Align2::LEFT_CENTER, emitter.colour.word(), SMALL, ink);
    }
}
