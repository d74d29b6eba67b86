//! The declarations at the top of a VCD.

use std::collections::HashSet;
use std::mem;

use vcd::TimescaleUnit;

use crate::capture::limits;
use crate::text::{excerpt, parse_number};

/// The most bytes in one declaration, and in the names of nested scopes.
const LONGEST: usize = 1024;

pub(super) struct Signal {
    pub code: String,
    pub name: String,
}

#[derive(Default)]
pub(super) struct Header {
    pub nanos_per_tick: Option<f64>,
    /// The signals of one bit. In the end, their names have their scopes only where those differ.
    pub signals: Vec<Signal>,
    scopes: Vec<String>,
    /// The keyword whose `$end` is awaited, in lower case.
    keyword: Option<String>,
    arguments: String,
}

impl Header {
    /// Takes a word, and tells whether it ends the header.
    pub fn take(&mut self, word: &str) -> Result<bool, String> {
        let is_end = word.eq_ignore_ascii_case("$end");
        match self.keyword.as_deref() {
            None if word.eq_ignore_ascii_case("$enddefinitions") => {
                self.drop_shared_scope();
                return Ok(true);
            }
            None if word.starts_with('$') && !is_end => self.keyword = Some(word.to_lowercase()),
            None => return Err(format!("`{}` stands where a VCD keyword should", excerpt(word))),
            Some(_) if is_end => self.declare()?,
            Some(keyword @ ("$var" | "$scope" | "$timescale")) => {
                self.arguments.extend([word, " "]);
                if self.arguments.len() > LONGEST {
                    return Err(format!("`{keyword}` has no `$end` within {LONGEST} bytes"));
                }
            }
            Some(_) => {}
        }
        Ok(false)
    }

    fn declare(&mut self) -> Result<(), String> {
        let arguments = mem::take(&mut self.arguments);
        let words: Vec<_> = arguments.split_ascii_whitespace().collect();
        match (self.keyword.take().as_deref(), &words[..]) {
            (Some("$timescale"), _) => self.nanos_per_tick = Some(timescale(&words.concat())?),
            (Some("$scope"), _) => {
                self.scopes.push(format!("{}.", words.get(1..).unwrap_or_default().join(" ")));
                if self.scopes.iter().map(String::len).sum::<usize>() > LONGEST {
                    return Err("the scopes are nested too deeply".into());
                }
            }
            (Some("$upscope"), _) => _ = self.scopes.pop(),
            (Some("$var"), [kind, "1", code, name @ ..]) if *kind != "real" => {
                let name = self.scopes.concat() + &name.join(" ");
                self.signals.push(Signal { code: code.to_string(), name });
                limits::SIGNALS.check(self.signals.len() as u64)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn drop_shared_scope(&mut self) {
        fn scope(signal: &Signal) -> Option<&str> {
            signal.name.split_once('.').map(|(scope, _)| scope)
        }
        let scopes: HashSet<_> = self.signals.iter().map(scope).collect();
        if let [Some(shared)] = Vec::from_iter(scopes)[..] {
            let length = shared.len() + 1;
            self.signals.iter_mut().for_each(|it| it.name.replace_range(..length, ""));
        }
    }
}

/// The nanoseconds in a step such as `10ns`.
fn timescale(text: &str) -> Result<f64, String> {
    let (count, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let unit = unit.to_lowercase().replace(['µ', 'μ'], "u").parse::<TimescaleUnit>().ok();
    (parse_number(count, "").zip(unit))
        .map(|(count, unit)| count * 1e9 / unit.divisor() as f64)
        .filter(|nanos| nanos.is_normal())
        .ok_or_else(|| format!("`{}` is not a time scale such as `10 ns`", excerpt(text)))
}
