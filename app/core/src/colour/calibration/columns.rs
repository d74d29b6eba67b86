//! Which of a set of names stand for the three numbers of a light.

use crate::board::Xyy;

/// In the order in which they are tried.
#[rustfmt::skip]
const LUMINANCE_NAMES: &[&str] = &[
    "lv", "l", "luminance", "lum", "ev", "lux", "illuminance", "lx", "iv", "intensity", "mcd",
    "flux", "Φv", "lm", "nits", "cd", "e",
];
/// The words of a heading that do not tell one quantity from another.
#[rustfmt::skip]
const FILLERS: &[&str] = &[
    "", "cie", "1931", "cie1931", "tristimulus", "value", "chromaticity", "coordinate", "luminous",
    "xyz",
];

/// Where the three numbers are.
#[derive(Debug, Clone, Copy)]
pub(super) struct Columns {
    /// The positions of x, y and Y, or of X, Y and Z.
    pub(super) values: [usize; 3],
    pub(super) is_xyz: bool,
}

impl Columns {
    pub(super) fn named(names: &[impl AsRef<str>]) -> Option<Self> {
        let names: Vec<_> = names.iter().map(|name| bare(name.as_ref())).collect();
        let all = |wanted: &str| -> Vec<_> {
            (0..names.len()).filter(|&at| names[at].eq_ignore_ascii_case(wanted)).collect()
        };
        let x = names.iter().position(|&name| name == "x").or(all("x").first().copied())?;
        let ys = all("y");
        // Letter case tells y from Y. Where that is lost, y is the one that follows x.
        let y =
            ys.iter().copied().min_by_key(|&at| (names[x] == "x" && names[at] != "y", at < x))?;
        let luminance = ys.iter().copied().find(|&at| at != y);
        let luminance = luminance.or_else(|| LUMINANCE_NAMES.iter().flat_map(|n| all(n)).next());
        match (luminance, all("z").first()) {
            (Some(luminance), z) if z.is_none() || names[x] == "x" => {
                Some(Self { values: [x, y, luminance], is_xyz: false })
            }
            (_, z) => Some(Self { values: [x, y, *z?], is_xyz: true }),
        }
    }

    /// The position of Y.
    pub(super) fn luminance(self) -> usize {
        self.values[if self.is_xyz { 1 } else { 2 }]
    }

    /// Whether `values` are x, y and z, which add up to 1, and were taken for X, Y and Z.
    pub(super) fn lacks_luminance(self, values: [f64; 3]) -> bool {
        self.is_xyz && (values.iter().sum::<f64>() - 1.0).abs() < 0.002
    }

    pub(super) fn light(self, values: [f64; 3]) -> Xyy {
        let [x, y, luminance] = values;
        if self.is_xyz { light_of_xyz(values) } else { Xyy { x, y, luminance } }
    }
}

pub(super) fn light_of_xyz([x, y, z]: [f64; 3]) -> Xyy {
    let sum = (x + y + z).max(f64::MIN_POSITIVE);
    Xyy { x: x / sum, y: y / sum, luminance: y }
}

/// A heading without its unit and without `CIE`: `Y` of `CIE Y (cd/m²)`, and `x` of `Cx`.
pub(super) fn bare(heading: &str) -> &str {
    let mut words = heading.split(|c: char| c.is_whitespace() || "([/_-#:".contains(c));
    let word = words.find(|word| !FILLERS.iter().any(|own| word.eq_ignore_ascii_case(own)));
    let word = word.unwrap_or("");
    let is_one_of = |names: [&str; 3]| names.iter().any(|name| word.eq_ignore_ascii_case(name));
    if is_one_of(["cx", "ccx", "ciex"]) {
        "x"
    } else if is_one_of(["cy", "ccy", "ciey"]) {
        "y"
    } else {
        word
    }
}

/// The unit of light that a heading such as `E(lx)` names.
pub(super) fn unit_named(heading: &str) -> Option<&'static str> {
    let lower = heading.to_lowercase();
    lower.split(|c: char| !c.is_alphabetic()).find_map(|word| match word {
        "lx" | "lux" => Some("lx"),
        "fc" => Some("fc"),
        "lm" => Some("lm"),
        "mcd" => Some("mcd"),
        "cd" if !lower.contains("cd/m") => Some("cd"),
        "cd" | "nits" => Some("cd/m²"),
        _ => None,
    })
}
