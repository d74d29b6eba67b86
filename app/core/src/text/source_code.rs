//! Users' text as comments, strings and identifiers that cannot turn into code.

use std::collections::HashSet;

/// C99 tells identifiers apart by their first 63 characters, and a suffix needs room too.
const LONGEST_STEM: usize = 32;

/// The syntax that text has to be safe in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Language {
    /// C, and devicetree source.
    C,
    Rust,
    Python,
    /// The shell, and ledbench's scripts.
    Shell,
}

impl Language {
    /// A comment of one line, with its delimiters.
    ///
    /// Begin `text` with words of your own, as linters take orders from a comment's first word.
    /// Keep users' text off a Python file's first two lines, where it could name an encoding.
    pub(crate) fn comment(self, text: &str) -> String {
        let comment = match self {
            Self::C => format!("/* {} */", inert_in_c(text)),
            Self::Rust => format!("// {}", one_line(text)),
            Self::Python | Self::Shell => format!("# {}", one_line(text)),
        };
        comment.trim_end().to_owned()
    }

    /// A comment of several lines, without a final line break.
    pub(crate) fn block_comment(self, lines: &[impl AsRef<str>]) -> String {
        let lines = lines.iter().map(AsRef::as_ref);
        if self != Self::C {
            return lines.map(|line| self.comment(line)).collect::<Vec<_>>().join("\n");
        }
        let starred = lines.map(|line| format!(" * {}", inert_in_c(line)).trim_end().to_owned());
        format!("/*\n{}\n */", starred.collect::<Vec<_>>().join("\n"))
    }
}

/// A string literal for devicetree source, with its quotes.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", one_line(text).replace('\\', r"\\").replace('"', "\\\""))
}

/// `text` without what breaks a line, hides, or reorders its neighbours on the screen.
fn one_line(text: &str) -> String {
    let is_invisible = |c: &char| {
        matches!(c, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}')
    };
    let blanked = |c: char| if c.is_control() || c.is_whitespace() { ' ' } else { c };
    text.chars().filter(|c| !is_invisible(c)).map(blanked).collect()
}

/// One line with no comment delimiter, no trigraph, and no backslash that would splice the next.
fn inert_in_c(text: &str) -> String {
    let mut inert = String::new();
    for c in one_line(text).trim_end().chars() {
        if matches!((inert.chars().next_back(), c), (Some('*'), '/') | (Some('/'), '*'))
            || c == '?' && inert.ends_with('?')
        {
            inert.push(' ');
        }
        inert.push(c);
    }
    if inert.ends_with('\\') {
        inert.push('.');
    }
    inert
}

/// The identifiers of one file. Each is new, and valid in every [`Language`].
#[derive(Debug, Default)]
pub(crate) struct Identifiers {
    taken: HashSet<String>,
}

impl Identifiers {
    /// Such as `front_panel_mode1`. The `suffix` is ours, and keeps it from being a keyword.
    pub(crate) fn variable(&mut self, name: &str, suffix: &str) -> String {
        let plain = format!("{}_{}", stem(name), suffix.to_ascii_lowercase());
        let mut identifier = plain.clone();
        let mut number = 1;
        while !self.taken.insert(identifier.clone()) {
            number += 1;
            identifier = format!("{plain}_{number}");
        }
        identifier
    }

    /// Such as `FRONT_PANEL_ADDRESS`.
    pub(crate) fn constant(&mut self, name: &str, suffix: &str) -> String {
        self.variable(name, suffix).to_ascii_uppercase()
    }
}

/// The ASCII words of `name` in snake case, beginning with a letter.
fn stem(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut stem = words.collect::<Vec<_>>().join("_").to_ascii_lowercase();
    if !stem.starts_with(char::is_alphabetic) {
        stem.insert_str(0, "led_");
    }
    stem.truncate(LONGEST_STEM);
    stem.trim_end_matches('_').to_owned()
}
