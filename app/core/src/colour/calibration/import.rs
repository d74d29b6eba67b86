//! Calibrating a fixture from meters' files.

use super::collector::{MOST_READINGS, Reading};
use super::matching::{Matched, match_up};
use super::{MeterFile, Together, by_colour, check};
use crate::board::{Board, Fixture, Xyy};
use crate::files::FileError;
use crate::light::Mixer;
use crate::light::nominal::RGB;

/// Spectra whose peaks are within this ratio have probably each been scaled to their peak.
const ALIKE_PEAKS: f64 = 1.12;

/// What some files make of a fixture.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Imported {
    /// The fixture with their readings. Emitters without one stay as they were.
    pub fixture: Fixture,
    /// The places in the fixture of the emitters whose Y no file gave, though their colour did.
    pub assumed: Vec<usize>,
    /// The reading that checks the others, if there is one.
    pub together: Option<Together>,
    /// What was chosen, assumed or left out.
    pub notes: Vec<String>,
}

/// Gives the readings in `files` to the emitters of `fixture`.
///
/// A reading finds its emitter by the colour, channel or drives that its row names. A table that
/// names none, with a row for each emitter, is in their order. Any other goes by its own colour.
pub fn import(
    files: &[MeterFile],
    fixture: &Fixture,
    board: &Board,
) -> Result<Imported, FileError> {
    if let Some(extra) = files.iter().flat_map(|file| &file.readings).nth(MOST_READINGS) {
        return Err(extra.error(format!("the files may hold {MOST_READINGS} readings in all")));
    }
    let Matched { alone, together, notes: choices } = match_up(files, fixture, board)?;
    let mut notes: Vec<_> =
        files.iter().flat_map(|file| file.notes.clone()).chain(choices).collect();
    let used: Vec<_> = alone.iter().flatten().copied().collect();
    let is_one_scale = used.len() == alone.len() && are_on_one_scale(&used);
    if is_one_scale && used.iter().any(|reading| reading.scale.is_relative) {
        let note = "the spectra name no unit: their Y holds only if all were measured alike";
        notes.push(note.into());
    }

    let mut measured = fixture.clone();
    let mut assumed = Vec::new();
    for (index, reading) in alone.iter().enumerate() {
        match reading {
            Some(reading) if reading.scale.is_relative && !is_one_scale => assumed.push(index),
            Some(reading) => measured.emitters[index].measured = Some(tidy(reading.light)),
            None => {}
        }
    }
    let known = Mixer::new(&measured).lights;
    for (index, emitter) in measured.emitters.iter_mut().enumerate() {
        let colour = emitter.colour.word();
        match (alone[index], emitter.measured) {
            (Some(reading), earlier) if assumed.contains(&index) => {
                let luminance = earlier.map_or(known[index].y, |own| own.luminance);
                emitter.measured = Some(tidy(Xyy { luminance, ..reading.light }));
                let source = if earlier.is_some() { "its earlier" } else { "a typical LED's" };
                notes.push(format!(
                    "{}: a spectrum in relative units gives no luminance, so {colour} has {source} \
                     Y: measure it, or trim white by eye",
                    reading.place()
                ));
            }
            (None, Some(_)) if !used.is_empty() => notes.push(format!(
                "{colour} keeps its earlier reading: its Y must be in the same unit"
            )),
            _ => {}
        }
    }
    check_readings(&measured, &alone)?;

    let all: Vec<_> = used.iter().copied().chain(together.iter().map(|own| own.0)).collect();
    notes.extend(unit_note(&all));
    let together = together.map(|(reading, colours)| {
        let has_luminance = assumed.is_empty()
            && (is_one_scale && are_on_one_scale(&all)
                || all.iter().all(|own| !own.scale.is_relative));
        Together { light: tidy(reading.light), colours, has_luminance }
    });
    if together.as_ref().is_some_and(|own| own.deviation(&measured).is_none()) {
        notes.push("the reading of all emitters checks nothing until each has its own".into());
    }
    Ok(Imported { fixture: measured, assumed, together, notes })
}

/// Whether `readings` are spectra that one instrument may have given, none scaled to its peak.
fn are_on_one_scale(readings: &[&Reading]) -> bool {
    let peaks: Option<Vec<_>> = readings.iter().map(|reading| reading.scale.peak).collect();
    let Some(peaks) = peaks else { return false };
    let least = peaks.iter().copied().fold(f64::MAX, f64::min);
    peaks.iter().any(|peak| peak / least > ALIKE_PEAKS)
        && readings.windows(2).all(|pair| pair[0].scale.unit == pair[1].scale.unit)
}

/// A warning, if two of `readings` are in different units.
fn unit_note(readings: &[&Reading]) -> Option<String> {
    let absolute = readings.iter().filter(|reading| !reading.scale.is_relative);
    let mut units = absolute.filter_map(|reading| Some((reading.place(), reading.scale.unit?)));
    let (first, unit) = units.next()?;
    let (second, other) = units.find(|&(_, own)| own != unit)?;
    Some(format!("{first} is in {unit} but {second} in {other}, so mixed colours will be wrong"))
}

/// Refuses what cannot be true of `fixture`, whose emitters have the readings `alone`.
fn check_readings(fixture: &Fixture, alone: &[Option<&Reading>]) -> Result<(), FileError> {
    let Some(first) = alone.iter().flatten().next() else { return Ok(()) };
    check(fixture).map_err(|message| FileError::whole(&first.file, message))?;
    for (emitter, reading) in fixture.emitters.iter().zip(alone) {
        if let Some(reading) = reading.filter(|_| RGB.contains(&emitter.colour))
            && let Some(other) = by_colour::nearest(reading.light, &RGB)
            && other != emitter.colour
        {
            return Err(reading.error(format!(
                "this reading is of a {} light, but would go to the {} emitter: name each row's \
                 color in English",
                other.word(),
                emitter.colour.word()
            )));
        }
    }
    Ok(())
}

/// `light` to the digits that are worth writing into a board file.
fn tidy(Xyy { x, y, luminance }: Xyy) -> Xyy {
    let round = |value: f64| format!("{value:.7e}").parse().unwrap_or(value);
    Xyy { x: round(x), y: round(y), luminance: round(luminance) }
}
