//! Which scene or effect is playing.

use std::time::Instant;

use ledbench_core::board::Effect;
use ledbench_core::show::Show;

use super::RestorePoint;

/// A scene of the board, or an effect.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum ShowId {
    Scene(usize),
    Effect(Effect),
}

#[derive(Debug, Default)]
pub(in crate::ui) struct Playback {
    /// It stays after its show has ended or the user has taken over, for the scene's sentence.
    pub(in crate::ui) show_id: Option<ShowId>,
    pub(in crate::ui) show: Option<(Show, Instant)>,
    /// The state from before the effect that is playing.
    pub(in crate::ui) before_effect: Option<RestorePoint>,
}
