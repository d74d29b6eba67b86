//! Text a line at a time, for files that are too large to hold.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use ledbench_backends::internal::shell::screen::{
    Origin, Screen, has_lost_returns, is_recorded_session, is_terminal_output,
};

use super::text::{encoding_of, utf8_or_western};
use super::{FileError, plain_line};

const LONGEST_LINE_MIB: usize = 1;
const LOST_RETURNS: &str = "this terminal's log has lost its carriage returns, which tell an erased \
    line from an entered one: use the file as it was recorded, or copy the text from the screen";

/// The lines of a stream, in any encoding that [`read_text`](super::read_text) takes. Those of
/// a terminal's raw log are given as the terminal showed them.
pub(crate) struct Lines<'a> {
    name: &'a str,
    source: BufReader<Box<dyn Read + 'a>>,
    bytes_per_unit: u64,
    units_read: u64,
    number: usize,
    follows_return: bool,
    has_line_feeds: bool,
    allows_zeros: bool,
    has_lost_returns: bool,
    /// The screen that a terminal's log goes through, and the number of its first line.
    screen: Option<(Box<Screen>, usize)>,
    raw: Vec<u8>,
    text: String,
}

/// One line, without its end.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    /// Its text, in which every kind of space but the tab is a plain one.
    pub text: &'a str,
    /// Counted from 1.
    pub number: usize,
    /// False for a last line that has no line end, and so may be cut short.
    pub is_ended: bool,
    /// About how many bytes of the stream have been read.
    pub offset: u64,
    pub origin: Origin,
}

impl<'a> Lines<'a> {
    /// Reads `head`, which shows the encoding, and then `rest`. Errors call the stream `name`.
    pub fn new(name: &'a str, head: &'a [u8], rest: impl Read + 'a) -> Self {
        let encoding = encoding_of(head);
        let is_wide = encoding == UTF_16LE || encoding == UTF_16BE;
        let decoded = is_wide.then(|| encoding.decode(head).0);
        let start = decoded.as_deref().map_or(head, str::as_bytes);
        let bytes = head.chain(rest);
        let source: Box<dyn Read> = if is_wide {
            Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes))
        } else {
            Box::new(bytes)
        };
        Self {
            name,
            source: BufReader::with_capacity(1 << 16, source),
            bytes_per_unit: if is_wide { 2 } else { 1 },
            units_read: 0,
            number: 0,
            follows_return: false,
            has_line_feeds: start.contains(&b'\n'),
            has_lost_returns: has_lost_returns(start),
            allows_zeros: is_recorded_session(start),
            screen: is_terminal_output(start).then(|| (Box::default(), 1)),
            raw: Vec::new(),
            text: String::new(),
        }
    }

    /// The next line, if there is one.
    pub fn read(&mut self) -> Result<Option<Line<'_>>, FileError> {
        let mut is_ended = true;
        let (number, origin) = loop {
            if let Some((screen, first)) = &mut self.screen
                && let Some(shown) = screen.finished_lines().pop_front()
            {
                self.text = plain_line(&shown.text);
                break (*first + shown.index, shown.origin);
            } else if !is_ended {
                return Ok(None);
            }
            is_ended = self.read_checked()?;
            if self.screen.is_none() && memchr::memchr2(0x1B, 0x08, &self.raw).is_some() {
                self.screen = Some((Box::default(), self.number));
            }
            let text = utf8_or_western(&self.raw);
            match &mut self.screen {
                Some((screen, _)) if is_ended => {
                    screen.feed(format!("{}\n", text.trim_start_matches('\u{feff}')).as_bytes());
                }
                Some((screen, _)) => {
                    screen.feed(text.as_bytes());
                    screen.finish();
                }
                None if !is_ended && text.is_empty() => {}
                None => {
                    if text.is_ascii() {
                        self.text.clear();
                        self.text.push_str(&text);
                    } else {
                        self.text = plain_line(&text);
                    }
                    break (self.number, Origin::Text);
                }
            }
        };
        let offset = self.units_read * self.bytes_per_unit;
        Ok(Some(Line { text: &self.text, number, is_ended, offset, origin }))
    }

    /// Gathers the bytes of a line, and tells whether its end came.
    fn read_checked(&mut self) -> Result<bool, FileError> {
        self.number += 1;
        if self.has_lost_returns {
            return Err(self.error(LOST_RETURNS));
        }
        let is_ended = self.read_raw().map_err(|e| self.error(format!("cannot read it: {e}")))?;
        let is_too_long = self.raw.len() > LONGEST_LINE_MIB << 20;
        if !is_ended && !is_too_long {
            // DOS ends a file with Ctrl+Z, and a crash can leave zeros.
            while self.raw.pop_if(|byte| matches!(byte, 0 | 0x1A)).is_some() {}
        }
        if !self.allows_zeros && self.raw.contains(&0) {
            return Err(self.error("it is not text: it holds zero bytes"));
        }
        if is_too_long {
            let limit = format!("the line is longer than the limit of {LONGEST_LINE_MIB} MiB");
            return Err(self.error(limit));
        }
        Ok(is_ended)
    }

    /// Gathers the bytes of a line, up to just past the limit, and tells whether its end came.
    fn read_raw(&mut self) -> io::Result<bool> {
        self.raw.clear();
        while self.raw.len() <= LONGEST_LINE_MIB << 20 {
            let buffer = match self.source.fill_buf() {
                Ok([]) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            let end = match self.screen {
                Some(_) if self.has_line_feeds => memchr::memchr(b'\n', buffer),
                _ => memchr::memchr2(b'\r', b'\n', buffer),
            };
            let ending = end.map(|at| buffer[at]);
            self.raw.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            let used = end.map_or(buffer.len(), |at| at + 1);
            self.source.consume(used);
            self.units_read += used as u64;

            let Some(ending) = ending else { continue };
            let completes_crlf = self.follows_return && ending == b'\n' && self.raw.is_empty();
            self.follows_return = ending == b'\r';
            if !completes_crlf {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn error(&self, message: impl Into<String>) -> FileError {
        FileError::at(self.name, self.number, message)
    }
}
