//! Which emitter each reading is of.

use ledbench_chips::ChipId;

use super::MeterFile;
use super::by_colour::{self, is_white};
use super::collector::Reading;
use super::subject::{Subject, channel_named, colour_named};
use crate::board::{Board, Emitter, EmitterColour, Fixture};
use crate::files::FileError;
use crate::light::nominal::RGB;

/// The readings, sorted by what was lit.
pub(super) struct Matched<'a> {
    /// For each emitter of the fixture.
    pub(super) alone: Vec<Option<&'a Reading>>,
    /// With the colours that were lit, if not all were.
    pub(super) together: Option<(&'a Reading, Option<Vec<EmitterColour>>)>,
    /// What had to be chosen.
    pub(super) notes: Vec<String>,
}

/// What a file says that a reading is of.
enum Lit {
    Unsaid,
    /// The emitter at this place in the fixture.
    InOrder(usize),
    Named(Name),
    Together(Option<Vec<EmitterColour>>),
}

/// What a row says about its emitter.
#[derive(Default)]
struct Name {
    colour: Option<EmitterColour>,
    channel: Option<u8>,
    chip: Option<ChipId>,
}

pub(super) fn match_up<'a>(
    files: &'a [MeterFile],
    fixture: &Fixture,
    board: &Board,
) -> Result<Matched<'a>, FileError> {
    let mut readings = Vec::new();
    for file in files {
        readings.extend(file.readings.iter().zip(said_in(file, fixture, board)?));
    }
    let all: Vec<_> = readings.iter().map(|&(reading, _)| reading).collect();
    let mut notes = Vec::new();
    let mut lights = Vec::new();
    for (reading, lit) in readings.iter_mut().filter(|(_, lit)| matches!(lit, Lit::Unsaid)) {
        if by_colour::is_of_all(reading, &all, fixture) {
            notes.push(format!("{}: taken as all emitters together", reading.place()));
            *lit = Lit::Together(None);
        } else {
            lights.push(reading.light);
        }
    }

    let mut matched = Matched { alone: vec![None; fixture.emitters.len()], together: None, notes };
    for (reading, lit) in readings {
        match lit {
            Lit::Unsaid => {
                let colour = by_colour::colour_of(reading.light, &lights, fixture);
                let name = Name { colour: Some(colour), ..Name::default() };
                matched.give(reading, &name.emitters(fixture), &name.describe(), true)?;
            }
            Lit::InOrder(index) => {
                let name = Name { colour: Some(fixture.emitters[index].colour), ..Name::default() };
                matched.give(reading, &[index], &name.describe(), false)?;
            }
            Lit::Named(name) => {
                matched.give(reading, &name.emitters(fixture), &name.describe(), false)?;
            }
            Lit::Together(colours) => {
                if let Some((earlier, _)) = matched.together.replace((reading, colours)) {
                    let (earlier, later) = (earlier.place(), reading.place());
                    matched.notes.push(format!("{earlier}: left out, as {later} is the check"));
                }
            }
        }
    }
    Ok(matched)
}

/// What `file` says of each of its readings.
fn said_in(file: &MeterFile, fixture: &Fixture, board: &Board) -> Result<Vec<Lit>, FileError> {
    let said: Vec<_> = file.readings.iter().map(|own| Lit::of(own, fixture, board)).collect();
    let is_blank_row = |(reading, lit): &(&Reading, &Lit)| {
        matches!((&reading.subject, lit), (Subject::Labels(_), Lit::Unsaid))
    };
    let blank_rows: Vec<_> = file.readings.iter().zip(&said).filter(is_blank_row).collect();
    if let Some((row, _)) = blank_rows.first()
        && said.iter().any(|lit| matches!(lit, Lit::Named(_)))
    {
        return Err(row.error("this row names no color or channel, as others do"));
    }
    if blank_rows.len() == said.len() && said.len() == fixture.emitters.len() {
        return Ok((0..said.len()).map(Lit::InOrder).collect());
    }
    Ok(said)
}

