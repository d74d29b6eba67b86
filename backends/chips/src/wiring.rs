//! What turns a pin's level into light.

use crate::Level;

/// How an LED hangs on its pin.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wiring {
    /// From the supply to the pin: lit when the pin is low.
    #[default]
    Direct,
    /// Behind a P-type transistor: lit when the pin is low.
    PDriver,
    /// Behind an N-type transistor: lit when the pin is high.
    NDriver,
    /// From the pin to ground: lit when the pin is high.
    ToGround,
}

impl Wiring {
    /// Every wiring.
    pub const ALL: [Self; 4] = [Self::Direct, Self::PDriver, Self::NDriver, Self::ToGround];

    /// The word for it in a board file.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::PDriver => "p-driver",
            Self::NDriver => "n-driver",
            Self::ToGround => "to-ground",
        }
    }

    /// Whether a high pin lights the LED, rather than a low one.
    pub const fn lights_on_high(self) -> bool {
        matches!(self, Self::NDriver | Self::ToGround)
    }
}

/// Everything outside a pin that decides whether its LED conducts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Load {
    /// How the LED is connected.
    pub wiring: Wiring,
    /// Whether a resistor takes the floating pin high.
    pub pull_up: bool,
}

impl Load {
    /// Whether the LED conducts while the pin is at `level`.
    pub const fn is_lit(self, level: Level) -> bool {
        match level {
            Level::Low => !self.wiring.lights_on_high(),
            Level::High => self.wiring.lights_on_high(),
            Level::Floating => self.pull_up && self.wiring.lights_on_high(),
        }
    }
}
