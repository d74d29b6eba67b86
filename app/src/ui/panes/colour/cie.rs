//! The CIE 1931 diagram, with the fixture's gamut and a point to drag.

use eframe::egui::{Color32, Mesh, Role, Shape, Stroke, Ui, Vec2, WidgetInfo};
use egui_plot::{Line, PlotPoint, PlotTransform, Points, uniform_grid_spacer};
use ledbench_core::colour::{Tone, planckian_xy, spectral_locus, srgb_from_xy};

use super::Subject;
use crate::ui::theme::{RADIUS, Theme};
use crate::ui::tint;
use crate::ui::widgets::bare_plot;

const X_RANGE: std::ops::RangeInclusive<f64> = -0.06..=0.84;
const Y_RANGE: std::ops::RangeInclusive<f64> = -0.03..=0.87;
const WHITE: [f64; 2] = [0.3127, 0.329];
/// A smaller diagram has no room for numbers on its axes.
const AXES_FROM: f32 = 300.0;

/// Returns the chromaticity that the user dragged the point to.
pub(super) fn show(ui: &mut Ui, subject: &Subject, side: f32) -> Option<Tone> {
    let theme = Theme::of(ui);
    let (wanted, gamut) = (subject.mixer.chromaticity(subject.wish.tone), subject.mixer.gamut());
    let light = subject.mixer.achieved(&subject.duties, subject.wish).light;
    let backdrop = ui.painter().add(Shape::Noop);
    let plot = bare_plot("cie", Vec2::splat(side))
        .show_axes(side >= AXES_FROM)
        .x_grid_spacer(uniform_grid_spacer(|_| [0.2; 3]))
        .y_grid_spacer(uniform_grid_spacer(|_| [0.2; 3]));
    let shown = plot.show(ui, |plot| {
        plot.set_plot_bounds_x(X_RANGE);
        plot.set_plot_bounds_y(Y_RANGE);
        let line = |points: Vec<[f64; 2]>, colour, width: f32| {
            Line::new("", points).color(colour).width(width).allow_band(false).allow_hover(false)
        };
        let closed =
            |corners: &[[f64; 2]]| corners.iter().chain(corners.first()).copied().collect();
        plot.line(line(closed(spectral_locus()), Theme::DARK.weak, 1.0));
        plot.line(line(closed(&gamut), Color32::WHITE, 1.2));
        let locus = (0..=48).map(|step| planckian_xy(1e6 / (50.0 + 19.0 * f64::from(step))));
        plot.line(line(locus.collect(), Color32::BLACK, 1.5));
        plot.points(
            Points::new("", gamut.clone()).radius(2.5).color(Color32::WHITE).allow_hover(false),
        );
    });

    let (response, transform) = (shown.response, shown.transform);
    response.widget_info(|| WidgetInfo::labeled(Role::ColorWell, true, "CIE diagram"));
    let ground = Shape::rect_filled(*transform.frame(), RADIUS, Theme::DARK.well);
    let regions = [(spectral_locus(), 0.4), (&gamut[..], 1.0)]
        .map(|(corners, opacity)| region(corners, &transform, opacity).into());
    ui.painter().set(backdrop, [ground].into_iter().chain(regions).collect::<Vec<_>>());

    let place = |[x, y]: [f64; 2]| transform.position_from_point(&PlotPoint::new(x, y));
    let (wanted_at, given_at) = (place(wanted), place([light.x, light.y]));
    if wanted_at.distance(given_at) > 3.0 {
        ui.painter().line_segment([wanted_at, given_at], Stroke::new(1.0, theme.warning));
        ui.painter().circle(given_at, 3.0, Color32::BLACK, (1.0, Color32::WHITE));
    }
    super::wheel::marker(ui, wanted_at, subject.srgb);

    let help =
        "The white outline is what the LEDs can mix, and the black curve is the Planckian locus.";
    let point = transform.value_from_position(response.on_hover_text(help).interact_pointer_pos()?);
    let x = point.x.clamp(0.0, 0.8);
    Some([x, point.y.clamp(0.005, (1.0 - x).min(0.85))]).filter(|&xy| xy != wanted).map(Tone::Xy)
}

/// A convex region, coloured in rings from a point inside it.
fn region(corners: &[[f64; 2]], transform: &PlotTransform, opacity: f32) -> Mesh {
    const RINGS: usize = 8;
    if corners.len() < 3 {
        return Mesh::default();
    }
    let mix = |a: [f64; 2], b: [f64; 2], share: f64| {
        [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * share)
    };
    let count = corners.len() as f64;
    let mean = [0, 1].map(|axis| corners.iter().map(|corner| corner[axis]).sum::<f64>() / count);
    let centre = if corners.len() > 8 { WHITE } else { mean };
    // Long sides are cut up, since colour does not blend linearly along them.
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let rim: Vec<_> = sides
        .flat_map(|(&a, &b)| {
            let cuts = 1 + ((a[0] - b[0]).hypot(a[1] - b[1]) / 0.04) as u32;
            (0..cuts).map(move |cut| mix(a, b, f64::from(cut) / f64::from(cuts)))
        })
        .collect();

    tint::rings(RINGS + 1, rim.len(), |ring, spoke| {
        let xy @ [x, y] = mix(centre, rim[spoke], ring as f64 / RINGS as f64);
        let colour = Theme::DARK.well.lerp_to_gamma(tint::from_srgb(srgb_from_xy(xy)), opacity);
        (transform.position_from_point(&PlotPoint::new(x, y)), colour)
    })
}
