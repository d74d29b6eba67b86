//! Value change dumps.
//!
//! The `vcd` crate's parser does not suit files from other tools: it refuses names with spaces and
//! VHDL's levels, and holds a comment or value of any length in memory.

mod changes;
mod header;

use super::text::LineReader;
use super::{Capture, ReadOptions};
use crate::files::Line;
use changes::Changes;
use header::Header;

/// The reader of the dump that begins at `line`, if one does.
pub(super) fn open(line: &str, options: &ReadOptions) -> Option<Box<dyn LineReader>> {
    const OPENINGS: [&str; 6] = ["$date", "$version", "$comment", "$timescale", "$scope", "$var"];
    let first = line.split_whitespace().next()?;
    OPENINGS.iter().find(|opening| first.eq_ignore_ascii_case(opening))?;
    Some(Box::new(VcdReader { options: options.clone(), ..VcdReader::default() }))
}

#[derive(Default)]
struct VcdReader {
    options: ReadOptions,
    header: Header,
    /// There once the header has ended.
    changes: Option<Changes>,
}

impl LineReader for VcdReader {
    fn take(&mut self, line: Line) -> Result<(), String> {
        for word in line.text.split_ascii_whitespace() {
            if let Some(changes) = &mut self.changes {
                changes.take(word)?;
            } else if self.header.take(word)? {
                self.changes = Some(Changes::new(&self.header, &self.options)?);
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<Capture, String> {
        self.changes.ok_or("the VCD ends inside its header, before `$enddefinitions`")?.finish()
    }
}
