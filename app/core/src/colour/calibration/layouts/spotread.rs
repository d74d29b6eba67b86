//! What ArgyllCMS's `spotread` prints: results among its prompts.

use crate::board::Xyy;
use crate::colour::calibration::cells::{Text, is_figure};
use crate::colour::calibration::collector::{Collector, Scale};
use crate::colour::calibration::columns::light_of_xyz;
use crate::colour::calibration::subject::Subject;
use crate::files::FileError;

/// Parts of its command line, its prompts, and what it works out from a result.
const HARMLESS: &[&str] = &[
    "spotread",
    "place ",
    "hit ",
    "' to ",
    "to take a reading",
    "calibration",
    "stopped at user request",
    "spectrum from",
    "peak value",
    "ambient =",
    "cct",
    "temperature",
    "index",
];

pub(super) fn recognises(text: &Text) -> bool {
    let is_result = |line: &str| ["result is xyz:", "result is y"].iter().any(|s| line.contains(s));
    text.lines().any(|(_, line)| is_result(&line.to_lowercase()) && line.contains(':'))
}

pub(super) fn read(text: &Text, collector: &mut Collector) -> Result<(), FileError> {
    for (number, line) in text.lines() {
        let line = line.to_lowercase();
        if line.contains("making result") {
            let why = "the readings from here on are relative to a white: measure with spotread -e";
            return Err(collector.error(number, why));
        } else if line.contains("result is") {
            let why = "this result has neither the three numbers of XYZ nor those of Yxy";
            let light = light_in(&line).ok_or_else(|| collector.error(number, why))?;
            collector.add(number, light, Scale::default(), Subject::Unnamed)?;
        } else if line.contains("failed") {
            collector.leave_out(number, "a reading failed there");
        } else if !is_figure(&line) && !HARMLESS.iter().any(|part| line.contains(part)) {
            collector.leave_out(number, "no result is there");
        }
    }
    Ok(())
}

fn light_in(line: &str) -> Option<Xyy> {
    let after = |label| -> Option<[f64; 3]> {
        let words = line.split_once(label)?.1.split([' ', '\t', ';', '"']);
        let words = words.filter(|word| !word.is_empty()).take(3);
        let numbers = words.map(|word| word.trim_end_matches(',').replace(',', ".").parse().ok());
        numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
    };
    let from_yxy = || after("yxy:").map(|[luminance, x, y]| Xyy { x, y, luminance });
    after("xyz:").map(light_of_xyz).or_else(from_yxy)
}
