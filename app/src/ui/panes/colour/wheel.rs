//! Hue round a disc, and saturation outwards. Its colours are encoded sRGB at full value.

use std::f32::consts::TAU;

use eframe::egui::ecolor::{hsv_from_rgb, rgb_from_hsv};
use eframe::egui::{Color32, Mesh, Pos2, Role, Sense, Stroke, Ui, Vec2, WidgetInfo};

use crate::ui::theme::Theme;
use crate::ui::tint;

const MARKER_RADIUS: f32 = 7.0;

/// Returns the colour that the user moved the marker to.
pub(super) fn show(ui: &mut Ui, srgb: [f64; 3], diameter: f32) -> Option<[f64; 3]> {
    let (rect, response) =
        ui.allocate_exact_size(Vec2::splat(diameter), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::ColorWell, true, "Colour wheel"));
    let (centre, radius) = (rect.center(), diameter / 2.0 - MARKER_RADIUS);
    let picked =
        response.interact_pointer_pos().map(|pointer| srgb_at((pointer - centre) / radius));

    let painter = ui.painter();
    painter.add(disc(centre, radius));
    // A mesh has jagged edges, and this line covers them.
    painter.circle_stroke(centre, radius - 0.5, Stroke::new(1.5, Theme::of(ui).pane));
    let shown = picked.unwrap_or(srgb);
    marker(ui, centre + offset_of(shown) * radius, shown);

    let has_moved = |picked: &[f64; 3]| offset_of(*picked) != offset_of(srgb) || response.clicked();
    picked.filter(has_moved)
}

pub(super) fn marker(ui: &Ui, at: Pos2, srgb: [f64; 3]) {
    let shadow = Stroke::new(3.0, Color32::from_black_alpha(110));
    ui.painter().circle_stroke(at, MARKER_RADIUS - 1.5, shadow);
    ui.painter().circle(at, MARKER_RADIUS - 1.5, tint::from_srgb(srgb), (2.0, Color32::WHITE));
}

/// The colour at `offset` from the centre, in radii. Red is to the right, and green above.
fn srgb_at(offset: Vec2) -> [f64; 3] {
    let hue = (-offset.angle() / TAU).rem_euclid(1.0);
    rgb_from_hsv((hue, offset.length().min(1.0), 1.0)).map(f64::from)
}

fn offset_of(srgb: [f64; 3]) -> Vec2 {
    let (hue, saturation, _) = hsv_from_rgb(srgb.map(|part| part as f32));
    Vec2::angled(-hue * TAU) * saturation
}

/// Vertex colours blend in encoded sRGB, just as saturation does, so a fan is exact.
fn disc(centre: Pos2, radius: f32) -> Mesh {
    const SPOKES: u32 = 120;
    let mut mesh = Mesh::default();
    mesh.colored_vertex(centre, Color32::WHITE);
    for spoke in 0..SPOKES {
        let direction = Vec2::angled(TAU * spoke as f32 / SPOKES as f32);
        mesh.colored_vertex(centre + direction * radius, tint::from_srgb(srgb_at(direction)));
        mesh.add_triangle(0, 1 + spoke, 1 + (spoke + 1) % SPOKES);
    }
    mesh
}