impl<'a> Matched<'a> {
    /// Gives `reading` to the first of the emitters at `indices` that has none. They are the `what`.
    fn give(
        &mut self,
        reading: &'a Reading,
        indices: &[usize],
        what: &str,
        is_by_colour: bool,
    ) -> Result<(), FileError> {
        let repeated = indices.iter().find_map(|&index| {
            let earlier = self.alone[index].filter(|_| is_by_colour)?;
            by_colour::is_repeat(earlier.light, reading.light).then_some((index, earlier))
        });
        let place = reading.place();
        if let Some(&index) = indices.iter().find(|&&index| self.alone[index].is_none()) {
            self.alone[index] = Some(reading);
            if is_by_colour {
                self.notes.push(format!("{place}: taken as the {what}, by its colour"));
            }
        } else if let Some((index, earlier)) = repeated {
            self.alone[index] = Some(reading);
            self.notes.push(format!("{place}: repeats {}, and takes its place", earlier.place()));
        } else {
            let why = match indices.first().and_then(|&index| self.alone[index]) {
                None if is_by_colour => {
                    format!("the fixture has no {what}, which this light is of")
                }
                None => format!("the fixture has no {what}"),
                Some(earlier) if earlier.file == reading.file => {
                    format!("an earlier row, in line {}, has measured the {what}", earlier.line)
                }
                Some(earlier) => format!("{} has already measured the {what}", earlier.place()),
            };
            return Err(reading.error(why));
        }
        Ok(())
    }
}

impl Lit {
    fn of(reading: &Reading, fixture: &Fixture, board: &Board) -> Self {
        let labels = match &reading.subject {
            Subject::Unnamed => return Self::Unsaid,
            Subject::Driven(colours) => {
                return match colours[..] {
                    [colour] => Self::Named(Name { colour: Some(colour), ..Name::default() }),
                    _ => Self::of_colours(colours, fixture),
                };
            }
            Subject::Labels(labels) => labels.iter().map(String::as_str),
        };
        // `U1.LED2` and `U1 LED2` name both the chip and the channel.
        let halves = labels.clone().filter_map(|label| label.rsplit_once(['.', ' ', ':']));
        let mut parts = labels.clone().chain(halves.flat_map(|(chip, channel)| [chip, channel]));
        let name = Name {
            colour: labels.clone().find_map(colour_named),
            channel: parts.clone().find_map(channel_named),
            chip: parts.find_map(|part| Some(board.chip_named(part)?.0)),
        };
        let has = |words: &[&str]| labels.clone().any(|own| words.contains(&&*own.to_lowercase()));
        let is_mixed_white = name.colour == Some(EmitterColour::White)
            && fixture.emitters.len() > 1
            && name.emitters(fixture).is_empty();
        match (name.colour, name.channel) {
            (_, None) if is_mixed_white => Self::Together(None),
            (None, None) if has(&["rgb", "r+g+b"]) => Self::of_colours(&RGB, fixture),
            (None, None) if has(&["all", "all on", "rgbw", "rgba"]) => Self::Together(None),
            (None, None) => Self::Unsaid,
            _ => Self::Named(name),
        }
    }

    fn of_colours(colours: &[EmitterColour], fixture: &Fixture) -> Self {
        let name = |&colour| Name { colour: Some(colour), ..Name::default() };
        let indices = colours.iter().flat_map(|colour| name(colour).emitters(fixture));
        Self::Together(Some(indices.map(|index| fixture.emitters[index].colour).collect()))
    }
}

impl Name {
    /// The places in `fixture` of the emitters that fit.
    fn emitters(&self, fixture: &Fixture) -> Vec<usize> {
        let is_in_place = |emitter: &Emitter| {
            self.channel.is_none_or(|channel| channel == emitter.channel.get())
                && self.chip.is_none_or(|chip| chip == emitter.chip)
        };
        let mut found: Vec<_> = (0..fixture.emitters.len()).collect();
        if let Some(colour) = self.colour {
            let is_listed = fixture.emitters.iter().any(|emitter| emitter.colour == colour);
            let is_alike = |own| own == colour || !is_listed && is_white(own) && is_white(colour);
            found.retain(|&index| is_alike(fixture.emitters[index].colour));
        }
        if self.colour.is_none() || found.len() > 1 {
            found.retain(|&index| is_in_place(&fixture.emitters[index]));
        }
        found
    }

    fn describe(&self) -> String {
        match (self.colour, self.channel) {
            (Some(colour), _) => format!("{} emitter", colour.word()),
            (None, Some(channel)) => format!("emitter on LED{channel}"),
            (None, None) => "emitter".into(),
        }
    }
}
