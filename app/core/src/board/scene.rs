//! A look of the board, kept in its file.

use std::time::Duration;

/// A state to go to, and perhaps what happens from there.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// What the user calls it.
    pub name: String,
    /// What it shows, in a sentence; may be empty.
    pub about: String,
    /// Its `set` and `color` lines, up to the first of another kind, make a picture from a dark
    /// board. The lines from there on then run as they stand.
    pub script: String,
    /// How long the change to the picture takes.
    pub fade: Duration,
    /// Whether the lines after the picture run again and again.
    pub repeats: bool,
    /// What plays on the fixtures afterwards.
    pub effect: Option<Effect>,
}

impl Scene {
    /// The fade of a scene that names none.
    pub(crate) const USUAL_FADE: Duration = Duration::from_millis(500);

    /// A still scene with the usual fade.
    pub fn new(name: impl Into<String>, script: impl Into<String>) -> Self {
        let (name, script) = (name.into(), script.into());
        Self {
            name,
            about: String::new(),
            script,
            fade: Self::USUAL_FADE,
            repeats: false,
            effect: None,
        }
    }
}

/// A movement of every fixture's colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// Round the hues, each fixture a little after the last.
    Wheel,
    /// Slowly brighter and dimmer.
    Breathe,
    /// One bright spot that runs along the fixtures.
    Chase,
}

impl Effect {
    /// Every effect.
    pub const ALL: &[Self] = &[Self::Wheel, Self::Breathe, Self::Chase];

    /// The word for it in a board file.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Wheel => "wheel",
            Self::Breathe => "breathe",
            Self::Chase => "chase",
        }
    }
}
