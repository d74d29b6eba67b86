//! A wavelength on each line, and the power of one light or of several.

use std::iter;

use crate::board::Xyy;
use crate::colour::calibration::cells::{Record, Text, is_figure, number, without_grouping};
use crate::colour::calibration::collector::{Collector, Scale};
use crate::colour::calibration::columns::light_of_xyz;
use crate::colour::calibration::subject::{Subject, colour_named};
use crate::files::FileError;
use crate::light::spectrum::xyz_of_spectrum;
use crate::text::has_decimal_comma;

const LEAST_SAMPLES: usize = 10;
/// An LED's peak is about 20 nm wide.
const WIDEST_STEP_NM: f64 = 10.5;
/// A spectrum may cover less than this only if it is dark where it ends.
const VISIBLE_NM: [f64; 2] = [410.0, 690.0];
const DARK_SHARE_OF_PEAK: f64 = 0.02;

/// The unit of a spectrum's values.
#[derive(Clone, Copy)]
pub(super) struct Power {
    /// The watts per nm, and per m² if it is of an area, that a value of 1 stands for.
    pub(super) watts: f64,
    /// The unit of the Y that follows.
    pub(super) unit: &'static str,
    /// Whether the file names it. Otherwise it is the custom of the file's format.
    pub(super) is_stated: bool,
}

pub(super) struct Spectra<'a> {
    delimiter: u8,
    /// The column of the wavelengths.
    axis: usize,
    /// A title and the meter's settings. The last may be a header.
    above: &'a [Record],
    below: &'a [Record],
}

pub(super) fn find(text: &Text) -> Option<Spectra<'_>> {
    text.splits().find_map(|(delimiter, records)| {
        let is_axis = |cell: &String| cell.to_lowercase().starts_with("wavelength");
        let named = records.iter().find_map(|record| record.cells.iter().position(is_axis));
        let named = named.filter(|_| delimiter != b' ');
        [named, Some(0)].into_iter().flatten().find_map(|axis| along(axis, delimiter, records))
    })
}

/// The spectra whose wavelengths are in the column `axis`, if there are any.
fn along(axis: usize, delimiter: u8, records: &[Record]) -> Option<Spectra<'_>> {
    let is_sample = |record: &Record| {
        // A shell's history has numbered lines too.
        wavelength_of(record.cell(axis)).is_some()
            && !record.cells.iter().any(|cell| cell.contains("0x"))
            && record.figures() > usize::from(is_figure(record.cell(axis)))
    };
    let start = records.windows(2).position(|pair| pair.iter().all(is_sample))?;
    let (above, below) = records.split_at(start);
    let nms = below.iter().filter_map(|record| wavelength_of(record.cell(axis)));
    let visible = nms.filter(|nm| (380.0..=780.0).contains(nm)).count();
    // A capture's times or samples pass through the same numbers, under a heading or from below.
    let is_timed =
        |own: &Record| own.cell(0).to_lowercase().starts_with("time") && own.figures() == 0;
    let is_lower = |own: &Record| is_figure(own.cell(axis)) && own.figures() > 1;
    let mut last_two = above.iter().rev().take(2);
    let is_capture = last_two.clone().any(is_timed) || start > 1 && last_two.all(is_lower);
    (visible >= LEAST_SAMPLES && !is_capture).then_some(Spectra { delimiter, axis, above, below })
}

/// Reads `380`, `380nm` or `Spectral Data 380[nm]`.
fn wavelength_of(cell: &str) -> Option<f64> {
    let cell = cell.to_lowercase();
    let digits = cell.trim_start_matches("spectral data").trim_matches(['n', 'm', '[', ']', ' ']);
    digits.replace(',', ".").parse().ok().filter(|nm| (100.0..=3000.0).contains(nm))
}

