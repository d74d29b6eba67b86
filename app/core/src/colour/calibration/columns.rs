//! Which of a set of names stand for the three numbers of a light.

use crate::board::Xyy;

const LUMINANCE_NAMES: &[&str] =
    &["lv", "l", "luminance", "lum", "ev", "lux", "iv", "intensity", "mcd", "flux"];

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

    pub(super) fn light(self, values: [f64; 3]) -> Xyy {
        let [first, second, third] = values;
        if self.is_xyz {
            let sum = (first + second + third).max(f64::MIN_POSITIVE);
            Xyy { x: first / sum, y: second / sum, luminance: second }
        } else {
            Xyy { x: first, y: second, luminance: third }
        }
    }
}

/// A heading without its unit and without `CIE`: `Y` of `CIE Y (cd/m²)`.
pub(super) fn bare(heading: &str) -> &str {
    let mut words = heading.split(|c: char| c.is_whitespace() || "([/_-#:".contains(c));
    let is_filler = |word: &str| ["", "cie", "1931", "cie1931"].contains(&&*word.to_lowercase());
    words.find(|word| !is_filler(word)).unwrap_or("")
}
