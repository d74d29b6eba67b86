//! The last lines that a program has printed.

use std::collections::VecDeque;
use std::io::{self, PipeWriter, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use ledbench_core::platform;

const MOST_LINES: usize = 1000;
/// A longer line is broken.
const MOST_BYTES: usize = 400;
/// The pause after each read, which keeps a flood from taking a whole processor.
const PAUSE: Duration = Duration::from_millis(2);
const ESCAPE: u8 = 0x1B;

#[derive(Default)]
pub(super) struct Lines {
    /// The last may be unfinished.
    lines: VecDeque<Vec<u8>>,
    line: Line,
    is_in_escape: bool,
}

/// The line that the next character goes on.
#[derive(Default, Clone, Copy, PartialEq)]
enum Line {
    #[default]
    Next,
    Same,
    /// The same one, from its start, as after a carriage return.
    Rewound,
}

impl Lines {
    pub(super) fn count(&self) -> usize {
        self.lines.len()
    }

    pub(super) fn text(&self, index: usize) -> String {
        self.lines.get(index).map(|line| String::from_utf8_lossy(line).into()).unwrap_or_default()
    }

    /// A terminal's colours and cursor movements are left out.
    fn add(&mut self, byte: u8) {
        match byte {
            ESCAPE => self.is_in_escape = true,
            b'\n' => {
                if self.line == Line::Next {
                    self.start_line();
                }
                (self.line, self.is_in_escape) = (Line::Next, false);
            }
            _ if self.is_in_escape => self.is_in_escape = !byte.is_ascii_alphabetic(),
            b'\r' if self.line == Line::Same => self.line = Line::Rewound,
            _ if byte.is_ascii_control() && byte != b'\t' => {}
            _ => self.add_visible(byte),
        }
    }

    fn add_visible(&mut self, byte: u8) {
        match (self.line, self.lines.back_mut()) {
            (Line::Rewound, Some(line)) => line.clear(),
            (Line::Same, Some(line)) if line.len() < MOST_BYTES => {}
            _ => self.start_line(),
        }
        self.line = Line::Same;
        if let Some(line) = self.lines.back_mut() {
            line.push(byte);
        }
    }

    fn start_line(&mut self) {
        if self.lines.len() == MOST_LINES {
            self.lines.pop_front();
        }
        self.lines.push_back(Vec::new());
    }
}

/// Lines that another thread adds to.
#[derive(Default, Clone)]
pub(super) struct Printout(Arc<Mutex<Lines>>);

impl Printout {
    /// A pipe that leads here. Its thread calls `on_text` after each read, and ends with the pipe.
    pub(super) fn pipe(&self, on_text: impl Fn() + Send + 'static) -> io::Result<PipeWriter> {
        let (mut reader, writer) = io::pipe()?;
        let printout = self.clone();
        thread::Builder::new().name("printout".into()).spawn(move || {
            let mut buffer = [0; 8192];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let mut lines = printout.lines();
                buffer[..count].iter().for_each(|&byte| lines.add(byte));
                drop(lines);
                on_text();
                platform::sleep(PAUSE);
            }
        })?;
        Ok(writer)
    }

    pub(super) fn lines(&self) -> MutexGuard<'_, Lines> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
