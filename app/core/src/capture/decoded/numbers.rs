//! Bytes, in whichever radix the tool was showing.

use crate::capture::Radix;
use crate::text::{excerpt, parse_integer};

/// What a piece of text means in each radix. `7` is a number or a character.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::capture) struct Number {
    hex: Option<u8>,
    decimal: Option<u8>,
    ascii: Option<u8>,
}

impl Number {
    fn of(text: &str) -> Self {
        // Logic's "ASCII and hex", as in `b (0x62)`.
        if let Some((_, digits)) = text.strip_suffix(')').and_then(|it| it.rsplit_once('(')) {
            let value = prefixed(digits);
            return Self { hex: value, decimal: value, ascii: value };
        }
        let digits =
            |radix| u8::from_str_radix(text, radix).ok().filter(|_| !text.starts_with('+'));
        let is_padded = text.len() > 1 && text.starts_with('0');
        let value = prefixed(text);
        Self {
            hex: value.or(digits(16).filter(|_| text.len() == 2)),
            decimal: value.or(digits(10).filter(|_| !is_padded)),
            ascii: ascii(text),
        }
    }

    fn get(self, radix: Radix) -> Option<u8> {
        match radix {
            Radix::Hex => self.hex,
            Radix::Decimal => self.decimal,
            Radix::Ascii => self.ascii,
        }
    }

    fn states_its_radix(self) -> bool {
        self.hex.is_some() && self.hex == self.decimal
    }
}

/// Narrows down the radix of a file as its numbers come.
pub(super) struct Numbers {
    /// The radixes that fit every number so far, the likeliest first. There is at least one.
    fitting: Vec<Radix>,
    has_choice: bool,
    has_bare_numbers: bool,
    /// The latest number that ruled a radix out.
    proof: String,
}

impl Numbers {
    pub fn new(possible: &[Radix], given: Option<Radix>) -> Self {
        let fitting = given.map_or_else(|| possible.to_vec(), |radix| vec![radix]);
        let has_choice = fitting.len() > 1;
        Self { fitting, has_choice, has_bare_numbers: false, proof: String::new() }
    }

    pub fn read(&mut self, text: &str) -> Result<Number, String> {
        if text.is_empty() {
            return Err("the row lacks its address or data".into());
        }
        let number = Number::of(text);
        let fits = |radix: &Radix| number.get(*radix).is_some();
        if !self.fitting.iter().any(fits) {
            let (text, radix) = (excerpt(text), name(self.fitting[0]));
            return Err(format!(
                "`{text}` is not a byte in {radix}: export in hexadecimal, or give --radix"
            ));
        }
        if !self.fitting.iter().all(fits) {
            self.fitting.retain(fits);
            self.proof = excerpt(text);
        }
        self.has_bare_numbers |= !number.states_its_radix();
        Ok(number)
    }

    /// The value of a number that was read here, in the likeliest radix so far.
    pub fn value(&self, number: Number) -> u8 {
        number.get(self.fitting[0]).unwrap_or_default()
    }

    pub fn note(&self) -> Option<String> {
        let why = match self.fitting.get(1) {
            Some(&other) => format!("the likelier, though they also fit {}", name(other)),
            None => format!("since `{}` fits nothing else", self.proof),
        };
        let radix = name(self.fitting[0]);
        (self.has_choice && self.has_bare_numbers)
            .then(|| format!("The bytes are read as {radix}, {why}. --radix overrules that."))
    }
}

fn name(radix: Radix) -> &'static str {
    match radix {
        Radix::Hex => "hexadecimal",
        Radix::Decimal => "decimal",
        Radix::Ascii => "ASCII",
    }
}

/// `0x62` or `0b 0110 0010`.
fn prefixed(text: &str) -> Option<u8> {
    let text = text.trim_matches('\'');
    let is_prefixed = matches!(text.as_bytes(), [b'0', b'x' | b'X' | b'b' | b'B', _, ..]);
    is_prefixed.then(|| parse_integer(&text.replace(' ', "")))??.try_into().ok()
}

/// `b`. A byte that does not print is `'13'` in Logic 1, and `\x0D` in Logic 2.
fn ascii(text: &str) -> Option<u8> {
    match text.as_bytes() {
        [byte] => Some(*byte),
        b"' '" => Some(b' '),
        b"\"\"" => Some(b'"'),
        br"\0" => Some(0),
        br"\t" | br"\T" => Some(b'\t'),
        br"\n" | br"\N" => Some(b'\n'),
        br"\r" | br"\R" => Some(b'\r'),
        [b'\\', b'x' | b'X', high, _] if high.is_ascii_hexdigit() => {
            u8::from_str_radix(&text[2..], 16).ok()
        }
        _ if text.eq_ignore_ascii_case("comma") => Some(b','),
        _ => text.strip_prefix('\'')?.strip_suffix('\'')?.parse().ok(),
    }
}
