//! Numbers with units, to and from text.

use std::time::Duration;

use ledbench_backends::internal::shell::words::address_from;
pub use ledbench_backends::internal::shell::words::parse_integer;
use ledbench_chips::Address;

use crate::text::excerpt;

/// The longest time that can be written.
const LONGEST: Duration = Duration::from_secs(30 * 24 * 3600);

/// Text that is not the kind of number that was wanted. It says what would be.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, derive_more::Into)]
#[error("{0}")]
pub struct NumberError(String);

/// Reads a number that is not negative, with a decimal point or comma, and with or without `unit`.
///
/// A comma that may separate thousands is refused, and [`check_commas`] has the words for that.
pub fn parse_number(text: &str, unit: &str) -> Option<f64> {
    let lower = text.trim().to_lowercase();
    let digits = lower.strip_suffix(&unit.to_lowercase()).unwrap_or(&lower);
    parse_decimal(digits).filter(|number| number.is_finite() && *number >= 0.0)
}

/// Reads a number with a decimal point, or a decimal comma that cannot be one of thousands.
pub(crate) fn parse_decimal(text: &str) -> Option<f64> {
    check_commas(text).ok()?;
    text.trim().replace(',', ".").parse().ok()
}

/// Refuses text with a number such as `1,000`, which is a thousand to some and one to others.
pub fn check_commas(text: &str) -> Result<(), NumberError> {
    match digits_around_commas(text).find(|&(before, after)| may_be_thousands(before, after)) {
        None => Ok(()),
        Some((before, after)) => Err(NumberError(format!(
            "the comma in `{before},{after}` may separate thousands: write {before}{after} or \
             {before}.{after}"
        ))),
    }
}

/// Whether `text` has a comma that can only be a decimal one, as in `0,691` or `24,5`.
pub(crate) fn has_decimal_comma(text: &str) -> bool {
    digits_around_commas(text).any(|(before, after)| !may_be_thousands(before, after))
}

/// The digits on each side of every comma that has some, and follows no decimal point.
fn digits_around_commas(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_digit = |c: char| c.is_ascii_digit();
    text.split(',').zip(text.split(',').skip(1)).filter_map(move |(left, right)| {
        let lead = left.trim_end_matches(is_digit);
        let before = &left[lead.len()..];
        let after = &right[..right.len() - right.trim_start_matches(is_digit).len()];
        (!before.is_empty() && !after.is_empty() && !lead.ends_with('.')).then_some((before, after))
    })
}

fn may_be_thousands(before: &str, after: &str) -> bool {
    before.len() <= 3 && !before.starts_with('0') && after.len() == 3
}

/// Reads a 7-bit address such as `0x62`.
pub fn parse_address(text: &str) -> Result<Address, NumberError> {
    address_from(parse_integer(text), text).map_err(NumberError)
}

/// Reads a time such as `500us`, `20 ms` or `1.5s`, of at most 30 days.
pub fn parse_duration(text: &str) -> Result<Duration, NumberError> {
    check_commas(text)?;
    let lower = text.trim().to_lowercase();
    let digits = lower.trim_end_matches(char::is_alphabetic);
    let unit_nanos = match &lower[digits.len()..] {
        "ns" => Some(1.0),
        "us" | "µs" | "μs" => Some(1e3),
        "ms" => Some(1e6),
        "s" => Some(1e9),
        "min" => Some(60e9),
        "h" => Some(3600e9),
        _ => None,
    };
    let count = parse_decimal(digits).filter(|count| *count >= 0.0);
    let refuse = |why| NumberError(format!("`{}` is {why}", excerpt(text)));
    match count
        .zip(unit_nanos)
        .map(|(count, unit)| Duration::from_nanos((count * unit).round() as u64))
    {
        Some(duration) if duration <= LONGEST => Ok(duration),
        Some(_) => Err(refuse("too long: the limit is 30 days")),
        None => Err(refuse("not a time: write a number and its unit, such as 500us, 20ms or 1.5s")),
    }
}

/// Four significant figures, without trailing zeros.
fn figures(value: f64) -> String {
    let decimals = [1000.0, 100.0, 10.0].iter().filter(|&&limit| value.abs() < limit).count();
    let text = format!("{value:.decimals$}");
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}

fn scaled(value: f64, units: &[(f64, &str)]) -> String {
    let fits = |(size, _): &&(f64, &str)| value.abs() >= size * 0.999_95;
    let (size, unit) = units.iter().find(fits).or(units.last()).copied().unwrap_or((1.0, ""));
    format!("{} {unit}", figures(value / size))
}

/// A time such as `10.24 µs`.
pub fn seconds(value_s: f64) -> String {
    scaled(value_s, &[(1.0, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")])
}

/// A frequency such as `97.66 kHz`.
pub fn hertz(value_hz: f64) -> String {
    scaled(value_hz, &[(1e6, "MHz"), (1e3, "kHz"), (1.0, "Hz")])
}

/// A share such as `99.6 %`. Only nothing is `0.0 %`.
pub fn percent(share: f64) -> String {
    let decimals = if share > 0.0 && share < 0.0005 { 3 } else { 1 };
    format!("{:.decimals$} %", share * 100.0)
}

/// A count and its noun, such as `1 chip` or `5 chips`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_come_in_three_bases() {
        assert_eq!(["128", "0x80", "0X80", "0b1000_0000"].map(parse_integer), [Some(128); 4]);
        assert_eq!(["", "0x", "_", "-1", "1.0", "4294967296", "é"].map(parse_integer), [None; 7]);
    }

    #[test]
    fn a_comma_is_a_decimal_one_only_where_it_cannot_separate_thousands() {
        let clear = ["0,5", "1,5 mA", "0,125", "1,25", "1,0000", "1234,567", "1.000"];
        let numbers = [0.5, 1.5, 0.125, 1.25, 1.0, 1234.567, 1.0];
        assert_eq!(clear.map(|text| parse_number(text, "mA")), numbers.map(Some));
        for text in ["1,000", "12,500 mA", "+999,999", "1,000,000", "1,000.5", "1,000e0"] {
            assert_eq!(parse_number(text, "mA"), None, "{text}");
            assert!(check_commas(text).unwrap_err().0.contains("thousands"), "{text}");
        }
        assert!(parse_duration("1,500ms").unwrap_err().0.ends_with("write 1500 or 1.500"));
    }

    #[test]
    fn times_need_a_unit() {
        for text in ["1500us", "1500 µs", "1.5MS", "1,5ms", "0.0015s", "1.5e6ns"] {
            assert_eq!(parse_duration(text), Ok(Duration::from_micros(1500)), "{text}");
        }
        for text in ["20", "ms", "1,500ms", "-1s", "infs", "1e30s", "721h"] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn figures_carry_their_units() {
        assert_eq!([10.24e-6, 5.242_88e-3, 1.0].map(seconds), ["10.24 µs", "5.243 ms", "1 s"]);
        assert_eq!([97_656.25, 190.73, 0.0931].map(hertz), ["97.66 kHz", "190.7 Hz", "0.093 Hz"]);
        assert_eq!([0.0, 1.0 / 65536.0, 0.996].map(percent), ["0.0 %", "0.002 %", "99.6 %"]);
    }
}
