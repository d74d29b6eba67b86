//! CGATS, as in ArgyllCMS's `.ti3` and `.sp`: keywords, the names of the fields, and their rows.

use std::collections::HashMap;

use super::spectrum::{Power, add_spectrum};
use crate::board::Xyy;
use crate::colour::calibration::cells::{Record, Text, number};
use crate::colour::calibration::collector::{Collector, Scale};
use crate::colour::calibration::columns::Columns;
use crate::colour::calibration::subject;
use crate::files::FileError;

const XYZ_FIELDS: [&str; 3] = ["XYZ_X", "XYZ_Y", "XYZ_Z"];
const XYY_FIELDS: [&str; 3] = ["XYY_X", "XYY_Y", "XYY_CAPY"];
/// The kinds of file whose colours are targets or corrections.
const NOT_MEASURED: [&str; 4] = ["CTI1", "CTI2", "CCMX", "CMF"];
/// The values of `DEVICE_CLASS` and `MEAS_TYPE` for what gives no light of its own.
const NOT_A_LIGHT: [&str; 5] = ["OUTPUT", "INPUT", "REFLECTIVE", "TRANSMISSIVE", "SENSITIVITY"];

/// The first table of a file. Its text is in capitals.
struct Table {
    keywords: HashMap<String, Record>,
    header: Record,
    rows: Vec<Record>,
}

pub(super) fn recognises(text: &Text) -> bool {
    text.lines().any(|(_, line)| line.eq_ignore_ascii_case("BEGIN_DATA_FORMAT"))
}

pub(super) fn read(text: &Text, collector: &mut Collector) -> Result<(), FileError> {
    let table = Table::of(text, collector)?;
    table.check_kind(collector)?;
    let header = &table.header;
    let named = |names: [&str; 3], is_xyz| {
        let [a, b, c] = names.map(|name| header.cells.iter().position(|field| field == name));
        Some(Columns { values: [a?, b?, c?], is_xyz })
    };
    let columns = named(XYZ_FIELDS, true).or_else(|| named(XYY_FIELDS, false));
    let bands = table.bands();
    if columns.is_none() && bands.is_empty() {
        return Err(collector.error(header.line, "no field holds XYZ, xyY or a spectrum"));
    }

    let is_other = |&at: &usize| wavelength_of(header.cell(at)).is_none();
    let others: Vec<_> = (0..header.cells.len()).filter(is_other).collect();
    let (rows, (factor, unit)) = (Vec::from_iter(&table.rows), table.luminance_scale(collector)?);
    for (row, subject) in subject::of_rows(header, &rows, &others, collector) {
        let value = |at| {
            number(row.cell(at), header.cell(at), false)
                .map_err(|why| collector.error(row.line, why))
        };
        if let Some(columns) = columns {
            let [first, second, third] = columns.values.map(value);
            let light = columns.light([first?, second?, third?]);
            let light = Xyy { luminance: light.luminance * factor, ..light };
            collector.add(row.line, light, Scale { unit, ..Scale::default() }, subject)?;
        } else {
            let norm = table.figure("SPECTRAL_NORM").filter(|&norm| norm > 0.0).unwrap_or(1.0);
            let samples = bands.iter().map(|&(at, nm)| Ok((nm, value(at)? / norm)));
            let samples = samples.collect::<Result<Vec<_>, FileError>>()?;
            add_spectrum(row.line, samples, table.power(), subject, collector)?;
        }
    }
    Ok(())
}

impl Table {
    fn of(text: &Text, collector: &mut Collector) -> Result<Self, FileError> {
        let records = text.lines().map(|(line, text)| Record { line, cells: words(text) });
        let mut records = records.filter(|record| !record.cells.is_empty());
        let (mut keywords, mut header) = (HashMap::new(), Record { line: 1, cells: Vec::new() });
        while let Some(record) = records.next().filter(|own| own.cell(0) != "BEGIN_DATA") {
            if record.cell(0) == "BEGIN_DATA_FORMAT" {
                let names = records.by_ref().take_while(|own| own.cell(0) != "END_DATA_FORMAT");
                header = Record { cells: names.flat_map(|own| own.cells).collect(), ..record };
            } else {
                keywords.insert(record.cell(0).to_owned(), record);
            }
        }

        let (mut rows, fields) = (Vec::<Record>::new(), header.cells.len());
        loop {
            let why = "the file ends before END_DATA, so it may be cut off";
            let record = records.next().ok_or_else(|| collector.error(header.line, why))?;
            match rows.last_mut() {
                _ if record.cell(0) == "END_DATA" => break,
                // A long row may go on in the next line.
                Some(row) if row.cells.len() < fields => row.cells.extend(record.cells),
                _ => rows.push(record),
            }
        }
        if let Some(row) = rows.iter().find(|row| row.cells.len() != fields) {
            let why = format!("this row does not have a value for each of the {fields} fields");
            return Err(collector.error(row.line, why));
        }
        if let Some(record) = records.next() {
            collector.note(record.line, "what follows the first table is left out");
        }
        Ok(Self { keywords, header, rows })
    }

