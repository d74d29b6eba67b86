//! From a script's text to its steps, within the limits.

use std::thread;
use std::time::Duration;

use super::Step;
use super::session::Session;
use super::step::parse_command;
use super::transcript::{self, Content, Transcript};
use crate::action::Action;
use crate::board::Board;
use crate::files::FileError;
use crate::platform::IS_BROWSER;
use crate::terminal::{self, NEEDS_A_SHELL};

const MOST_LINES: usize = 2_000_000;
const MOST_BUS_BYTES: usize = 1 << 28;
const LONGEST_WAITING: Duration = Duration::from_hours(10 * 366 * 24);
const LAST_TITLE_LINE: usize = 20;
/// Half of a shorter text is not worth a thread.
const LEAST_SHARED_BYTES: usize = 1 << 20;
const TABLE: &str = "a script does not compare a pasted table with the chips, but --from reads it";

/// What a text is read for.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    /// What errors call the text.
    pub(super) name: &'a str,
    pub(super) board: &'a Board,
    pub(super) bus: Option<&'a str>,
}

#[derive(Default)]
pub(super) struct Reading<'a> {
    pub(super) session: Session<'a>,
    pub(super) steps: Vec<Step>,
    /// What is wrong with the first line that was passed over as a title.
    pub(super) title: Option<FileError>,
    has_exited: bool,
    bus_bytes: usize,
    waiting: Duration,
}

impl<'a> Reading<'a> {
    pub(super) fn of(text: &str, setting: Setting<'a>) -> Result<Self, FileError> {
        // Whatever keeps the halves from joining is found again in order, with its line.
        Self::in_halves(text, setting).map_or_else(|| Self::from_line(1, text, setting), Ok)
    }

    fn in_halves(text: &str, setting: Setting<'a>) -> Option<Self> {
        if IS_BROWSER || text.len() < LEAST_SHARED_BYTES {
            return None;
        }
        let middle = text.len() / 2;
        let mut starts =
            memchr::memchr_iter(b'\n', &text.as_bytes()[middle..]).map(|end| middle + end + 1);
        let stands_alone =
            |&start: &usize| text[start..].lines().next().is_some_and(transcript::stands_alone);
        let (first, second) = text.split_at(starts.find(stands_alone)?);
        let (mut first, mut second) = thread::scope(|scope| {
            let second = thread::Builder::new().spawn_scoped(scope, || {
                let line = 1 + memchr::memchr_iter(b'\n', first.as_bytes()).count();
                Self::from_line(line, second, setting).ok()
            });
            Self::from_line(1, first, setting).ok().zip(second.ok()?.join().ok()?)
        })?;
        first.session.buses.append(&mut second.session.buses);
        let is_apart = first.session.buses.len() <= 1 && !first.session.interpreter.has_state();
        if !is_apart || first.has_exited || !second.session.left_out.is_empty() {
            return None;
        }
        first.steps.append(&mut second.steps);
        first.add(second.bus_bytes, second.waiting).ok().map(|()| first)
    }

    fn from_line(first: usize, text: &str, setting: Setting<'a>) -> Result<Self, FileError> {
        let mut reading = Self { session: Session::on(setting.bus), ..Self::default() };
        let mut transcript = Transcript::default();
        let whole = text;
        for (line, text) in (first..).zip(whole.lines()) {
            let refuse = |message: String| FileError::at(setting.name, line, message);
            if line > MOST_LINES {
                return Err(refuse(format!("a script has at most {MOST_LINES} lines")));
            }
            let content = transcript.content_of(text);
            let step = if let Content::Step(step) = content { Some(step) } else { None };
            let Err(why) = reading.take(line, content, setting.board) else { continue };
            let may_be_title = line <= LAST_TITLE_LINE && reading.steps.is_empty();
            let foreign = terminal::foreign(text).or_else(|| terminal::foreign(step?));
            let is_slip = |&what: &&str| {
                terminal::is_own_step(text)
                    || what == NEEDS_A_SHELL && !terminal::mentions_tool(whole)
            };
            match foreign.filter(|what| !is_slip(what)) {
                // A serial console shows the kernel's messages among the commands.
                Some(log) if text.starts_with('[') && step.is_some() => {
                    reading.session.left_out.add(line, log);
                }
                Some(what) => return Err(refuse(what.into())),
                None if step.is_none() && terminal::has_variable(text) => {
                    return Err(refuse(NEEDS_A_SHELL.into()));
                }
                None if may_be_title && step.is_some_and(transcript::is_title) => {
                    reading.title.get_or_insert(refuse(why));
                }
                None => return Err(refuse(why)),
            }
        }
        reading.session.end_output(&mut reading.steps);
        reading.has_exited = transcript.has_exited;
        Ok(reading)
    }

    fn take(&mut self, line: usize, content: Content, board: &Board) -> Result<(), String> {
        match content {
            Content::Nothing => {}
            Content::Table => self.session.left_out.add(line, TABLE),
            Content::Unreached => {
                self.session.left_out.add(line, "the script has ended with `exit`")
            }
            Content::Reply(reply) => self.session.take_reply(line, reply),
            Content::Aside => self.session.end_output(&mut self.steps),
            Content::Step(text) => {
                if let Some(action) = parse_command(text, board)? {
                    self.session.end_output(&mut self.steps);
                    self.push(Step { line, action, pasted: None })?;
                }
            }
            Content::Commands(text) => {
                self.session.end_output(&mut self.steps);
                for action in self.session.actions(line, text, board)? {
                    self.push(Step { line, action, pasted: None })?;
                }
            }
        }
        Ok(())
    }

    fn push(&mut self, step: Step) -> Result<(), String> {
        match &step.action {
            Action::Transfer(transfer) => self.add(transfer.wire_bytes(), Duration::ZERO)?,
            Action::Wait(time) => self.add(0, *time)?,
            _ => {}
        }
        if self.steps.len() == MOST_LINES {
            return Err(format!("a script has at most {MOST_LINES} steps"));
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
