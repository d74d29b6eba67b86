//! The steps that speak of chips, registers and fixtures by name.

use ledbench_chips::{Access, Bits, ChipId, Field, Level, Pin};

use crate::action::{Action, Place};
use crate::board::{Board, BoardChip};
use crate::colour::Wish;
use crate::text::{excerpt, instead_of, parse_duration, parse_integer};

/// Splits `U1.MODE2.INVRT` into the chip and the rest. A chip's name may have dots in it.
fn chip_of<'a, 'b>(
    path: &'a str,
    board: &'b Board,
) -> Result<(ChipId, &'b BoardChip, &'a str), String> {
    let found = path.rmatch_indices('.').take(2).find_map(|(dot, _)| {
        let (id, chip) = board.chip_named(&path[..dot])?;
        Some((id, chip, &path[dot + 1..]))
    });
    found.ok_or_else(|| match (path.split_once('.'), board.chips.first()) {
        (_, None) => "the board has no LED drivers: add one, or use a raw transfer".to_owned(),
        (None, Some(chip)) => {
            format!("`{0}` needs its chip, as in {1}.{0}", excerpt(path), chip.name)
        }
        (Some((name, _)), _) if board.chip_named(name).is_some() => {
            format!("`{}` has too many parts: write CHIP.REGISTER.FIELD", excerpt(path))
        }
        (Some((name, _)), _) => {
            let hint = instead_of(name, board.chips.iter().map(|chip| &chip.name));
            format!("no LED driver is called `{}`: {hint}", excerpt(name))
        }
    })
}

fn place(path: &str, board: &Board) -> Result<(Place, Option<&'static Field>), String> {
    let (id, chip, rest) = chip_of(path, board)?;
    let (name, field_name) = rest.split_once('.').map_or((rest, None), |(r, f)| (r, Some(f)));
    let part = chip.part();
    let register = part.register_named(name).ok_or_else(|| {
        let hint = instead_of(name, part.registers().iter().map(|register| &register.name));
        format!("a {} has no register `{}`: {hint}", part.name(), excerpt(name))
    })?;
    let field = field_name.map(|name| {
        register.field_named(name).ok_or_else(|| {
            let hint = instead_of(name, register.fields.iter().map(|field| &field.name));
            format!("{} has no field `{}`: {hint}", register.name, excerpt(name))
        })
    });
    let field = field.transpose()?;
    let bits = field.map_or(Bits::ALL, |field| field.bits);
    Ok((Place { chip: id, reg: register.address, bits }, field))
}

fn value(word: &str, bits: Bits, field: Option<&Field>) -> Result<u8, String> {
    let choices = field.map_or(&[][..], Field::choices);
    let by_word =
        || choices.iter().position(|c| c.word.eq_ignore_ascii_case(&word.replace('_', "-")));
    let number = parse_integer(word).map(|number| number as usize).or_else(by_word);
    number.and_then(|n| u8::try_from(n).ok()).filter(|&n| n <= bits.max()).ok_or_else(|| {
        let words: String = choices.iter().map(|choice| format!(", {}", choice.word)).collect();
        format!("`{}` does not fit here: write 0 to {}{words}", excerpt(word), bits.max())
    })
}

fn two<'a>(words: &[&'a str], example: &str) -> Result<[&'a str; 2], String> {
    match *words {
        [path, value] | [path, "=", value] => Ok([path, value]),
        _ => Err(format!("this step takes a name and a value, as in `{example}`")),
    }
}

pub(super) fn set(words: &[&str], board: &Board) -> Result<Action, String> {
    let [path, word] = two(words, "set U1.PWM2 128")?;
    let (place, field) = place(path, board)?;
    if field.is_some_and(|field| field.access == Access::ReadOnly) {
        return Err(format!("{path} is read-only: `expect` can check it"));
    }
    Ok(Action::Set { place, value: value(word, place.bits, field)? })
}

pub(super) fn expect(words: &[&str], board: &Board) -> Result<Action, String> {
    let [path, word] = two(words, "expect U1.PWM2 128")?;
    let (place, field) = place(path, board)?;
    Ok(Action::Expect { place, value: value(word, place.bits, field)? })
}

pub(super) fn pin(words: &[&str], board: &Board) -> Result<Action, String> {
    let [path, word] = two(words, "pin U1.OE high")?;
    let (id, chip, name) = chip_of(path, board)?;
    let part = chip.part();
    let pins =
        part.control_pin().into_iter().chain([Pin::Power]).chain(part.channels().map(Pin::Gpio));
    let pins = pins.filter(|&pin| part.has_pin(pin));
    let spelling = name.to_ascii_uppercase().replace("GPIO", "LED");
    let pin = pins.clone().find(|pin| pin.to_string() == spelling).ok_or_else(|| {
        let hint = instead_of(name, pins.map(|pin| pin.to_string()));
        format!("a {part} has no input `{}`: {hint}", excerpt(name))
    })?;
    let level = match word.to_ascii_lowercase().as_str() {
        "low" | "0" => Level::Low,
        "high" | "1" => Level::High,
        "float" => Level::Floating,
        _ => return Err(format!("`{}` is not a level: write high, low or float", excerpt(word))),
    };
    Ok(Action::Pin { chip: id, pin, level })
}

pub(super) fn colour(words: &[&str], board: &Board) -> Result<Action, String> {
    const USAGE: &str = "this step takes a fixture, a colour and perhaps a brightness, as in \
                         `color status 3000K 10%`";
    // A name with spaces needs no quotes: the longest run of words that names a fixture does.
    let named = (1..words.len().min(16)).rev().find_map(|count| {
        Some((board.fixture_named(&words[..count].join(" "))?.0, &words[count..]))
    });
    let (fixture, rest) = match (named, words) {
        (Some(found), _) => found,
        (None, [name, ..]) if board.fixture_named(name).is_none() => {
            return Err(board.no_such_fixture(name));
        }
        (None, _) => return Err(USAGE.into()),
    };
    let wish = rest.join(" ").parse::<Wish>();
    Ok(Action::Colour { fixture, wish: wish.map_err(|error| error.to_string())? })
}

pub(super) fn wait(time: &str) -> Result<Action, String> {
    Ok(Action::Wait(parse_duration(time)?))
}

/// The shell's `sleep`, whose unit is the second.
pub(super) fn sleep(time: &str) -> Result<Action, String> {
    wait(&format!("{time}s")).or_else(|_| wait(time))
}
