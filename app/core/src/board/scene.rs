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
    /// The pane that the window brings to the front for it.
    pub pane: Option<ScenePane>,
    /// The span that the waveforms take for it.
    pub span: Option<SceneSpan>,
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
            pane: None,
            span: None,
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

/// A pane of the window that can show the point of a scene.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScenePane {
    /// The registers.
    Registers,
    /// The colour pickers.
    Colour,
    /// The waveforms.
    Waveforms,
    /// The bus log.
    Log,
    /// The doctor's findings.
    Doctor,
    /// Current and heat.
    Power,
}

impl ScenePane {
    /// Every one.
    pub const ALL: &[Self] =
        &[Self::Registers, Self::Colour, Self::Waveforms, Self::Log, Self::Doctor, Self::Power];

    /// The word for it in a board file.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Registers => "registers",
            Self::Colour => "color",
            Self::Waveforms => "waveforms",
            Self::Log => "log",
            Self::Doctor => "doctor",
            Self::Power => "power",
        }
    }
}

/// A stretch of time for the waveforms to show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SceneSpan {
    /// A few periods of the channels' own PWM.
    Carrier,
    /// A few periods of the group dimmer.
    Dim,
    /// A few periods of the group blinker.
    Blink,
    /// A few periods of the first shared generator.
    Pwm0,
    /// A few periods of the second.
    Pwm1,
    /// The last seconds, as they happened.
    History,
}

impl SceneSpan {
    /// Every one.
    pub const ALL: &[Self] =
        &[Self::Carrier, Self::Dim, Self::Blink, Self::Pwm0, Self::Pwm1, Self::History];

    /// The word for it in a board file.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Carrier => "carrier",
            Self::Dim => "dim",
            Self::Blink => "blink",
            Self::Pwm0 => "pwm0",
            Self::Pwm1 => "pwm1",
            Self::History => "history",
        }
    }
}