    fn value(&self, keyword: &str) -> Option<&str> {
        self.keywords.get(keyword).map(|record| record.cell(1))
    }

    fn figure(&self, keyword: &str) -> Option<f64> {
        self.value(keyword)?.parse().ok()
    }

    fn check_kind(&self, collector: &Collector) -> Result<(), FileError> {
        if let Some(record) = NOT_MEASURED.iter().find_map(|&kind| self.keywords.get(kind)) {
            let why = format!("a {} file holds no readings: bring a .ti3 or a .sp", record.cell(0));
            return Err(collector.error(record.line, why));
        }
        let kinds = ["DEVICE_CLASS", "MEAS_TYPE"].map(|keyword| self.keywords.get(keyword));
        if let Some(record) = kinds.iter().flatten().find(|own| NOT_A_LIGHT.contains(&own.cell(1)))
        {
            let (keyword, kind) = (record.cell(0), record.cell(1));
            let why = format!("{keyword} is {kind}, which is no light: measure in emission mode");
            return Err(collector.error(record.line, why));
        }
        Ok(())
    }

    /// What undoes a scaling of white to a Y of 100, and the unit that then holds.
    fn luminance_scale(
        &self,
        collector: &Collector,
    ) -> Result<(f64, Option<&'static str>), FileError> {
        let white = self.keywords.get("LUMINANCE_XYZ_CDM2");
        let is_scaled = self.value("NORMALIZED_TO_Y_100") != Some("NO");
        let Some(white) = white.filter(|_| is_scaled) else { return Ok((1.0, None)) };
        let luminance = white.cells[1..].join(" ");
        let luminance = luminance.split_whitespace().nth(1).unwrap_or("");
        let luminance = number(luminance, "the Y of white", false);
        Ok((luminance.map_err(|why| collector.error(white.line, why))? / 100.0, Some("cd/m²")))
    }

    /// ArgyllCMS measures light in mW per m² and nm, and for emission also per steradian.
    fn power(&self) -> Option<Power> {
        let unit = match self.value("MEAS_TYPE")? {
            "EMISSION" => "cd/m²",
            "AMBIENT" => "lx",
            _ => return None,
        };
        Some(Power { watts: 1e-3, unit, is_stated: false })
    }

    /// The column and the wavelength of each spectral field.
    fn bands(&self) -> Vec<(usize, f64)> {
        let fields = self.header.cells.iter().enumerate();
        let mut bands: Vec<_> =
            fields.filter_map(|(at, field)| Some((at, wavelength_of(field)?))).collect();
        // The names are rounded, as in SPEC_383 for 383.33 nm.
        if let [Some(start), Some(end)] =
            ["SPECTRAL_START_NM", "SPECTRAL_END_NM"].map(|keyword| self.figure(keyword))
        {
            let step = (end - start) / (bands.len() as f64 - 1.0);
            for (index, (_, nm)) in bands.iter_mut().enumerate() {
                let exact = start + step * index as f64;
                if (exact - *nm).abs() < 1.0 {
                    *nm = exact;
                }
            }
        }
        bands
    }
}

fn wavelength_of(field: &str) -> Option<f64> {
    let mut prefixes = ["SPEC_", "SPECTRAL_NM", "SPECTRAL_", "NM"].into_iter();
    prefixes.find_map(|prefix| field.strip_prefix(prefix)?.parse::<u16>().ok()).map(f64::from)
}

/// The words of a line, in capitals, up to a comment. What is in quotes is one word.
fn words(line: &str) -> Vec<String> {
    let mut words = Vec::new();
    for (index, part) in line.to_uppercase().split('"').enumerate() {
        if index % 2 == 1 {
            words.push(part.to_owned());
            continue;
        }
        let before_comment = part.split('#').next().unwrap_or("");
        words.extend(before_comment.split_whitespace().map(String::from));
        if part.contains('#') {
            break;
        }
    }
    words
}
