//! The last lines that a program has printed.

use std::collections::VecDeque;
use std::io::{self, PipeWriter, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use ledbench_backends::internal::shell::screen::{Screen, ShownLine};
use ledbench_core::internal::platform;

const MOST_LINES: usize = 1000;
/// A longer line is broken.
const MOST_CHARS: usize = 400;
/// The pause after each read, which keeps a flood from taking a whole processor.
const PAUSE: Duration = Duration::from_millis(2);

#[derive(Default)]
pub(super) struct Lines {
    screen: Screen,
    /// The finished lines, and then those that can still change.
    pub(super) all: VecDeque<String>,
    open_count: usize,
}

impl Lines {
    fn add(&mut self, bytes: &[u8]) {
        self.screen.feed(bytes);
        self.all.truncate(self.all.len().saturating_sub(self.open_count));
        self.all.extend(self.screen.finished_lines().drain(..).flat_map(broken));
        let finished_count = self.all.len();
        self.all.extend(self.screen.open_lines().into_iter().flat_map(broken));
        self.open_count = self.all.len() - finished_count;
        self.all.drain(..self.all.len().saturating_sub(MOST_LINES));
    }
}

fn broken(line: ShownLine) -> Vec<String> {
    match Vec::from_iter(line.text.chars()) {
        chars if chars.is_empty() => vec![line.text],
        chars => chars.chunks(MOST_CHARS).map(String::from_iter).collect(),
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
                printout.lines().add(&buffer[..count]);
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
