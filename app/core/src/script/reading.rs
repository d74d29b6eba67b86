//! From a script's text to its steps, within the limits.

use std::thread;
use std::time::Duration;

use super::Step;
use super::step::parse_command;
use super::transcript::{self, Transcript};
use crate::action::Action;
use crate::board::Board;
use crate::files::FileError;

const MOST_LINES: usize = 2_000_000;
const MOST_BUS_BYTES: usize = 1 << 28;
const LONGEST_WAITING: Duration = Duration::from_hours(10 * 366 * 24);
const LAST_TITLE_LINE: usize = 20;
/// Half of a shorter text is not worth a thread.
const LEAST_SHARED_BYTES: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Reading {
    pub(super) steps: Vec<Step>,
    /// What is wrong with the first line that was passed over as a title.
    pub(super) title: Option<FileError>,
    bus_bytes: usize,
    waiting: Duration,
}

impl Reading {
    /// Errors call the text `name`.
    pub(super) fn of(text: &str, name: &str, board: &Board) -> Result<Self, FileError> {
        // Whatever keeps the halves from joining is found again in order, with its line.
        Self::in_halves(text, name, board).map_or_else(|| Self::from_line(1, text, name, board), Ok)
    }

    fn in_halves(text: &str, name: &str, board: &Board) -> Option<Self> {
        let middle = Some(text.len() / 2).filter(|_| text.len() >= LEAST_SHARED_BYTES)?;
        let mut starts =
            memchr::memchr_iter(b'\n', &text.as_bytes()[middle..]).map(|end| middle + end + 1);
        let stands_alone =
            |&start: &usize| text[start..].lines().next().is_some_and(transcript::stands_alone);
        let (first, second) = text.split_at(starts.find(stands_alone)?);
        let (mut first, mut second) = thread::scope(|scope| {
            let second = thread::Builder::new().spawn_scoped(scope, || {
                let line = 1 + memchr::memchr_iter(b'\n', first.as_bytes()).count();
                Self::from_line(line, second, name, board).ok()
            });
            Self::from_line(1, first, name, board).ok().zip(second.ok()?.join().ok()?)
        })?;
        first.steps.append(&mut second.steps);
        first.add(second.bus_bytes, second.waiting).ok().map(|()| first)
    }

    fn from_line(first: usize, text: &str, name: &str, board: &Board) -> Result<Self, FileError> {
        let (mut reading, mut transcript) = (Self::default(), Transcript::default());
        for (line, text) in (first..).zip(text.lines()) {
            let refuse = |message: String| FileError::at(name, line, message);
            if line > MOST_LINES {
                return Err(refuse(format!("a script has at most {MOST_LINES} lines")));
            }
            let Some(command) = transcript.command_in(text) else { continue };
            let may_be_title = line <= LAST_TITLE_LINE && reading.steps.is_empty();
            match parse_command(command, board) {
                Ok(Some(action)) => reading.push(Step { line, action }).map_err(refuse)?,
                Ok(None) => {}
                Err(why) if may_be_title && transcript::is_title(command) => {
                    reading.title.get_or_insert(refuse(why));
                }
                Err(why) => return Err(refuse(why)),
            }
        }
        Ok(reading)
    }

    fn push(&mut self, step: Step) -> Result<(), String> {
        match &step.action {
            Action::Transfer(transfer) => self.add(transfer.wire_bytes(), Duration::ZERO)?,
            Action::Wait(time) => self.add(0, *time)?,
            _ => {}
        }
        self.steps.push(step);
        Ok(())
    }

    fn add(&mut self, bus_bytes: usize, waiting: Duration) -> Result<(), String> {
        self.bus_bytes += bus_bytes;
        self.waiting += waiting;
        if self.bus_bytes > MOST_BUS_BYTES {
            Err(format!("a script moves at most {MOST_BUS_BYTES} bytes"))
        } else if self.waiting > LONGEST_WAITING {
            Err("a script waits for at most ten years in all".into())
        } else {
            Ok(())
        }
    }
}
