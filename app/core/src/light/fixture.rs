//! LEDs that mix to one colour.

use ledbench_chips::{Channel, ChipId};

use crate::text::worded;

/// A fixture's position in its board's list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FixtureId(pub usize);

/// LEDs that are seen as one light.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fixture {
    /// Its name in scripts.
    pub name: String,
    /// Whether it may be dimmed through its chip's shared GRPPWM.
    pub group_dim: bool,
    /// Its LEDs.
    pub emitters: Vec<Emitter>,
}

impl Fixture {
    /// The same fixture with typical LEDs.
    #[doc(hidden)]
    pub fn unmeasured(&self) -> Self {
        let mut typical = self.clone();
        typical.emitters.iter_mut().for_each(|emitter| emitter.measured = None);
        typical
    }

    /// A fixture that leaves the group dimmer alone.
    pub fn new(name: impl Into<String>, emitters: Vec<Emitter>) -> Self {
        Self { name: name.into(), group_dim: false, emitters }
    }

    /// Its colours in short, such as RGB or RGBW.
    pub fn kind(&self) -> String {
        let has = |colour: &EmitterColour| self.emitters.iter().any(|e| e.colour == *colour);
        let colours: Vec<_> = EmitterColour::ALL.into_iter().filter(has).collect();
        match colours[..] {
            [only] => only.word().to_owned(),
            [EmitterColour::WarmWhite, EmitterColour::CoolWhite] => "WW+CW".to_owned(),
            _ => colours.iter().map(|colour| colour.initial()).collect(),
        }
    }
}

/// One LED of a fixture.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Emitter {
    /// The chip that drives it.
    pub chip: ChipId,
    /// The output that it hangs on.
    pub channel: Channel,
    /// What colour it is sold as.
    pub colour: EmitterColour,
    /// Its light when fully on, if that was measured.
    pub measured: Option<Xyy>,
}

impl Emitter {
    /// An LED that has not been measured.
    pub fn new(chip: ChipId, channel: Channel, colour: EmitterColour) -> Self {
        Self { chip, channel, colour, measured: None }
    }
}

/// A light as CIE 1931 chromaticity and luminance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Xyy {
    /// CIE x.
    pub x: f64,
    /// CIE y.
    pub y: f64,
    /// CIE Y, in any one unit.
    pub luminance: f64,
}

worded! {
    /// What colour an LED is sold as.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
    #[allow(missing_docs)]
    pub enum EmitterColour {
        Red = "red",
        Green = "green",
        Blue = "blue",
        Amber = "amber",
        White = "white",
        WarmWhite = "warm-white",
        CoolWhite = "cool-white",
    }
}

impl EmitterColour {
    /// Every colour.
    pub const ALL: [Self; 7] = [
        Self::Red,
        Self::Green,
        Self::Blue,
        Self::Amber,
        Self::White,
        Self::WarmWhite,
        Self::CoolWhite,
    ];

    const fn initial(self) -> char {
        match self {
            Self::Red => 'R',
            Self::Green => 'G',
            Self::Blue => 'B',
            Self::Amber => 'A',
            Self::White | Self::WarmWhite | Self::CoolWhite => 'W',
        }
    }
}
