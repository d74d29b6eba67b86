//! Which scene or effect is playing.

use eframe::egui::Context;
use ledbench_core::bench::{Bench, Problem};
use ledbench_core::board::Effect;
use ledbench_core::internal::Show;
use ledbench_core::internal::platform::Instant;

/// A scene of the board by its name, or an effect.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::ui) enum ShowId {
    Scene(String),
    Effect(Effect),
}

/// How fast effects move, against their usual pace: each step doubles it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::ui) struct EffectSpeed(i32);

impl EffectSpeed {
    pub(in crate::ui) const LABELLED: [(Self, &str); 4] =
        [(Self(-1), "½×"), (Self(0), "1×"), (Self(1), "2×"), (Self(2), "4×")];
}

/// The scene or effect that was last chosen, and its show while that plays.
#[derive(Debug, Default)]
pub(in crate::ui) struct Playback {
    chosen: Option<ShowId>,
    show: Option<(Show, Instant)>,
    speed: EffectSpeed,
}

impl Playback {
    /// It stays after its show has ended or the user has taken over, for the scene's sentence.
    pub(in crate::ui) fn chosen(&self) -> Option<&ShowId> {
        self.chosen.as_ref()
    }

    pub(in crate::ui) fn playing(&self) -> Option<&ShowId> {
        self.chosen().filter(|_| self.show.is_some())
    }

    pub(in crate::ui) fn speed(&self) -> EffectSpeed {
        self.speed
    }

    pub(in crate::ui) fn set_speed(&mut self, speed: EffectSpeed) {
        self.speed = speed;
    }

    /// Marks a scene as the chosen one, or none, and plays nothing.
    pub(in crate::ui) fn choose(&mut self, chosen: Option<ShowId>) {
        (self.chosen, self.show) = (chosen, None);
    }

    pub(in crate::ui) fn play(&mut self, chosen: ShowId, show: Show) {
        (self.chosen, self.show) = (Some(chosen), Some((show, Instant::now())));
    }

    pub(in crate::ui) fn stop(&mut self) {
        self.show = None;
    }

    pub(in crate::ui) fn advance(
        &mut self,
        ctx: &Context,
        bench: &mut Bench,
    ) -> Result<(), Problem> {
        let Some((mut show, started)) = self.show.take() else { return Ok(()) };
        show.set_effect_speed(2f64.powi(self.speed.0));
        if let Some(pause) = show.advance(bench, started.elapsed())? {
            ctx.request_repaint_after(pause);
            self.show = Some((show, started));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_stopped_stays_chosen() {
        let (mut playback, wheel) = (Playback::default(), ShowId::Effect(Effect::Wheel));
        playback.play(wheel.clone(), Show::of_effect(Effect::Wheel));
        assert_eq!(playback.playing(), Some(&wheel));
        playback.stop();
        assert_eq!((playback.playing(), playback.chosen()), (None, Some(&wheel)));
    }
}
