//! A header that names the columns, and a reading in each row.

use crate::colour::calibration::cells::{
    Record, Text, is_figure, number, unit_of, without_grouping,
};
use crate::colour::calibration::collector::{Collector, Scale};
use crate::colour::calibration::columns::{Columns, unit_named};
use crate::colour::calibration::subject;
use crate::files::FileError;
use crate::text::has_decimal_comma;

const MOST_ROWS_COMPARED: usize = 64;
const NO_HEADER: &str = "no header names the columns, and it is no meter's export or spectrum \
                         that ledbench knows: write a line such as color,x,y,Y or color,X,Y,Z";

struct Table<'a> {
    delimiter: u8,
    columns: Columns,
    above: &'a [Record],
    header: &'a Record,
    below: &'a [Record],
}

fn find(text: &Text) -> Option<Table<'_>> {
    text.splits().find_map(|(delimiter, records)| {
        let named = |(at, record): (usize, &Record)| Some((at, Columns::named(&record.cells)?));
        let (at, columns) = records.iter().enumerate().find_map(named)?;
        let (above, header, below) = (&records[..at], &records[at], &records[at + 1..]);
        Some(Table { delimiter, columns, above, header, below })
    })
}

pub(super) fn recognises(text: &Text) -> bool {
    find(text).is_some_and(|Table { columns, header, below, .. }| {
        // An analyser's or a scope's channels may be called X, Y and Z too.
        let is_capture = columns.is_xyz && header.cell(0).to_lowercase().starts_with("time");
        let is_reading = |row: &Record| columns.values.iter().all(|&at| is_figure(row.cell(at)));
        !is_capture && below.iter().any(is_reading)
    })
}

pub(super) fn read(text: &Text, collector: &mut Collector) -> Result<(), FileError> {
    let table = find(text).ok_or_else(|| collector.error(1, NO_HEADER))?;
    let (columns, header) = (table.columns, table.header);
    let rows = table.rows(collector);
    if rows.is_empty() {
        return Err(collector.error(header.line, "no measurements follow this header"));
    }
    if let Some(row) = rows.iter().find(|row| row.width() > header.cells.len()) {
        let why = "this row has more cells than the header: with decimal commas, separate the \
                   cells with semicolons";
        return Err(collector.error(row.line, why));
    }
    // Spreadsheets separate cells with semicolons where the comma is the decimal mark.
    let mut values = rows.iter().flat_map(|row| columns.values.map(|at| row.cell(at)));
    let has_decimal_commas = table.delimiter == b';' || values.any(has_decimal_comma);

    let others: Vec<_> =
        (0..header.cells.len()).filter(|at| !columns.values.contains(at)).collect();
    let unit = unit_named(header.cell(columns.luminance()));
    let mut lacks_luminance = None;
    for (row, subject) in subject::of_rows(header, &rows, &others, collector) {
        let values = table.values(row, &rows, has_decimal_commas);
        let values = values.map_err(|why| collector.error(row.line, why))?;
        lacks_luminance = Some(lacks_luminance.unwrap_or(true) && columns.lacks_luminance(values));
        let scale = Scale { unit, ..Scale::default() };
        collector.add(row.line, columns.light(values), scale, subject)?;
    }
    if lacks_luminance == Some(true) {
        return Err(collector.error(header.line, "x, y and z hold no luminance: add a column Y"));
    }
    Ok(())
}

impl<'a> Table<'a> {
    /// The records that are meant as readings. A title, units and rules are passed over, and
    /// everything else is reported.
    fn rows(&self, collector: &mut Collector) -> Vec<&'a Record> {
        for record in self.above.iter().filter(|record| record.figures() >= 3) {
            collector.leave_out(record.line, "the header comes later");
        }
        let mut rows = Vec::new();
        for record in self.below.iter().filter(|record| record.cells != self.header.cells) {
            let has_values = self.columns.values.iter().any(|&at| !record.cell(at).is_empty());
            let mut filled = record.cells.iter().filter(|cell| !cell.is_empty());
            let is_remark = filled.clone().count() == 1 && record.figures() == 0;
            if filled.any(|cell| cell.eq_ignore_ascii_case("total")) {
                collector.leave_out(record.line, "a total is no reading");
            } else if !has_values || is_remark {
                collector.leave_out(record.line, "no reading is there");
            } else if !rows.is_empty() || record.figures() > 0 {
                rows.push(record);
            } else if subject::colour_named(record.cell(0)).is_some() {
                collector.leave_out(record.line, "no reading is there");
            }
        }
        rows
    }

    fn values(
        &self,
        row: &Record,
        all: &[&Record],
        has_decimal_commas: bool,
    ) -> Result<[f64; 3], String> {
        let cells = self.columns.values.map(|at| row.cell(at));
        let [first, second, third] = self.columns.values.map(|at| {
            let column = || all.iter().take(MOST_ROWS_COMPARED).map(|own| own.cell(at));
            // A unit may go only if every row has the same.
            let (cell, unit) = (row.cell(at), unit_of(row.cell(at)));
            let is_shared = is_figure(cell) && column().all(|own| unit_of(own) == unit);
            let digits = cell.strip_suffix(unit).filter(|_| is_shared).unwrap_or(cell);
            let digits = without_grouping(digits, &cells, column());
            number(&digits, self.header.cell(at), has_decimal_commas)
        });
        Ok([first?, second?, third?])
    }
}
