//! A look of the board, kept in its file.

use std::time::Duration;

use crate::text::worded;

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

worded! {
    /// A movement of every fixture's colour.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Effect {
        /// Round the hues, each fixture a little after the last.
        Wheel = "wheel",
        /// Slowly brighter and dimmer.
        Breathe = "breathe",
        /// One bright spot that runs along the fixtures.
        Chase = "chase",
    }
    const ALL;
}

worded! {
    /// A pane of the window that can show the point of a scene.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum ScenePane {
        /// The registers.
        Registers = "registers",
        /// The colour pickers.
        Colour = "color",
        /// The waveforms.
        Waveforms = "waveforms",
        /// The bus log.
        Log = "log",
        /// The doctor's findings.
        Doctor = "doctor",
        /// Current and heat.
        Power = "power",
    }
    const ALL;
}

worded! {
    /// A stretch of time for the waveforms to show.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum SceneSpan {
        /// A few periods of the channels' own PWM.
        Carrier = "carrier",
        /// A few periods of the group dimmer.
        Dim = "dim",
        /// A few periods of the group blinker.
        Blink = "blink",
        /// A few periods of the first shared generator.
        Pwm0 = "pwm0",
        /// A few periods of the second.
        Pwm1 = "pwm1",
        /// The last seconds, as they happened.
        History = "history",
    }
    const ALL;
}
