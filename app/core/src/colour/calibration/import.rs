//! Giving the rows of a table of measurements to a fixture's emitters.

use std::path::Path;

use ledbench_chips::ChipId;

use super::check;
use super::rows::{self, Row};
use crate::board::{Board, Emitter, EmitterColour, Fixture, Xyy};
use crate::files::{FileError, display_name, read_text};
use crate::light::nominal::{RGB, nominal};
use crate::light::space::Uv;
use crate::units::counted;

const LIMIT_MIB: u64 = 1;

/// `fixture` with the measurements in the CSV file at `path`. See [`import_text`].
pub fn import(path: &Path, fixture: &Fixture, board: &Board) -> Result<Fixture, FileError> {
    import_text(&read_text(path, LIMIT_MIB)?, &display_name(path), fixture, board)
}

/// `fixture` with the measurements in a CSV table, which errors call `name`.
///
/// The header names x, y and Y, or X, Y and Z. A row finds its emitter by colour, else by channel.
/// If no row has either, they are in the order of the emitters. Other emitters stay as they are.
pub fn import_text(
    text: &str,
    name: &str,
    fixture: &Fixture,
    board: &Board,
) -> Result<Fixture, FileError> {
    let rows = rows::read(text, name)?;
    let keys: Vec<_> = rows.iter().map(|row| Key::of(row, board)).collect();
    let is_in_order = keys.iter().all(Key::is_blank);
    let about_file = |message| FileError { file: name.into(), line: None, message };
    if is_in_order && rows.len() != fixture.emitters.len() {
        return Err(about_file(format!(
            "it has {} for {}: add a column that gives each row's color or channel",
            counted(rows.len(), "row"),
            counted(fixture.emitters.len(), "emitter")
        )));
    }

    let mut measured = fixture.clone();
    let mut taken = Vec::new();
    for (position, (row, key)) in rows.iter().zip(keys).enumerate() {
        let index = if is_in_order { Ok(position) } else { key.emitter(fixture, &taken) };
        let index = index.map_err(|why| FileError::at(name, row.line, why))?;
        measured.emitters[index].measured = Some(row.light);
        taken.push(index);
    }
    check(&measured).map_err(about_file)?;
    for (row, index) in rows.iter().zip(taken) {
        let own = fixture.emitters[index].colour;
        if let Some(other) =
            likeliest_primary(row.light).filter(|&other| RGB.contains(&own) && other != own)
        {
            let why = format!(
                "this reading is of a {} light, but would go to the {} emitter: name each row's color in English",
                other.word(),
                own.word()
            );
            return Err(FileError::at(name, row.line, why));
        }
    }
    Ok(measured)
}

/// What a row says about its emitter.
struct Key {
    colour: Option<EmitterColour>,
    channel: Option<u8>,
    chip: Option<ChipId>,
}

impl Key {
    fn of(row: &Row, board: &Board) -> Self {
        let labels = row.labels.iter().map(String::as_str);
        // `U1.LED2` and `U1 LED2` name both the chip and the channel.
        let halves = labels.clone().filter_map(|label| label.rsplit_once(['.', ' ', ':']));
        let mut parts = labels.clone().chain(halves.flat_map(|(chip, channel)| [chip, channel]));
        Self {
            colour: labels.clone().find_map(colour_named),
            channel: parts.clone().find_map(channel_named),
            chip: parts.find_map(|part| Some(board.chip_named(part)?.0)),
        }
    }

    fn is_blank(&self) -> bool {
        self.colour.is_none() && self.channel.is_none()
    }

    /// The first emitter that fits and is not `taken`.
    fn emitter(&self, fixture: &Fixture, taken: &[usize]) -> Result<usize, String> {
        let matching = |fits: &dyn Fn(&Emitter) -> bool| -> Vec<_> {
            (0..fixture.emitters.len()).filter(|&index| fits(&fixture.emitters[index])).collect()
        };
        let is_in_place = |emitter: &Emitter| {
            self.channel.is_none_or(|channel| channel == emitter.channel.get())
                && self.chip.is_none_or(|chip| chip == emitter.chip)
        };
        let (what, found) = match (self.colour, self.channel) {
            (Some(colour), _) => {
                let is_listed = fixture.emitters.iter().any(|emitter| emitter.colour == colour);
                let is_alike =
                    |own| own == colour || !is_listed && is_white(own) && is_white(colour);
                let mut found = matching(&|emitter| is_alike(emitter.colour));
                if found.len() > 1 {
                    found.retain(|&index| is_in_place(&fixture.emitters[index]));
                }
                (format!("{} emitter", colour.word()), found)
            }
            (None, Some(channel)) => (format!("emitter on LED{channel}"), matching(&is_in_place)),
            (None, None) => return Err("this row names no color or channel, as others do".into()),
        };
        if found.is_empty() {
            return Err(format!("the fixture has no {what}"));
        }
        let free = found.into_iter().find(|index| !taken.contains(index));
        free.ok_or_else(|| format!("an earlier row has already measured the {what}"))
    }
}

fn likeliest_primary(Xyy { x, y, .. }: Xyy) -> Option<EmitterColour> {
    let distance = |&colour: &EmitterColour| {
        Uv::of(nominal(colour)).map(Uv::xy).map_or(f64::MAX, |own| (own[0] - x).hypot(own[1] - y))
    };
    RGB.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

fn is_white(colour: EmitterColour) -> bool {
    !RGB.contains(&colour) && colour != EmitterColour::Amber
}

/// Reads `Warm White`, `red LED` or `G`.
fn colour_named(label: &str) -> Option<EmitterColour> {
    let lower = label.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphabetic()).filter(|&word| word != "led");
    let given: String = words.collect();
    EmitterColour::ALL.into_iter().find(|colour| {
        let initials: String = colour.word().split('-').filter_map(|w| w.chars().next()).collect();
        given == colour.word().replace('-', "") || lower == initials
    })
}

/// Reads `LED2`, `PWM2` or `ch 2`.
fn channel_named(label: &str) -> Option<u8> {
    let lower = label.to_lowercase();
    let mut prefixes = ["led", "pwm", "channel", "ch"].into_iter();
    prefixes.find_map(|prefix| lower.strip_prefix(prefix)?.trim().parse().ok())
}
