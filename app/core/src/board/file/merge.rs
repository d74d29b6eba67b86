//! Changing a TOML document to say something, and leaving alone what already says it.

use toml_edit::{Array, ArrayOfTables, Decor, InlineTable, Item, Table, TableLike, Value};

use super::same_word;
use super::section::number_in;

/// What one table must say. Its first key is the one that best identifies it.
pub(super) type Record = Vec<(&'static str, Says)>;

type Test = Box<dyn Fn(&Value) -> bool>;

/// What one key must say.
pub(super) enum Says {
    Nothing,
    Value { value: Value, is_default: bool, is_synonym: Option<Test> },
    List(Layout, Vec<Record>),
    Table(Record),
}

/// How to write a list that the file does not have yet.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    Tables,
    Inline,
}

impl Says {
    pub(super) fn value(value: impl Into<Value>) -> Self {
        Self::unless(false, value)
    }

    /// A value that may go unsaid when it is the default.
    pub(super) fn unless(is_default: bool, value: impl Into<Value>) -> Self {
        Self::Value { value: value.into(), is_default, is_synonym: None }
    }

    pub(super) fn option(value: Option<impl Into<Value>>) -> Self {
        value.map_or(Self::Nothing, Self::value)
    }

    /// Also accepts whatever passes `test`.
    pub(super) fn or_any(mut self, test: impl Fn(&Value) -> bool + 'static) -> Self {
        if let Self::Value { is_synonym, .. } = &mut self {
            *is_synonym = Some(Box::new(test));
        }
        self
    }

    /// Also accepts any text that passes `test`.
    pub(super) fn or_text(self, test: impl Fn(&str) -> bool + 'static) -> Self {
        self.or_any(move |old| old.as_str().is_some_and(&test))
    }

    fn is_said_by(&self, old: &Item) -> bool {
        match (self, old.as_value()) {
            (Self::Value { value, is_synonym, .. }, Some(old)) => {
                is_synonym.as_ref().is_some_and(|test| test(old))
                    || match value {
                        Value::String(text) => old.as_str() == Some(text.value()),
                        Value::Boolean(flag) => old.as_bool() == Some(*flag.value()),
                        _ => number_in(value).is_some_and(|n| number_in(old) == Some(n)),
                    }
            }
            _ => false,
        }
    }
}

fn spelling_in(table: &dyn TableLike, key: &str) -> Option<String> {
    table.iter().find(|(own, _)| same_word(own, key)).map(|(own, _)| own.to_owned())
}

pub(super) fn update(table: &mut dyn TableLike, record: Record) {
    let keys = table.iter().map(|(key, _)| key.to_owned());
    let is_foreign = |key: &String| !record.iter().any(|(own, _)| same_word(own, key));
    for key in keys.filter(is_foreign).collect::<Vec<_>>() {
        table.remove(&key);
    }

    for (key, says) in record {
        let key = spelling_in(table, key).unwrap_or_else(|| key.to_owned());
        match (says, table.get_mut(&key)) {
            (says, Some(old)) if says.is_said_by(old) => {}
            (Says::Value { mut value, .. }, Some(Item::Value(old))) => {
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            (Says::Value { is_default: true, .. } | Says::Nothing, _) => drop(table.remove(&key)),
            (Says::Value { value, .. }, _) => drop(table.insert(&key, Item::Value(value))),
            (Says::Table(record), old) => match old.and_then(Item::as_table_like_mut) {
                Some(old) => update_in_style(old, record),
                None => {
                    let mut fresh = InlineTable::new();
                    update(&mut fresh, record);
                    table.insert(&key, toml_edit::value(fresh));
                }
            },
            (Says::List(_, records), _) if records.is_empty() => drop(table.remove(&key)),
            (Says::List(_, records), Some(old)) => update_list(old, records),
            (Says::List(layout, records), None) => {
                let mut list = empty_list(layout);
                update_list(&mut list, records);
                table.insert(&key, list);
            }
        }
    }
}

/// Updates a table whose keys come and go, and spaces them evenly unless it has comments.
fn update_in_style(table: &mut dyn TableLike, record: Record) {
    let has_comment = |decor: &Decor| {
        let mut sides = decor.prefix().into_iter().chain(decor.suffix());
        sides.any(|side| side.as_str().is_some_and(|text| text.contains(['#', '\n'])))
    };
    update(table, record);
    for value in table.iter_mut().filter_map(|(_, item)| item.as_value_mut()) {
        if !has_comment(value.decor()) {
            value.decor_mut().clear();
        }
    }
}

fn empty_list(layout: Layout) -> Item {
    match layout {
        Layout::Tables => Item::ArrayOfTables(ArrayOfTables::new()),
        Layout::Inline => {
            let mut array = Array::new();
            array.set_trailing_comma(true);
            array.set_trailing("\n");
            toml_edit::value(array)
        }
    }
}

fn update_list(list: &mut Item, records: Vec<Record>) {
    if let Some(array) = list.as_array_mut() {
        let old = array.iter().filter_map(Value::as_inline_table).cloned().collect();
        let fresh = || {
            let mut table = InlineTable::new();
            table.decor_mut().set_prefix("\n  ");
            table
        };
        array.clear();
        for table in updated(old, records, fresh) {
            array.push_formatted(table.into());
        }
    } else {
        let old = std::mem::take(list).into_array_of_tables().unwrap_or_default();
        let tables = updated(old.into_iter().collect(), records, Table::new);
        *list = Item::ArrayOfTables(tables.into_iter().collect());
    }
}

/// Gives each record the old table that it grew from, or a fresh one, and updates that.
fn updated<T: TableLike>(old: Vec<T>, records: Vec<Record>, fresh: impl Fn() -> T) -> Vec<T> {
    let agrees = |table: &T, (key, says): &(&str, Says)| {
        table.iter().any(|(own, item)| same_word(own, key) && says.is_said_by(item))
    };
    // Round 0 pairs tables whose first two keys agree, round 1 renamed ones, round 2 by name.
    let is_kin = |round, table: &T, record: &Record| {
        let is_stated = |(key, says): &&(&str, Says)| {
            matches!(says, Says::Value { .. }) && spelling_in(table, key).is_some()
        };
        match round {
            0 => record.iter().take(2).all(|entry| agrees(table, entry)),
            1 => record.iter().skip(1).filter(is_stated).all(|entry| agrees(table, entry)),
            _ => record.iter().take(1).all(|entry| agrees(table, entry)),
        }
    };
    let mut old: Vec<_> = old.into_iter().map(Some).collect();
    let mut kept: Vec<Option<T>> = records.iter().map(|_| None).collect();
    for round in 0..3 {
        for (slot, record) in kept.iter_mut().zip(&records).filter(|(slot, _)| slot.is_none()) {
            *slot =
                old.iter_mut().find_map(|old| old.take_if(|table| is_kin(round, table, record)));
        }
    }
    let update_one = |(table, record): (Option<T>, Record)| {
        let mut table = table.unwrap_or_else(&fresh);
        update(&mut table, record);
        table
    };
    kept.into_iter().zip(records).map(update_one).collect()
}

/// Makes tables come out in the order of their lists, not in the order that the file had.
pub(super) fn forget_positions(table: &mut Table) {
    table.set_position(None);
    let lists = table.iter_mut().filter_map(|(_, item)| item.as_array_of_tables_mut());
    lists.flat_map(ArrayOfTables::iter_mut).for_each(forget_positions);
}