pub(super) fn read(text: &Text, collector: &mut Collector) -> Result<(), FileError> {
    let Some(Spectra { delimiter, axis, above, below }) = find(text) else { return Ok(()) };
    for record in above.iter().filter(|record| wavelength_of(record.cell(axis)).is_some()) {
        collector.leave_out(record.line, "the spectrum starts later");
    }
    let mut rows = Vec::new();
    for record in below {
        match wavelength_of(record.cell(axis)) {
            Some(nm) => rows.push((nm, record)),
            None => collector.leave_out(record.line, "no wavelength is there"),
        }
    }
    let first = &below[0];
    let is_header = |own: &&Record| {
        own.cell(axis).to_lowercase().contains("wav") || own.width() == first.width()
    };
    let header = above.last().filter(is_header);
    let most = header.map_or(first.width(), |header| header.width().max(2).min(first.width()));
    if let Some((_, row)) = rows.iter().find(|(_, row)| row.width() > most) {
        let why = "this row has too many cells: with decimal commas, separate the cells with \
                   semicolons";
        return Err(collector.error(row.line, why));
    }
    let mut cells = rows.iter().flat_map(|(_, row)| &row.cells);
    let has_decimal_commas = delimiter == b';' || cells.any(|cell| has_decimal_comma(cell));

    // Figures on both sides of the wavelength are a row's number and then its powers.
    let mut columns: Vec<_> =
        (0..most).filter(|&at| at != axis && is_figure(first.cell(at))).collect();
    if columns.last().is_some_and(|&last| last > axis) {
        columns.retain(|&column| column > axis);
    }
    for &column in &columns {
        let heading = match header {
            // Spaces part the words of a heading too.
            Some(header) if delimiter == b' ' && columns.len() == 1 => header.cells.join(" "),
            _ => header.map_or("", |header| header.cell(column)).into(),
        };
        let sample = |&(nm, row): &(f64, &Record)| {
            let digits = without_grouping(row.cell(column), &[], iter::empty());
            let power = number(&digits, "the power", has_decimal_commas);
            Ok((nm, power.map_err(|why| collector.error(row.line, why))?))
        };
        let samples = rows.iter().map(sample).collect::<Result<_, FileError>>()?;
        let name = heading.split(['(', '[']).next().unwrap_or("").trim();
        let is_named = columns.len() > 1 && colour_named(name).is_some();
        let subject = if is_named { Subject::Labels(vec![name.into()]) } else { Subject::Unnamed };
        add_spectrum(first.line, samples, power_named(&heading), subject, collector)?;
    }
    Ok(())
}

/// Reads `[mW/m2/nm]`, `Irradiance (µW/cm²/nm)` or `W/(sr·m²·nm)`.
fn power_named(heading: &str) -> Option<Power> {
    let words: Vec<_> = heading.split(|c: char| !c.is_alphabetic()).collect();
    let has = |word| words.contains(&word);
    let prefixes = [("W", 1.0), ("mW", 1e-3), ("uW", 1e-6), ("µW", 1e-6), ("μW", 1e-6)];
    let (_, watts) = prefixes.into_iter().find(|&(word, _)| has(word) && has("nm"))?;
    let unit = match (has("m") || has("cm"), has("sr")) {
        (true, true) => "cd/m²",
        (true, false) => "lx",
        (false, true) => "cd",
        (false, false) => "lm",
    };
    Some(Power { watts: if has("cm") { watts * 1e4 } else { watts }, unit, is_stated: true })
}

/// Takes the light whose power at each wavelength in nm is in `samples`.
pub(super) fn add_spectrum(
    line: usize,
    mut samples: Vec<(f64, f64)>,
    power: Option<Power>,
    subject: Subject,
    collector: &mut Collector,
) -> Result<(), FileError> {
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let peak = samples.iter().map(|sample| sample.1).fold(0.0, f64::max);
    if let Some(fault) = fault_in(&samples, peak) {
        return Err(collector.error(line, fault));
    }
    let light = light_of_xyz(xyz_of_spectrum(&samples));
    let light = Xyy { luminance: light.luminance * power.map_or(1.0, |own| own.watts), ..light };
    // The true peak may lie between two samples.
    let looks_scaled = [1.0, 100.0].iter().any(|top| (0.9..=1.001).contains(&(peak / top)));
    let is_relative = power.is_none_or(|power| looks_scaled && !power.is_stated);
    let scale = Scale { unit: power.map(|power| power.unit), peak: Some(peak), is_relative };
    collector.add(line, light, scale, subject)
}

/// Why the sorted `samples` do not tell a colour, if they do not.
fn fault_in(samples: &[(f64, f64)], peak: f64) -> Option<String> {
    if samples.len() < LEAST_SAMPLES || peak <= 0.0 {
        return Some("this spectrum is too short, or holds no light".into());
    }
    for (&(below, _), &(above, _)) in samples.iter().zip(&samples[1..]) {
        if above == below {
            return Some(format!("this spectrum has {above} nm twice: keep one in each file"));
        } else if above - below > WIDEST_STEP_NM && above > 380.0 && below < 780.0 {
            return Some(format!(
                "this spectrum has nothing between {below} nm and {above} nm: an LED needs steps \
                 of 10 nm or less"
            ));
        }
    }
    let (first, last) = (samples[0], samples[samples.len() - 1]);
    let ends = [(first, first.0 > VISIBLE_NM[0]), (last, last.0 < VISIBLE_NM[1])];
    let is_cut = |&((_, value), is_visible): &((f64, f64), bool)| {
        is_visible && value > DARK_SHARE_OF_PEAK * peak
    };
    let ((nm, _), _) = ends.into_iter().find(is_cut)?;
    Some(format!("this spectrum ends at {nm} nm, where there is still light: it may be cut off"))
}
