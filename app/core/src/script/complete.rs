//! What a half-typed line could become.

use ledbench_chips::Pin;

use super::KEYWORDS;
use crate::board::{Board, script_word};

/// Every way to finish the last word of `line`, each as the whole line.
pub fn completions(line: &str, board: &Board) -> Vec<String> {
    let (head, partial) = line.split_at(line.rfind(' ').map_or(0, |space| space + 1));
    let head_words = head.to_lowercase();
    let words: Vec<String> = match head_words.split_whitespace().collect::<Vec<_>>()[..] {
        [] => KEYWORDS.map(|keyword| format!("{keyword} ")).into(),
        ["set" | "expect"] => paths(partial, board),
        ["set" | "expect", path] => values(path, board).unwrap_or_default(),
        ["pin"] => pins(board),
        ["pin", _] => ["high", "low", "float"].map(Into::into).into(),
        ["color" | "colour"] => board.fixtures.iter().map(|f| script_word(&f.name) + " ").collect(),
        _ => Vec::new(),
    };
    let partial = partial.to_lowercase();
    let matching = words.into_iter().filter(|word| word.to_lowercase().starts_with(&partial));
    matching.map(|word| format!("{head}{word}")).collect()
}

/// Chips, registers or fields, as far down as `partial` has got.
fn paths(partial: &str, board: &Board) -> Vec<String> {
    let mut parts = partial.split('.');
    let chip = parts.next().and_then(|name| board.chip_named(name));
    match (chip, parts.next(), parts.next()) {
        (Some((_, chip)), Some(name), Some(_)) => {
            let register = chip.part().register_named(name).into_iter();
            let fields = register.flat_map(|r| r.fields.iter().map(|field| (&r.name, &field.name)));
            fields.map(|(register, field)| format!("{}.{register}.{field} ", chip.name)).collect()
        }
        (Some((_, chip)), Some(_), None) => {
            chip.part().registers().iter().map(|r| format!("{}.{}", chip.name, r.name)).collect()
        }
        _ => board.chips.iter().map(|chip| script_word(&chip.name) + ".").collect(),
    }
}

fn values(path: &str, board: &Board) -> Option<Vec<String>> {
    let mut parts = path.split('.');
    let (_, chip) = board.chip_named(parts.next()?)?;
    let field = chip.part().register_named(parts.next()?)?.field_named(parts.next()?)?;
    Some(field.choices().iter().map(|choice| choice.word.into()).collect())
}

fn pins(board: &Board) -> Vec<String> {
    let each = board.chips.iter().flat_map(|chip| {
        let part = chip.part();
        let pins = part
            .control_pin()
            .into_iter()
            .chain([Pin::Power])
            .chain(part.channels().map(Pin::Gpio));
        pins.filter(|&pin| part.has_pin(pin))
            .map(|pin| format!("{}.{pin} ", script_word(&chip.name)))
    });
    each.collect()
}
