//! Tells the text formats apart, and hands each its lines.

use std::io;

use super::layouts::{self, Preamble};
use super::progress::Progress;
use super::{Capture, ReadOptions, Recording, limits, transcript};
use crate::files::{FileError, Line, Lines};

/// How far into a file a capture or a transcript may begin.
const MOST_PREAMBLE_BYTES: u64 = 1 << 20;

const UNKNOWN: &str = "it is not a capture or a dump: use a sigrok .sr file, a VCD, an analyser's \
    or a scope's CSV with its header row, or a terminal's I²C commands and their output";

/// A format of capture that is read a line at a time.
pub(super) trait LineReader {
    /// Takes a line that is not blank.
    fn take(&mut self, line: Line) -> Result<(), String>;

    fn finish(self: Box<Self>) -> Result<Capture, String>;
}

pub(super) fn is_capture(head: &[u8]) -> bool {
    let mut lines = Lines::new("", head, io::empty());
    let (mut preamble, options) = (Preamble::default(), ReadOptions::default());
    while let Ok(Some(line)) = lines.read() {
        if layouts::reader_from(line, &preamble, &options).is_some() {
            return true;
        }
        preamble.take(line);
    }
    false
}

pub(super) fn read(
    mut lines: Lines,
    name: &str,
    options: &ReadOptions,
    progress: &mut Progress,
) -> Result<Recording, FileError> {
    // A transcript has no line that must come first, so the text is one until it proves otherwise.
    let mut transcript = transcript::Reader::new(name);
    let mut preamble = Preamble::default();
    let mut is_empty = true;
    while let Some(line) = lines.read()? {
        is_empty = false;
        progress.reach(line.offset).map_err(|message| FileError::whole(name, message))?;
        if line.offset <= MOST_PREAMBLE_BYTES {
            if let Some(reader) = layouts::reader_from(line, &preamble, options) {
                let reader = reader.map_err(|message| FileError::at(name, line.number, message))?;
                let mut capture = feed(reader, lines, name, progress)?;
                capture.notes.extend(preamble.notes());
                return Ok(Recording::Capture(capture));
            }
            preamble.take(line);
        } else if !transcript.is_under_way() {
            break;
        }
        transcript.take(line)?;
    }
    let refusal = if is_empty { "it is empty" } else { UNKNOWN };
    transcript.finish()?.ok_or_else(|| FileError::whole(name, refusal))?.recording(options)
}

fn feed(
    mut reader: Box<dyn LineReader>,
    mut lines: Lines,
    name: &str,
    progress: &mut Progress,
) -> Result<Capture, FileError> {
    let whole = |message| FileError::whole(name, message);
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
