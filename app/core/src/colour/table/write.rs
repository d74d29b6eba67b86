//! A table as text.

use super::TableFormat;
use super::layout::{Kind, Place, Row, Table};
use crate::colour::Mixer;
use crate::files::csv_text;
use crate::text::bytes_in_prose;
use crate::text::source_code::{Identifiers, Language};

pub(super) fn text(table: &Table<'_>, format: TableFormat) -> Result<String, String> {
    let name = Identifiers::default().variable(&table.fixture.name, table.kind.word());
    let (rows, columns) = (table.rows.len(), table.columns.len());
    match format {
        TableFormat::C => Ok(format!(
            "{}\n\n#include <stdint.h>\n\nstatic const uint8_t {name}[{rows}][{columns}] = {{\n{}}};\n",
            Language::C.block_comment(&header(table)),
            array_rows(table, Language::C, ['{', '}'])
        )),
        TableFormat::Rust => Ok(format!(
            "{}\n\npub static {}: [[u8; {columns}]; {rows}] = [\n{}];\n",
            Language::Rust.block_comment(&header(table)),
            name.to_ascii_uppercase(),
            array_rows(table, Language::Rust, ['[', ']'])
        )),
        TableFormat::Csv => csv(table).map_err(|error| error.to_string()),
    }
}

fn array_rows(table: &Table<'_>, language: Language, [open, close]: [char; 2]) -> String {
    let line = |(index, row): (usize, &Row)| {
        let comment = language.comment(&format!(
            "{index}: {}: du'v' {:.4}, {:.3} % for {:.3} %{}",
            row.name,
            row.achieved.delta_uv,
            row.level * 100.0,
            row.wished_level * 100.0,
            if row.achieved.in_gamut { "" } else { ", out of gamut" }
        ));
        format!("    {open}{}{close}, {comment}\n", bytes_in_prose(&row.values).replace(' ', ", "))
    };
    table.rows.iter().enumerate().map(line).collect()
}

fn csv(table: &Table<'_>) -> csv::Result<String> {
    // Without commas, quotes and semicolons, a comment stays one cell that begins with `#`.
    let plain = |line: &String| line.replace(", ", " ").replace([',', ';'], " ").replace('"', "");
    let comments: Vec<_> = header(table).iter().map(plain).collect();
    let mut bytes = (Language::Shell.block_comment(&comments) + "\n").into_bytes();

    let mut writer = csv::Writer::from_writer(&mut bytes);
    let registers = table.columns.iter().map(|&place| csv_text(&path(place)));
    let figures = ["delta_uv", "brightness", "wished_brightness", "in_gamut"].map(String::from);
    let headings = ["row", "name"].map(String::from).into_iter().chain(registers).chain(figures);
    writer.write_record(headings)?;
    for (index, row) in table.rows.iter().enumerate() {
        let figures = [row.achieved.delta_uv, row.level, row.wished_level];
        let cells = [index.to_string(), csv_text(&row.name)]
            .into_iter()
            .chain(row.values.iter().map(u8::to_string))
            .chain(figures.map(|figure| format!("{figure:.6}")))
            .chain([row.achieved.in_gamut.to_string()]);
        writer.write_record(cells)?;
    }
    writer.flush()?;
    drop(writer);
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn header(table: &Table<'_>) -> Vec<String> {
    let source = if Mixer::new(table.fixture).is_measured() { "measured" } else { "nominal" };
    let subject = match table.kind {
        Kind::Palette => "A palette table".to_owned(),
        Kind::Dimming(tone) => format!("A dimming table of {tone}"),
    };
    let mut lines = vec![
        format!("{subject} for the fixture {}. Made by ledbench.", table.fixture.name),
        format!("Each row's colour error and brightness are predicted from {source} LEDs."),
        String::new(),
        "The columns in order:".into(),
    ];
    lines.extend(table.columns.iter().map(|&place| format!("  {}", describe(place))));
    if !table.setup.is_empty() {
        lines.extend([String::new(), "The rows assume this set-up:".into()]);
    }
    let assumed =
        |&(place, value): &(Place<'_>, u8)| format!("  {} = 0x{value:02X}", describe(place));
    lines.extend(table.setup.iter().map(assumed));
    lines.extend([String::new(), "Other channels are taken to stay as they were.".into()]);
    lines.extend(table.notes.iter().map(|note| format!("Note: {note}")));
    lines
}

fn path((chip, register): Place<'_>) -> String {
    format!("{}.{}", chip.name, register.name)
}

fn describe(place @ (chip, register): Place<'_>) -> String {
    format!("register 0x{:02X} at {} ({})", register.address.get(), chip.address(), path(place))
}
