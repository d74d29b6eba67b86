//! An LED as the eye sees it.

use std::f32::consts::TAU;
use std::time::Duration;

use eframe::egui::{Color32, Mesh, Pos2, Stroke, Ui, Vec2};
use ledbench_chips::{Channel, ChipId, Time};
use ledbench_core::bench::Bench;

use crate::ui::theme::Theme;
use crate::ui::tint;

/// Pulses that come faster than this are seen as steady light.
const FUSION: Duration = Duration::from_millis(20);

/// How bright a channel looks just now, with 1 for fully on at the power-up current.
/// Asks for a repaint when that will change.
pub(super) fn seen_share(ui: &Ui, bench: &Bench, id: ChipId, channel: Channel) -> f64 {
    let Some((model, chip)) = bench.model(id).zip(bench.board().chip(id)) else { return 0.0 };
    let (waveform, load) = (model.waveform(channel), chip.load_on(channel));
    let gain = model.registers().current_factor();
    let period = Duration::from_secs_f64(waveform.period_s().unwrap_or(0.0));
    if period < FUSION {
        return gain * waveform.lit_share(load);
    }
    let now = bench.now().max(Time::ZERO + FUSION);
    if let Some(stroke) = waveform.strokes(now - FUSION..now + period, FUSION).first() {
        ui.ctx().request_repaint_after(stroke.during.end - now);
    }
    gain * waveform.lit_share_in(now - FUSION..now, load)
}

/// Paints a lens with `light`, in linear RGB, shining through it.
pub(super) fn paint(ui: &Ui, centre: Pos2, radius: f32, light: [f64; 3]) {
    let (theme, painter) = (&Theme::DARK, ui.painter());
    let level = light.into_iter().fold(0.0, f64::max);
    if level <= 0.0 {
        painter.circle(centre, radius, theme.pane, Stroke::new(1.0, theme.raised));
        return;
    }
    let hue = tint::from_linear(light.map(|part| part / level));
    // The eye's response, with a floor so that the dimmest code is told from dark.
    let strength = 0.15 + 0.85 * level.powf(0.4) as f32;
    painter.add(halo(centre, radius, hue.gamma_multiply(0.55 * strength * strength)));
    let lens = theme.pane.lerp_to_gamma(hue, strength);
    painter.circle_filled(centre, radius, lens);
    let core = lens.lerp_to_gamma(Color32::WHITE, 0.6 * strength);
    painter.circle_filled(centre, radius * 0.48, core);
}

fn halo(centre: Pos2, radius: f32, colour: Color32) -> Mesh {
    const SPOKES: usize = 28;
    /// Distance in radii, and opacity.
    const RINGS: [(f32, f32); 5] = [(0.9, 1.0), (1.25, 0.55), (1.6, 0.24), (2.0, 0.07), (2.5, 0.0)];
    tint::rings(RINGS.len(), SPOKES, |ring, spoke| {
        let (distance, opacity) = RINGS[ring];
        let direction = Vec2::angled(TAU * spoke as f32 / SPOKES as f32);
        (centre + direction * radius * distance, colour.gamma_multiply(opacity))
    })
}
