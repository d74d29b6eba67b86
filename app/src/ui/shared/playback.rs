//! Which scene or effect is playing.

use ledbench_core::board::Effect;
use ledbench_core::platform::Instant;
use ledbench_core::show::{Leftovers, Show};

use super::RestorePoint;

/// A scene of the board, or an effect.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum ShowId {
    Scene(usize),
    Effect(Effect),
}

/// How fast effects move, against their usual pace.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::ui) enum EffectSpeed {
    Half,
    #[default]
    Usual,
    Double,
    Quadruple,
}

impl EffectSpeed {
    pub(in crate::ui) const LABELLED: [(Self, &str); 4] =
        [(Self::Half, "½×"), (Self::Usual, "1×"), (Self::Double, "2×"), (Self::Quadruple, "4×")];

    pub(in crate::ui) fn factor(self) -> f64 {
        match self {
            Self::Half => 0.5,
            Self::Usual => 1.0,
            Self::Double => 2.0,
            Self::Quadruple => 4.0,
        }
    }
}

#[derive(Debug, Default)]
pub(in crate::ui) struct Playback {
    /// It stays after its show has ended or the user has taken over, for the scene's sentence.
    pub(in crate::ui) show_id: Option<ShowId>,
    pub(in crate::ui) show: Option<(Show, Instant)>,
    /// The state from before the effect that is playing.
    pub(in crate::ui) before_effect: Option<RestorePoint>,
    pub(in crate::ui) speed: EffectSpeed,
    /// What the last scene changed of the chips' set-up.
    pub(in crate::ui) leftovers: Leftovers,
    /// Whether the last scene chose the span of the waveforms.
    pub(in crate::ui) has_chosen_span: bool,
}
