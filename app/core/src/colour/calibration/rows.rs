//! The rows of a table of measurements, however it was saved.

use super::columns::{Columns, bare};
use super::fault_of;
use crate::board::Xyy;
use crate::files::{FileError, plain_char};
use crate::suggest::excerpt;
use crate::units::{check_commas, has_decimal_comma};

const DELIMITERS: [u8; 5] = *b"\t;,| ";
const MOST_ROWS_COMPARED: usize = 64;
const CHANNEL_NAMES: &[&str] = &["channel", "ch", "led", "output", "pin"];

/// One measurement.
pub(super) struct Row {
    pub(super) line: usize,
    pub(super) light: Xyy,
    /// The cells that may say which emitter it is. A bare channel number has become `LED2`.
    pub(super) labels: Vec<String>,
}

struct Record {
    line: usize,
    cells: Vec<String>,
}

/// The rows below the header. `name` is the file's, for errors.
pub(super) fn read(text: &str, name: &str) -> Result<Vec<Row>, FileError> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let text: String = text.chars().filter_map(plain_char).collect();
    let table = DELIMITERS.into_iter().find_map(|delimiter| {
        let mut records = records(&text, delimiter).into_iter();
        let (columns, header) = records.find_map(|r| Some((Columns::named(&r.cells)?, r)))?;
        Some((delimiter, columns, header, records))
    });
    let missing = "no header names the columns: write a line such as color,x,y,Y or color,X,Y,Z";
    let (delimiter, columns, header, records) =
        table.ok_or_else(|| FileError::at(name, 1, missing))?;

    let has_values = |record: &Record| {
        let is_filled = |&at: &usize| record.cells.get(at).is_some_and(|cell| !cell.is_empty());
        let is_remark = record.cells.iter().filter(|cell| !cell.is_empty()).count() == 1
            && !record.cells.concat().starts_with(|c: char| c.is_ascii_digit());
        columns.values.iter().any(is_filled) && !is_remark && record.cells != header.cells
    };
    let is_figure = |cell: &String| cell.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let is_total =
        |record: &Record| record.cells.iter().any(|cell| cell.eq_ignore_ascii_case("total"));
    // Units or a rule may stand under the header.
    let records: Vec<_> = (records.filter(has_values))
        .skip_while(|record| !record.cells.iter().any(is_figure))
        .filter(|record| !is_total(record))
        .collect();
    // Spreadsheets separate cells with semicolons where the comma is the decimal mark.
    let mut values =
        records.iter().flat_map(|own| columns.values.iter().filter_map(|&at| own.cells.get(at)));
    let has_decimal_commas = delimiter == b';' || values.any(|cell| has_decimal_comma(cell));
    let rows = records.iter().map(|record| {
        row(record, &records, &header, columns, has_decimal_commas)
            .map_err(|why| FileError::at(name, record.line, why))
    });
    let rows = rows.collect::<Result<Vec<_>, _>>()?;

    let adds_up_to_one = |row: &Row| (row.light.luminance - row.light.y).abs() < 0.001;
    if rows.is_empty() {
        Err(FileError::at(name, header.line, "no measurements follow this header"))
    } else if columns.is_xyz && rows.iter().all(adds_up_to_one) {
        Err(FileError::at(name, header.line, "x, y and z hold no luminance: add a column Y"))
    } else {
        Ok(rows)
    }
}

fn records(text: &str, delimiter: u8) -> Vec<Record> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let records = builder.from_reader(text.as_bytes()).into_records().flatten();
    let located = records.filter_map(|record| {
        // A record's position is before any blank lines that lead up to it.
        let position = record.position()?;
        let rest = text.as_bytes().get(position.byte() as usize..)?;
        let line = position.line() as usize + rest.iter().take_while(|&&b| b == b'\n').count();
        let cells = record.iter().map(|cell| cell.trim().trim_matches(['"', '\'']).trim().into());
        let is_cell = |cell: &String| delimiter != b' ' || !cell.is_empty();
        Some(Record { line, cells: cells.filter(is_cell).collect() })
    });
    located.collect()
}

fn row(
    record: &Record,
    all: &[Record],
    header: &Record,
    columns: Columns,
    has_decimal_commas: bool,
) -> Result<Row, String> {
    if record.cells.iter().skip(header.cells.len()).any(|cell| !cell.is_empty()) {
        return Err("this row has more cells than the header: with decimal commas, separate \
                    the cells with semicolons"
            .into());
    }
    let cells = columns.values.map(|at| record.cells.get(at).map_or("", String::as_str));
    let [first, second, third] = [0, 1, 2].map(|index| {
        let heading = excerpt(&header.cells[columns.values[index]]);
        let column = || {
            all.iter()
                .take(MOST_ROWS_COMPARED)
                .filter_map(|own| own.cells.get(columns.values[index]))
        };
        // A unit may go only if every row has the same.
        let unit = unit_of(cells[index]);
        let digits =
            cells[index].strip_suffix(unit).filter(|_| column().all(|own| unit_of(own) == unit));
        let digits = without_grouping(digits.unwrap_or(cells[index]), &cells, column());
        if !has_decimal_commas {
            check_commas(&digits)?;
        }
        digits.replace(',', ".").parse().map_err(|_| match cells[index] {
            "" => format!("{heading} is missing"),
            cell => format!("{heading} is `{}`, which is not a number", excerpt(cell)),
        })
    });
    let light = columns.light([first?, second?, third?]);
    if let Some(fault) = fault_of(light) {
        return Err(fault);
    }

    let others = header.cells.iter().zip(&record.cells).enumerate();
    let labels = others.filter(|(at, _)| !columns.values.contains(at)).map(|(_, (head, cell))| {
        let is_channel = CHANNEL_NAMES.contains(&&*bare(head).to_lowercase());
        let number = cell.parse::<f64>().ok().filter(|_| is_channel);
        number.map_or_else(|| cell.clone(), |number| format!("LED{number}"))
    });
    Ok(Row { line: record.line, light, labels: labels.collect() })
}

/// `cd/m2` of `24.5 cd/m2`.
fn unit_of(cell: &str) -> &str {
    cell.find(|c: char| c.is_alphabetic() && !"eE".contains(c)).map_or("", |start| &cell[start..])
}

/// `cell` without the marks that group its digits. Its `row` and `column` may show that the mark in
/// `1,200` is one of those.
fn without_grouping<'a>(
    cell: &str,
    row: &[&str],
    mut column: impl Iterator<Item = &'a String>,
) -> String {
    let digits = cell.replace(|c: char| c.is_whitespace() || "'’".contains(c), "");
    let Some(at) = digits.rfind(['.', ',']) else { return digits };
    let (whole, fraction) = (&digits[..at], &digits[at + 1..]);
    let other_mark = if digits[at..].starts_with('.') { ',' } else { '.' };
    let is_grouping = fraction.len() == 3
        && whole.starts_with(|c| matches!(c, '1'..='9'))
        && !whole.contains(other_mark)
        && row.iter().any(|cell| cell.starts_with(&format!("0{other_mark}")))
        && !column.any(|cell| cell.starts_with(&format!("0{}", &digits[at..=at])));
    if is_grouping { digits.replace(['.', ','], "") } else { digits.replace(other_mark, "") }
}
