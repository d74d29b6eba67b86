//! One emitter's light, as someone types or pastes it.

use super::columns::Columns;
use super::fault_of;
use crate::board::Xyy;
use crate::light::spectrum::xy_of_wavelength;
use crate::text::{check_commas, excerpt, has_decimal_comma};

/// A typical LED's excitation purity by dominant wavelength in nm. Greens are the least pure.
const PURITIES: [(f64, f64); 6] =
    [(380.0, 1.0), (470.0, 0.97), (500.0, 0.8), (530.0, 0.8), (570.0, 1.0), (780.0, 1.0)];

/// A number, and the words on either side of it.
struct Figure<'a> {
    label: &'a str,
    value: f64,
    unit: &'a str,
}

/// Reads `0.691 0.309 24`, `x=0,691 y=0,309 Y=24` or an LED sheet's `625nm 800mcd`.
///
/// A sheet's intensity becomes a Y in mcd. An error is a sentence.
pub fn parse_reading(text: &str) -> Result<Xyy, String> {
    let plain = text.replace("m^2", "m²").replace("m2", "m²").replace('−', "-");
    if plain.contains('.') || !has_decimal_comma(&plain) {
        check_commas(&plain).map_err(|why| format!("That is unclear, as {why}."))?;
    }
    let light = figures(&plain).and_then(|figures| match &figures[..] {
        [a, b] => from_sheet(a, b).or_else(|| from_sheet(b, a)),
        all => from_meter(all),
    });
    let light = light.ok_or_else(|| {
        format!(
            "`{}` is not a reading: write x, y and Y, such as 0.691 0.309 24, or an LED sheet's \
             figures, such as 625nm 800mcd.",
            excerpt(text.trim())
        )
    })?;
    fault_of(light).map_or(Ok(light), |fault| Err(format!("That cannot be right: {fault}.")))
}

fn figures(text: &str) -> Option<Vec<Figure<'_>>> {
    let is_letter = |c: char| c.is_alphabetic() || c == '\'' || c == '′';
    let has_decimal_commas = !text.contains('.');
    let (mut found, mut rest) = (Vec::new(), text);
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let start = rest[..start].trim_end_matches('.').trim_end_matches('-').len();
        let (before, from_number) = rest.split_at(start);
        let (digits, after) = from_number.split_at(number_length(from_number, has_decimal_commas));
        found.push(Figure {
            label: before.rsplit(|c| !is_letter(c)).find(|word| !word.is_empty()).unwrap_or(""),
            value: digits.replace(',', ".").parse().ok()?,
            unit: after.trim_start().split(|c| !is_letter(c)).next().unwrap_or(""),
        });
        rest = after;
    }
    Some(found)
}

fn number_length(text: &str, has_decimal_commas: bool) -> usize {
    let bytes = text.as_bytes();
    let belongs = |at: usize| match bytes[at..] {
        [b'0'..=b'9' | b'.', ..] => true,
        [b',', b'0'..=b'9', ..] => has_decimal_commas,
        [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..] => true,
        [b'+' | b'-', ..] => at == 0 || bytes[at - 1].eq_ignore_ascii_case(&b'e'),
        _ => false,
    };
    (0..bytes.len()).take_while(|&at| belongs(at)).count()
}

fn from_meter(figures: &[Figure<'_>]) -> Option<Xyy> {
    let labels: Vec<_> = figures.iter().map(|figure| figure.label).collect();
    if let Some(columns) = Columns::named(&labels) {
        return Some(columns.light(columns.values.map(|index| figures[index].value)));
    }
    // One word may lead, such as the LED's colour. Labels that mean something else are refused.
    match figures {
        [x, y, luminance] if y.label.is_empty() && !matches!(x.label, "XYZ" | "Yxy") => {
            Some(Xyy { x: x.value, y: y.value, luminance: luminance.value })
        }
        _ => None,
    }
}

fn from_sheet(wavelength: &Figure<'_>, intensity: &Figure<'_>) -> Option<Xyy> {
    let nm = wavelength.unit.eq_ignore_ascii_case("nm").then_some(wavelength.value)?;
    let luminance = match intensity.unit.to_ascii_lowercase().as_str() {
        "mcd" => intensity.value,
        "cd" => intensity.value * 1000.0,
        _ => return None,
    };
    let mut spans = PURITIES.iter().zip(&PURITIES[1..]);
    let (low, high) = spans.find(|(low, high)| (low.0..=high.0).contains(&nm))?;
    let purity = low.1 + (high.1 - low.1) * (nm - low.0) / (high.0 - low.0);
    // The dominant wavelength lies on the line from equal-energy white through the colour.
    let [x, y] = xy_of_wavelength(nm).map(|pure| pure * purity + (1.0 - purity) / 3.0);
    Some(Xyy { x, y, luminance })
}
