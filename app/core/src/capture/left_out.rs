//! Counts lines of one kind that give no traffic, so that a note can own up to them.

use crate::units::counted;

#[derive(Default)]
pub(super) struct LeftOut {
    count: usize,
    first_line: usize,
}

impl LeftOut {
    pub fn add(&mut self, line_number: usize) {
        if self.count == 0 {
            self.first_line = line_number;
        }
        self.count += 1;
    }

    /// `kind` follows the word "lines", as in "of other analysers".
    pub fn note(&self, kind: &str) -> Option<String> {
        let (lines, first) = (counted(self.count, "line"), self.first_line);
        (self.count > 0).then(|| format!("Left out: {lines} {kind}, from line {first}."))
    }
}
