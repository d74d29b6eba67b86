//! Tells the text formats apart, and hands each its lines.

use std::io;

use super::dump::{self, DumpReader};
use super::progress::Progress;
use super::vcd::{self, VcdReader};
use super::{Capture, Recording, Wires, limits, saleae};
use crate::files::{FileError, Line, Lines};

/// How far into a file a capture may begin, and a dump may reach.
const MOST_PREAMBLE_BYTES: u64 = 1 << 20;

const UNKNOWN: &str = "it is not a capture or a dump: use a sigrok .sr file, a VCD, \
                       a Saleae CSV export with its header row, or the output of i2cdump";

/// A format of capture that is read a line at a time.
pub(super) trait LineReader {
    /// Takes a line that is not blank.
    fn take(&mut self, line: Line) -> Result<(), String>;

    fn finish(self: Box<Self>) -> Result<Capture, String>;
}

pub(super) fn is_recording(head: &[u8]) -> bool {
    let mut lines = Lines::new("", head, io::empty());
    let (mut has_rows, mut has_steps) = (false, false);
    while let Ok(Some(Line { text, .. })) = lines.read() {
        if vcd::begins_at(text) || saleae::begins_at(text) {
            return true;
        }
        has_rows |= dump::is_row(text);
        // A terminal session that also talks to the chip is a script.
        has_steps |= ["i2cset ", "i2cget ", "i2ctransfer "].iter().any(|it| text.contains(it));
    }
    has_rows && !has_steps
}

pub(super) fn read(
    mut lines: Lines,
    name: &str,
    wires: &Wires,
    progress: &mut Progress,
) -> Result<Recording, FileError> {
    // A dump has no line that must come first, so the text is one until it proves otherwise.
    let mut dump = DumpReader::new(name);
    let mut is_empty = true;
    while let Some(line) = lines.read()? {
        is_empty = false;
        if line.offset > MOST_PREAMBLE_BYTES {
            break;
        }
        progress.reach(line.offset).map_err(|message| about(name, message))?;
        let reader = reader_from(line, wires).map_err(|it| FileError::at(name, line.number, it))?;
        match reader {
            Some(reader) => return feed(reader, lines, name, progress).map(Recording::Capture),
            None => dump.take(line)?,
        }
    }
    let refusal = if is_empty { "it is empty" } else { UNKNOWN };
    dump.finish()?.map(Recording::Dump).ok_or_else(|| about(name, refusal.into()))
}

/// The reader of the capture that begins at `line`, if one does.
fn reader_from(line: Line, wires: &Wires) -> Result<Option<Box<dyn LineReader>>, String> {
    if !vcd::begins_at(line.text) {
        return saleae::reader_from(line.text, wires);
    }
    let mut reader = VcdReader::new(wires.clone());
    reader.take(line)?;
    Ok(Some(Box::new(reader)))
}

fn feed(
    mut reader: Box<dyn LineReader>,
    mut lines: Lines,
    name: &str,
    progress: &mut Progress,
) -> Result<Capture, FileError> {
    let whole = |message| about(name, message);
    // A bad line is forgiven if it is the last: the file was cut short, or a prompt follows it.
    let mut fault = None;
    let mut blank_run = 0;
    while let Some(line) = lines.read()? {
        limits::FILE_BYTES.check(line.offset).map_err(whole)?;
        progress.reach(line.offset).map_err(whole)?;
        // A Markdown fence comes along when text is copied from a forum.
        if matches!(line.text.trim(), "" | "```") {
            blank_run += 1;
            limits::IDLE_LINES.check(blank_run).map_err(whole)?;
        } else if let Some((number, message)) = fault {
            return Err(FileError::at(name, number, message));
        } else {
            blank_run = 0;
            fault = reader.take(line).err().map(|message| (line.number, message));
        }
    }

    match (reader.finish(), fault) {
        (capture, None) => capture.map_err(whole),
        (Err(_), Some((number, message))) => Err(FileError::at(name, number, message)),
        (Ok(mut capture), Some((number, message))) => {
            let note = format!("The file may be cut short: on line {number}, its last, {message}.");
            capture.notes.push(note);
            Ok(capture)
        }
    }
}

fn about(name: &str, message: String) -> FileError {
    FileError { file: name.into(), line: None, message }
}
