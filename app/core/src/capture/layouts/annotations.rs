//! The annotations of sigrok-cli (`i2c-1: Start`) and PulseView (`4-4 I²C: Address/Data: Start`).

use super::sigrok_words::Words;
use super::{Opening, Reader, is_comment};
use crate::capture::text::LineReader;
use crate::capture::{Capture, Radix, TimeUnit};
use crate::files::Line;
use crate::text::excerpt;

/// The name of the decoder, also as it looks after a wrong code page.
const DECODERS: [&str; 4] = ["i2c", "i²c", "iâ²c", "i?c"];
const ROWS: [&str; 3] = ["address/data", "bits", "warnings"];
const NO_RATE: &str =
    "The sample rate, as in --time-unit 24MHz, turns its sample numbers into times.";

struct Annotations {
    /// A file may have those of several decoders. This one came first.
    decoder: String,
    has_samples: bool,
    sample_time: Option<TimeUnit>,
    words: Words,
}

struct Annotation<'a> {
    first_sample: Option<u64>,
    decoder: &'a str,
    is_warning: bool,
    text: &'a str,
}

fn annotation(line: &str) -> Option<Annotation<'_>> {
    let line = line.trim();
    let ranged = line.split_once([' ', '\t']).and_then(|(range, rest)| {
        let (first, last) = range.split_once('-')?;
        Some((last.parse::<u64>().and(first.parse()).ok()?, rest))
    });
    let (decoder, text) = ranged.map_or(line, |(_, rest)| rest).split_once(": ")?;
    let is_row = |name: &str| ROWS.iter().any(|row| name.trim().eq_ignore_ascii_case(row));
    let (row, text) = text.split_once(':').filter(|(row, _)| is_row(row)).unwrap_or(("", text));
    Some(Annotation {
        first_sample: ranged.map(|(first, _)| first),
        decoder: decoder.trim(),
        is_warning: row.eq_ignore_ascii_case("warnings"),
        text: text.trim().trim_matches('"'),
    })
}

pub(super) fn open(Opening { text, options, .. }: &Opening) -> Option<Reader> {
    let Annotation { first_sample, decoder, text, .. } = annotation(text)?;
    let lower = decoder.to_lowercase();
    let number = DECODERS.iter().find_map(|name| lower.strip_prefix(name))?;
    let is_decoder = !number.contains(char::is_alphabetic);
    let words = || Words::new(&[Radix::Hex], options);
    (is_decoder && words().take(0, text).is_ok()).then(|| {
        Reader::Lines(Box::new(Annotations {
            decoder: decoder.to_owned(),
            has_samples: first_sample.is_some(),
            sample_time: options.time_unit,
            words: words(),
        }))
    })
}

impl LineReader for Annotations {
    fn take(&mut self, line: Line) -> Result<(), String> {
        if is_comment(line.text) {
            return Ok(());
        }
        let annotation = annotation(line.text)
            .filter(|own| own.first_sample.is_some() == self.has_samples)
            .ok_or_else(|| {
                format!("`{}` is not an annotation like the first", excerpt(line.text))
            })?;
        if annotation.is_warning || !annotation.decoder.eq_ignore_ascii_case(&self.decoder) {
            let why = "this is a warning, or of another decoder than the first";
            self.words.decoded.left_out.add(line.number, why);
            return Ok(());
        }
        self.words.take(annotation.first_sample.unwrap_or(0), annotation.text)
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        let nanos = self.sample_time.filter(|_| self.has_samples).map(|unit| unit.nanos);
        let lacks_rate = self.has_samples && nanos.is_none();
        self.words.finish(nanos, lacks_rate.then(|| NO_RATE.into()))
    }
}
