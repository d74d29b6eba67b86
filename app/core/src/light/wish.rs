//! A colour as someone asks for it.

use super::locus::LARGEST_DUV;
use crate::text::parse_decimal;

/// The colour of a wish, before its brightness.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Tone {
    /// Encoded sRGB, each from 0 to 1, as a picker or a hex code gives it.
    Srgb([f64; 3]),
    /// A point on the Planckian locus, in kelvin.
    Temperature(f64),
    /// A point beside the Planckian locus.
    Tinted {
        /// Its correlated colour temperature.
        kelvin: f64,
        /// Its distance from the locus, up to 0.05: above 0 is greener, below is pinker.
        duv: f64,
    },
    /// CIE 1931 x and y.
    Xy([f64; 2]),
}

/// The light that someone wants from a fixture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wish {
    /// Its colour.
    pub tone: Tone,
    /// A share of the most light that the fixture can give at that chromaticity, from 0 to 1.
    pub brightness: f64,
}

impl Wish {
    pub(crate) const DARK: Self = Self { tone: Tone::Srgb([0.0; 3]), brightness: 0.0 };

    /// Reads a colour (`#ff8800`, `3000K`, `3000K+0.005`, `xy:0.31,0.33`) and perhaps a brightness.
    pub fn parse(colour: &str, brightness: Option<&str>) -> Result<Self, WishError> {
        Ok(Self {
            tone: colour.parse()?,
            brightness: brightness.map_or(Ok(1.0), parse_brightness)?,
        })
    }
}

/// A colour and its brightness, such as `2700K 10%`.
impl std::fmt::Display for Wish {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}%", self.tone, (self.brightness * 1e6).round() / 1e4)
    }
}

/// A colour and perhaps a brightness, with or without a space before each unit.
impl std::str::FromStr for Wish {
    type Err = WishError;

    fn from_str(text: &str) -> Result<Self, WishError> {
        let words = text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        let words =
            words.replace(" k", "k").replace(" %", "%").replace(", ", ",").replace(": ", ":");
        match words.split_once(' ') {
            Some((colour, brightness)) => Self::parse(colour, Some(brightness)),
            None => Self::parse(&words, None),
        }
    }
}

/// Text that is not a colour or not a brightness.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WishError {
    /// It has none of the three forms.
    #[error("`{0}` is not a colour: write #ff8800, 3000K or xy:0.31,0.33")]
    Colour(String),
    /// The temperature is outside the locus.
    #[error("`{0}` is out of range: a temperature runs from 1000K to 20000K")]
    Temperature(String),
    /// The tint is too far from the locus.
    #[error("`{0}` is out of range: the Duv after a temperature runs from -0.05 to +0.05")]
    Tint(String),
    /// No light has this chromaticity.
    #[error("`{0}` is not a chromaticity: x is at least 0, y above 0, and x + y at most 1")]
    Chromaticity(String),
    /// It is not a share.
    #[error("`{0}` is not a brightness: write 0% to 100%, or 0 to 1")]
    Brightness(String),
}

impl std::fmt::Display for Tone {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Srgb(srgb) => {
                let [red, green, blue] = srgb.map(|part| (part * 255.0).round() as u8);
                write!(f, "#{red:02x}{green:02x}{blue:02x}")
            }
            Self::Temperature(kelvin) => write!(f, "{kelvin:.0}K"),
            Self::Tinted { kelvin, duv } => write!(f, "{kelvin:.0}K{duv:+.4}"),
            Self::Xy([x, y]) => write!(f, "xy:{x:.4},{y:.4}"),
        }
    }
}

impl std::str::FromStr for Tone {
    type Err = WishError;

    fn from_str(text: &str) -> Result<Self, WishError> {
        let lower = text.trim().to_ascii_lowercase();
        let malformed = || WishError::Colour(text.into());
        let number = |digits: &str| digits.trim().parse::<f64>().map_err(|_| malformed());
        if let Some(pair) = lower.strip_prefix("xy:") {
            let (x, y) = pair.split_once(',').ok_or_else(malformed)?;
            let (x, y) = (number(x)?, number(y)?);
            let is_real = x >= 0.0 && y > 0.0 && x + y <= 1.0001 + 1e-9;
            is_real.then_some(Self::Xy([x, y])).ok_or_else(|| WishError::Chromaticity(text.into()))
        } else if let Some((digits, tint)) = lower.split_once('k') {
            let kelvin = Some(number(digits)?).filter(|k| (1000.0..=20000.0).contains(k));
            let kelvin = kelvin.ok_or_else(|| WishError::Temperature(text.into()))?;
            match tint.trim_start().chars().next() {
                None => Ok(Self::Temperature(kelvin)),
                Some('+' | '-') => Some(number(tint)?)
                    .filter(|duv| duv.abs() <= LARGEST_DUV)
                    .map(|duv| Self::Tinted { kelvin, duv })
                    .ok_or_else(|| WishError::Tint(text.into())),
                Some(_) => Err(malformed()),
            }
        } else {
            // Without its `#`, a short code such as 300 is more likely a temperature gone wrong.
            let digits = lower.strip_prefix('#').or((lower.len() == 6).then_some(&lower));
            let digits = digits.filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()));
            let rgb: palette::Srgb<u8> =
                digits.and_then(|d| d.parse().ok()).ok_or_else(malformed)?;
            Ok(Self::Srgb(rgb.into_format::<f64>().into()))
        }
    }
}

fn parse_brightness(text: &str) -> Result<f64, WishError> {
    let (digits, whole) =
        text.trim().strip_suffix('%').map_or((text, 1.0), |digits| (digits, 100.0));
    let share = parse_decimal(digits).map(|value| value / whole);
    share
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or_else(|| WishError::Brightness(text.into()))
}
