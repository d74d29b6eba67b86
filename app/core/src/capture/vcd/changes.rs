//! The times and values after a VCD's header.

use super::header::Header;
use crate::capture::signals::Analyser;
use crate::capture::{Capture, ReadOptions, limits};
use crate::text::excerpt;

enum Awaited {
    Anything,
    /// The code after a vector or a number, with the last digit of a vector.
    Code(Option<char>),
    EndOfComment,
}

pub(super) struct Changes {
    analyser: Analyser,
    /// The code of each watched signal.
    codes: Vec<String>,
    awaited: Awaited,
    tick: u64,
    words_at_tick: u64,
    levels: u64,
    has_values: bool,
}

impl Changes {
    pub fn new(header: &Header, options: &ReadOptions) -> Result<Self, String> {
        let signals = &header.signals;
        let names = signals.iter().map(|signal| signal.name.clone()).collect();
        let nanos_per_tick = options.time_unit.map(|unit| unit.nanos).or(header.nanos_per_tick);
        let analyser = Analyser::new(names, &options.wires, nanos_per_tick)?;
        let codes = analyser.watched().iter().map(|&place| signals[place].code.clone()).collect();
        let awaited = Awaited::Anything;
        Ok(Self {
            analyser,
            codes,
            awaited,
            tick: 0,
            words_at_tick: 0,
            levels: u64::MAX,
            has_values: false,
        })
    }

    pub fn take(&mut self, word: &str) -> Result<(), String> {
        self.words_at_tick += 1;
        limits::STANDSTILL.check(self.words_at_tick)?;
        match self.awaited {
            Awaited::Anything => return self.begin(word),
            Awaited::EndOfComment if !word.eq_ignore_ascii_case("$end") => return Ok(()),
            Awaited::Code(Some(value)) => self.set(word, value),
            Awaited::Code(None) | Awaited::EndOfComment => {}
        }
        self.awaited = Awaited::Anything;
        Ok(())
    }

    fn begin(&mut self, word: &str) -> Result<(), String> {
        let mut chars = word.chars();
        match (chars.next().map(|first| first.to_ascii_lowercase()), chars.as_str()) {
            (Some('#'), digits) => self.advance(digits)?,
            (Some('$'), it) if it.eq_ignore_ascii_case("comment") => {
                self.awaited = Awaited::EndOfComment;
            }
            (Some('$'), it) if it.eq_ignore_ascii_case("end") => {}
            (Some('$'), it) if it.to_ascii_lowercase().starts_with("dump") => {}
            (Some('b'), digits) => self.awaited = Awaited::Code(digits.chars().next_back()),
            (Some('r' | 's'), _) => self.awaited = Awaited::Code(None),
            (Some(value @ ('0' | '1' | 'x' | 'z' | 'h' | 'l' | 'u' | 'w' | '-')), code)
                if !code.is_empty() =>
            {
                self.set(code, value);
            }
            _ => return Err(format!("`{}` is neither a time nor a value change", excerpt(word))),
        }
        Ok(())
    }

    fn set(&mut self, code: &str, value: char) {
        self.has_values = true;
        for (bit, _) in self.codes.iter().enumerate().filter(|(_, it)| *it == code) {
            match value.to_ascii_lowercase() {
                '0' | 'l' => self.levels &= !(1 << bit),
                // A wire that nothing drives is pulled up.
                '1' | 'h' | 'z' => self.levels |= 1 << bit,
                _ => {}
            }
        }
    }

    /// Changes at one time have no order, so they count only once time moves on.
    fn advance(&mut self, digits: &str) -> Result<(), String> {
        let next = digits.parse().map_err(|_| format!("`#{}` is not a time", excerpt(digits)))?;
        if next < self.tick {
            return Err(format!("time goes back from {} to {next}", self.tick));
        }
        if next > self.tick {
            if self.has_values {
                self.analyser.take(self.tick, self.levels)?;
            }
            (self.tick, self.words_at_tick) = (next, 0);
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Capture, String> {
        self.analyser.take(self.tick, self.levels)?;
        self.analyser.finish()
    }
}
