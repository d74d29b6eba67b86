//! Names as scripts spell them, and keeping the scenes' scripts in step with a new name.

use std::iter::zip;

use super::{Board, same_name};
use crate::files::plain_char;

impl Board {
    /// Makes the scenes follow the chips and fixtures whose names have changed since `before`.
    pub fn follow_renames(&mut self, before: &Self) {
        if (before.chips.len(), before.fixtures.len()) != (self.chips.len(), self.fixtures.len()) {
            return;
        }
        let chips = zip(&before.chips, &self.chips).map(|(old, new)| (&old.name, &new.name, true));
        let fixtures =
            zip(&before.fixtures, &self.fixtures).map(|(old, new)| (&old.name, &new.name, false));
        for (old, new, is_chip) in chips.chain(fixtures).filter(|(old, new, _)| old != new) {
            for scene in &mut self.scenes {
                scene.script = renamed(&scene.script, before, old, new, is_chip);
            }
        }
    }
}

/// `name` as one word of a script.
pub(crate) fn script_word(name: &str) -> String {
    if name.chars().all(|c| c.is_alphanumeric() || "_-./+".contains(c)) {
        return name.into();
    }
    format!("\"{}\"", name.chars().filter_map(plain_char).collect::<String>().replace('"', "\"\""))
}

/// `script` after the chip or fixture `old` of `board` has been renamed `new`.
fn renamed(script: &str, board: &Board, old: &str, new: &str, is_chip: bool) -> String {
    let (keywords, end, names): (&[_], _, Vec<_>) = match is_chip {
        true => (&["set", "expect", "pin"], '.', board.chips.iter().map(|c| &c.name).collect()),
        false => (&["color", "colour"], ' ', board.fixtures.iter().map(|f| &f.name).collect()),
    };
    let line = |line: &str| {
        let (keyword, rest) = line.trim().split_once(' ')?;
        let after = |spelling: &str| {
            let (name, rest) = rest.trim_start().split_at_checked(spelling.len())?;
            (same_name(name, spelling) && rest.starts_with(end)).then_some(rest)
        };
        // As in the parser, the longest name that fits is the one that is meant.
        let fitting =
            names.iter().filter_map(|&n| Some((n, after(&script_word(n)).or_else(|| after(n))?)));
        let (name, rest) = fitting.max_by_key(|(name, _)| name.len())?;
        let is_meant = name == old && keywords.contains(&keyword.to_lowercase().as_str());
        is_meant.then(|| format!("{keyword} {}{rest}", script_word(new)))
    };
    script.lines().map(|own| line(own).unwrap_or_else(|| own.into())).collect::<Vec<_>>().join("\n")
}
