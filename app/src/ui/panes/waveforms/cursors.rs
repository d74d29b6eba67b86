//! Two cursors that snap to edges.

use std::ops::Range;

use ledbench_chips::Time;

use super::timing;
use crate::ui::widgets::time_plot::{Nanos, Scale, TimeView};

pub(super) const HELP: &str = "The time from cursor 1 to cursor 2. Drag them, or click a lane \
                               for 1 and right-click for 2. They snap to edges.";
const SNAP_POINTS: f32 = 8.0;

#[derive(Debug, Default)]
pub(super) struct Cursors {
    /// Until they are moved, they frame the second period of a preset.
    placed: Option<[Nanos; 2]>,
}

impl Cursors {
    pub(super) fn places(&self, view: &TimeView) -> [Nanos; 2] {
        self.placed.unwrap_or([0.25, 0.5].map(|share| view.part_way(share)))
    }

    /// Keeps them where they are while the view moves, and returns their places for changing.
    pub(super) fn pin(&mut self, view: &TimeView) -> &mut [Nanos; 2] {
        self.placed.insert(self.places(view))
    }

    pub(super) fn window(&self, view: &TimeView) -> Range<Time> {
        let [a, b] = self.places(view);
        view.time_of(a.min(b))..view.time_of(a.max(b))
    }

    pub(super) fn reading(&self, view: &TimeView) -> String {
        let [a, b] = self.places(view);
        let apart_s = (b - a) as f64 / 1e9;
        if a == b { "Δt 0 ns".into() } else { format!("Δt {}", timing(apart_s)) }
    }
}

/// The one of `edges` that is nearest to `x`, if it is within reach.
pub(super) fn snap(edges: impl Iterator<Item = Time>, scale: &Scale, x: f32) -> Option<Nanos> {
    let reach = scale.nanos_at(x - SNAP_POINTS)..=scale.nanos_at(x + SNAP_POINTS);
    let near = edges.map(|edge| scale.view().nanos_of(edge)).filter(|at| reach.contains(at));
    near.min_by_key(|at| at.abs_diff(scale.nanos_at(x)))
}
