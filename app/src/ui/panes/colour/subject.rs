//! The selected fixture and its colour, worked out once a frame.

use ledbench_core::action::Action;
use ledbench_core::board::{Fixture, FixtureId};
use ledbench_core::colour::{Mixer, Tone, Wish};

use crate::ui::context::PaneContext;

pub(super) struct Subject<'a> {
    pub(super) id: FixtureId,
    pub(super) fixture: &'a Fixture,
    /// The other fixtures that are tuned with it.
    pub(super) linked: Vec<FixtureId>,
    pub(super) mixer: Mixer,
    pub(super) duties: Vec<f64>,
    pub(super) wish: Wish,
    /// The wish as it is on screen: sRGB at full value, with all its dimness in `level`.
    pub(super) srgb: [f64; 3],
    pub(super) level: f64,
}

impl<'a> Subject<'a> {
    pub(super) fn selected(cx: &PaneContext<'a>) -> Option<Self> {
        let (id, fixture) = cx.fixture()?;
        let (mixer, wish) = (Mixer::new(fixture), cx.bench.wish(id));
        let (srgb, level) = (mixer.on_screen(wish.tone), mixer.as_picked(wish).1);
        let linked = cx.selection.linked.iter().copied().filter(|&other| other != id).collect();
        Some(Self { id, fixture, linked, mixer, duties: cx.bench.duties(id), wish, srgb, level })
    }

    pub(super) fn wishing(&self, tone: Tone, brightness: f64) -> Action {
        let wish = Wish { tone, brightness };
        if self.linked.is_empty() {
            return Action::Colour { fixture: self.id, wish };
        }
        Action::Colours(self.linked.iter().chain([&self.id]).map(|&id| (id, wish)).collect())
    }

    /// Picking a colour for a dark fixture is a wish to see it.
    pub(super) fn toned(&self, tone: Tone) -> Action {
        self.wishing(tone, if self.level > 0.0 { self.level } else { 1.0 })
    }

    /// The wished tone, with no dimness of its own.
    pub(super) fn full_tone(&self) -> Tone {
        if matches!(self.wish.tone, Tone::Srgb(_)) { Tone::Srgb(self.srgb) } else { self.wish.tone }
    }
}
