//! What a file says was lit for a reading.

use super::cells::Record;
use super::collector::Collector;
use super::columns::bare;
use crate::board::EmitterColour;

const CHANNEL_NAMES: &[&str] = &["channel", "ch", "led", "output", "pin"];
const DRIVE_WORDS: &[&str] = &["", "rgb", "rgbw", "pwm", "duty", "drive", "level", "code"];
/// The values that mean "fully on" in the usual scales.
const FULL_DRIVES: [f64; 7] = [1.0, 100.0, 255.0, 256.0, 1023.0, 4095.0, 65535.0];

/// What was lit.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Subject {
    /// The file does not say.
    Unnamed,
    /// A table's other cells, which may name an emitter. A bare channel number has become `LED2`.
    Labels(Vec<String>),
    /// The emitters of these colours, fully.
    Driven(Vec<EmitterColour>),
}

/// The `rows` of a table that are of use, with what was lit for each. The others are reported.
///
/// Only the `columns` that hold no part of the light are asked.
pub(super) fn of_rows<'a>(
    header: &Record,
    rows: &[&'a Record],
    columns: &[usize],
    collector: &mut Collector,
) -> Vec<(&'a Record, Subject)> {
    let labels: Vec<_> = rows.iter().map(|row| labels_of(row, header, columns)).collect();
    let names_emitter =
        |label: &String| colour_named(label).is_some() || channel_named(label).is_some();
    if !labels.iter().flatten().any(names_emitter)
        && let Some(driven) = by_drives(header, rows, columns, collector)
    {
        return driven;
    }
    rows.iter().copied().zip(labels.into_iter().map(Subject::Labels)).collect()
}

fn labels_of(row: &Record, header: &Record, columns: &[usize]) -> Vec<String> {
    let label = |&column: &usize| {
        let is_channel = CHANNEL_NAMES.contains(&&*bare(header.cell(column)).to_lowercase());
        let number = row.cell(column).parse::<f64>().ok().filter(|_| is_channel);
        number.map_or_else(|| row.cell(column).into(), |number| format!("LED{number}"))
    };
    columns.iter().take_while(|&&column| column < row.cells.len()).map(label).collect()
}

/// The rows with one drive full and the others off, or with all of them full. `None` if the table
/// has no columns of drives.
fn by_drives<'a>(
    header: &Record,
    rows: &[&'a Record],
    columns: &[usize],
    collector: &mut Collector,
) -> Option<Vec<(&'a Record, Subject)>> {
    let drives: Vec<_> = (EmitterColour::ALL.into_iter())
        .filter_map(|colour| {
            let is_own = |&&column: &&usize| drive_named(header.cell(column)) == Some(colour);
            Some((colour, *columns.iter().find(is_own)?))
        })
        .collect();
    let level = |cell: &str| cell.trim_end_matches(['%', ' ']).replace(',', ".").parse().ok();
    let levels_of = |row: &&Record| drives.iter().map(|&(_, at)| level(row.cell(at))).collect();
    let levels: Vec<Option<Vec<f64>>> = rows.iter().map(levels_of).collect();
    // A colour sensor's counts have the same headings, but no two are alike and none is zero.
    let is_setting =
        |own: &Vec<f64>| own.contains(&0.0) || own.iter().all(|&level| level == own[0]);
    let is_one_on = |own: &Vec<f64>| own.iter().filter(|&&level| level != 0.0).count() == 1;
    if drives.len() < 2 || !levels.iter().flatten().any(is_setting) {
        return None;
    }

    let full = levels.iter().flatten().flatten().copied().fold(0.0, f64::max);
    if !FULL_DRIVES.contains(&full) {
        collector.note(header.line, &format!("the highest drive, {full}, is taken as fully on"));
    }
    let mut kept: Vec<(&Record, Subject)> = Vec::new();
    for (&row, levels) in rows.iter().zip(levels) {
        let Some(levels) = levels else {
            collector.leave_out(row.line, "a drive is not a number");
            continue;
        };
        let lit = drives.iter().zip(&levels).filter(|&(_, &level)| level == full);
        let lit: Vec<_> = lit.map(|(&(colour, _), _)| colour).collect();
        let is_of_use =
            full > 0.0 && (lit.len() == drives.len() || lit.len() == 1 && is_one_on(&levels));
        let subject = Subject::Driven(lit);
        if !is_of_use {
            collector.leave_out(row.line, "neither one drive alone nor all are fully on");
        } else if kept.iter().any(|(_, earlier)| *earlier == subject) {
            collector.leave_out(row.line, "an earlier row has the same drives");
        } else {
            kept.push((row, subject));
        }
    }
    Some(kept)
}

/// Reads `R`, `RGB_R` or `Red duty (%)`. A small `a` is CIELAB's, and not amber.
fn drive_named(heading: &str) -> Option<EmitterColour> {
    let words = heading.split(|c: char| !c.is_alphanumeric());
    let name: String = words.filter(|word| !DRIVE_WORDS.contains(&&*word.to_lowercase())).collect();
    colour_named(&name).filter(|_| name != "a")
}

/// Reads `Warm White`, `red LED` or `G`.
pub(super) fn colour_named(label: &str) -> Option<EmitterColour> {
    let lower = label.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphabetic()).filter(|&word| word != "led");
    let given: String = words.collect();
    if given.is_empty() {
        return None;
    }
    EmitterColour::ALL.into_iter().find(|colour| {
        let initials: String = colour.word().split('-').filter_map(|w| w.chars().next()).collect();
        given == colour.word().replace('-', "") || lower == initials
    })
}

/// Reads `LED2`, `PWM2` or `ch 2`.
pub(super) fn channel_named(label: &str) -> Option<u8> {
    let lower = label.to_lowercase();
    let mut prefixes = ["led", "pwm", "channel", "ch"].into_iter();
    prefixes.find_map(|prefix| lower.strip_prefix(prefix)?.trim().parse().ok())
}
