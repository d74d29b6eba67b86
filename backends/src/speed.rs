//! The bus clock.

use std::fmt;
use std::str::FromStr;

/// The frequency of SCL, from 1 kHz to 3.4 MHz.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Speed(u32);

/// Text that is not a bus speed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a bus speed: use 100k, 400k, 1M, or another from 1k to 3.4M")]
pub struct SpeedError(String);

impl Speed {
    /// Standard mode, 100 kHz.
    pub const STANDARD: Self = Self(100_000);
    /// Fast mode, 400 kHz.
    pub const FAST: Self = Self(400_000);
    /// Fast-mode Plus, 1 MHz.
    pub const FAST_PLUS: Self = Self(1_000_000);

    pub(crate) const fn khz(khz: u32) -> Self {
        Self(khz * 1000)
    }

    /// A speed of `hz`, or `None` outside the range.
    pub const fn from_hz(hz: u32) -> Option<Self> {
        if hz >= 1_000 && hz <= 3_400_000 { Some(Self(hz)) } else { None }
    }

    /// The fastest of `offered` that is no faster than this, or else the slowest.
    pub(crate) fn nearest_of(self, offered: &[Self]) -> Self {
        let within = offered.iter().filter(|&&speed| speed <= self).max();
        within.or(offered.iter().min()).copied().unwrap_or(self)
    }

    /// The frequency in hertz.
    pub const fn hz(self) -> u32 {
        self.0
    }
}

impl FromStr for Speed {
    type Err = SpeedError;

    fn from_str(text: &str) -> Result<Self, SpeedError> {
        let lower = text.trim().to_ascii_lowercase();
        let number = lower.strip_suffix("hz").unwrap_or(&lower);
        let (digits, scale) = match (number.strip_suffix('k'), number.strip_suffix('m')) {
            (Some(digits), _) => (digits, 1e3),
            (_, Some(digits)) => (digits, 1e6),
            _ => (number, 1.0),
        };
        let hz = digits.trim().parse::<f64>().ok().map(|value| (value * scale).round() as u32);
        hz.and_then(Self::from_hz).ok_or_else(|| SpeedError(text.into()))
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match f64::from(self.0) {
            hz if hz >= 1e6 => write!(f, "{} MHz", hz / 1e6),
            hz => write!(f, "{} kHz", hz / 1e3),
        }
    }
}
