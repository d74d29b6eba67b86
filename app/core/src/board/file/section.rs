//! Typed values out of TOML, with errors that know their line.

use std::ops::{Range, RangeInclusive};

use toml_edit::{Item, TableLike, Value};

use super::same_word;
use crate::files::FileError;
use crate::text::{excerpt, instead_of, parse_decimal, parse_integer};

pub(super) type Result<T> = std::result::Result<T, FileError>;

/// A place in a file.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub(super) file: &'a str,
    pub(super) text: &'a str,
    pub(super) offset: usize,
}

impl Spot<'_> {
    pub(super) fn moved_to(self, span: Option<Range<usize>>) -> Self {
        Self { offset: span.map_or(self.offset, |span| span.start), ..self }
    }

    pub(super) fn error(self, message: impl ToString) -> FileError {
        let line = 1 + self.text.bytes().take(self.offset).filter(|&b| b == b'\n').count();
        FileError::at(self.file, line, message.to_string())
    }
}

/// A table, inline or not.
pub(super) struct Section<'a> {
    pub(super) table: &'a dyn TableLike,
    pub(super) spot: Spot<'a>,
}

/// A key's value.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) key: &'a str,
    item: &'a Item,
    pub(super) spot: Spot<'a>,
}

impl<'a> Section<'a> {
    pub(super) fn entries(&self) -> impl Iterator<Item = Entry<'a>> {
        let (table, spot) = (self.table, self.spot);
        table.iter().map(move |(key, item)| Entry {
            key,
            item,
            spot: spot.moved_to(table.key(key).and_then(|key| key.span())),
        })
    }

    /// Refuses any key that is not in `known`, or that is there in two spellings.
    pub(super) fn allow(&self, known: &[&str]) -> Result<()> {
        let mut seen = Vec::new();
        for Entry { key, spot, .. } in self.entries() {
            let Some(name) = known.iter().find(|name| same_word(name, key)) else {
                let hint = instead_of(key, known);
                return Err(spot.error(format!("unknown key `{}`: {hint}", excerpt(key))));
            };
            if seen.contains(&name) {
                return Err(spot.error(format!("`{key}` is `{name}` again: spell it one way")));
            }
            seen.push(name);
        }
        Ok(())
    }

    pub(super) fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.entries().find(|entry| same_word(entry.key, key))
    }

    /// A key that must be there. `example` is a value to show when it is not.
    pub(super) fn need(&self, key: &str, example: &str) -> Result<Entry<'a>> {
        let missing = || self.spot.error(format!("`{key}` is missing: add `{key} = {example}`"));
        self.get(key).ok_or_else(missing)
    }

    pub(super) fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(Entry<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The one table under `key`, inline or not.
    pub(super) fn table(&self, key: &str) -> Result<Option<Section<'a>>> {
        let Some(entry) = self.get(key) else { return Ok(None) };
        let table = entry.item.as_table_like();
        let table = table.ok_or_else(|| entry.not("a table, such as { PWM0 = 0x80 }"))?;
        Ok(Some(Section { table, spot: entry.spot }))
    }

    /// The tables under `key`, written as `[[key]]`, as `[key]` or as an array of inline tables.
    pub(super) fn list(&self, key: &str) -> Result<Vec<Section<'a>>> {
        let Some(entry) = self.get(key) else { return Ok(Vec::new()) };
        let section = |table, span| Section { table, spot: entry.spot.moved_to(span) };
        let not_tables = || entry.not("a list of tables, such as [{ channel = 0 }]");
        match entry.item {
            Item::ArrayOfTables(tables) => {
                Ok(tables.iter().map(|t| section(t, t.span())).collect())
            }
            Item::Table(table) => Ok(vec![section(table, table.span())]),
            Item::Value(Value::Array(values)) => {
                let tables = values.iter().map(|v| v.as_inline_table().ok_or_else(not_tables));
                tables.map(|table| table.map(|t| section(t, t.span()))).collect()
            }
            _ => Err(not_tables()),
        }
    }
}

/// A number, whether or not it is in quotes.
pub(super) fn number_in(value: &Value) -> Option<f64> {
    match value {
        Value::Integer(number) => Some(*number.value() as f64),
        Value::Float(number) => Some(*number.value()),
        Value::String(text) => {
            let text = text.value().trim();
            parse_integer(text).map(f64::from).or_else(|| parse_decimal(text))
        }
        _ => None,
    }
}

impl<'a> Entry<'a> {
    pub(super) fn not(self, wanted: &str) -> FileError {
        self.spot.error(format!("`{}` must be {wanted}", self.key))
    }

    pub(super) fn text(self) -> Result<&'a str> {
        self.item.as_str().map(str::trim).ok_or_else(|| self.not("text in quotes"))
    }

    pub(super) fn flag(self) -> Result<bool> {
        let quoted = || self.item.as_str()?.trim().to_lowercase().parse().ok();
        self.item.as_bool().or_else(quoted).ok_or_else(|| self.not("true or false"))
    }

    pub(super) fn number(self, range: RangeInclusive<f64>) -> Result<f64> {
        let number = self.item.as_value().and_then(number_in).filter(|n| range.contains(n));
        number
            .ok_or_else(|| self.not(&format!("a number from {} to {}", range.start(), range.end())))
    }

    pub(super) fn whole_number(self, example: &str) -> Result<u32> {
        let number = self.number(0.0..=u32::MAX.into()).ok().filter(|number| number.fract() == 0.0);
        number
            .map(|n| n as u32)
            .ok_or_else(|| self.not(&format!("a whole number, such as {example}")))
    }

    pub(super) fn numbers(self) -> Option<Vec<f64>> {
        self.item.as_array()?.iter().map(number_in).collect()
    }

    pub(super) fn texts(self) -> Option<Vec<&'a str>> {
        self.item.as_array()?.iter().map(Value::as_str).collect()
    }

    /// One of `choices`, by its word.
    pub(super) fn word<T: Copy>(self, choices: &[T], word: fn(T) -> &'static str) -> Result<T> {
        let text = self.text()?;
        choices.iter().copied().find(|&choice| same_word(word(choice), text)).ok_or_else(|| {
            let hint = instead_of(text, choices.iter().map(|&choice| word(choice)));
            self.spot.error(format!("unknown {} `{}`: {hint}", self.key, excerpt(text)))
        })
    }
}
