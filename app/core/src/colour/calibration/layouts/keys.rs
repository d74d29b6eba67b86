//! A key and its value on each line, as Sekonic's, UPRtek's and Hopoocolor's meters save a reading.
//!
//! The other lines are the meter's settings, and what it works out from the same light.

use std::collections::HashSet;
use std::iter;

use crate::colour::calibration::cells::{
    Record, Text, is_figure, number, unit_of, without_grouping,
};
use crate::colour::calibration::collector::{Collector, Scale};
use crate::colour::calibration::columns::{Columns, unit_named};
use crate::colour::calibration::subject::Subject;
use crate::files::FileError;
use crate::text::{excerpt, has_decimal_comma};

pub(super) struct Pairs<'a> {
    delimiter: u8,
    columns: Columns,
    /// The lines with each of the three keys. Files that were joined have several.
    lines: [Vec<&'a Record>; 3],
    unit: Option<&'static str>,
}

pub(super) fn find(text: &Text) -> Option<Pairs<'_>> {
    text.splits().find_map(|(delimiter, records)| {
        let mut seen = HashSet::new();
        let firsts: Vec<_> = records.iter().filter(|record| seen.insert(record.cell(0))).collect();
        let keys: Vec<_> = firsts.iter().map(|record| record.cell(0)).collect();
        let columns = Columns::named(&keys)?;
        let lines = (columns.values)
            .map(|at| records.iter().filter(|record| record.cell(0) == keys[at]).collect());
        let unit = iter::once(keys[columns.luminance()]).chain(keys.clone()).find_map(unit_named);
        // A program may set an x, a y and a z too, but seldom to fractions.
        let has_value = |&at: &usize| {
            let value = firsts[at].cell(1);
            // The comma of `x: 0,69` parts no key from its value.
            let last_word = keys[at].rsplit([' ', ':', '=']).next().unwrap_or("");
            is_figure(value)
                && (!is_figure(last_word) || last_word == "1931")
                && (delimiter != b'=' || value.contains(['.', ',']))
        };
        columns.values.iter().any(has_value).then_some(Pairs { delimiter, columns, lines, unit })
    })
}

pub(super) fn read(text: &Text, collector: &mut Collector) -> Result<(), FileError> {
    let Some(Pairs { delimiter, columns, lines, unit }) = find(text) else { return Ok(()) };
    let count = lines.iter().map(Vec::len).min().unwrap_or(0);
    if let Some(extra) = lines.iter().find_map(|own| own.get(count)) {
        let why = format!("{} comes again, without the rest of a reading", excerpt(extra.cell(0)));
        return Err(collector.error(extra.line, why));
    }
    for index in 0..count {
        let records = lines.each_ref().map(|own| own[index]);
        // Some programs put several readings side by side.
        let has_figure = |&column: &usize| records.iter().any(|own| is_figure(own.cell(column)));
        for column in iter::once(1).chain((2..).take_while(has_figure)) {
            let cells = records.map(|record| record.cell(column));
            let has_decimal_commas = delimiter == b';' || cells.into_iter().any(has_decimal_comma);
            let [first, second, third] = records.map(|record| {
                let cell = record.cell(column);
                let digits = cell.strip_suffix(unit_of(cell)).filter(|_| is_figure(cell));
                let digits = without_grouping(digits.unwrap_or(cell), &cells, iter::empty());
                number(&digits, record.cell(0), has_decimal_commas)
                    .map_err(|why| collector.error(record.line, why))
            });
            let (values, line) = ([first?, second?, third?], records[0].line);
            if columns.lacks_luminance(values) {
                return Err(collector.error(line, "x, y and z hold no luminance: add a line for Y"));
            }
            let scale = Scale { unit, ..Scale::default() };
            collector.add(line, columns.light(values), scale, Subject::Unnamed)?;
        }
    }
    Ok(())
}
