//! Scripts: one step a line, checked as a whole before anything is sent.

mod complete;
mod named;
mod pasted;
mod player;
mod reading;
mod recorder;
mod step;
mod words;

use std::path::Path;

pub use complete::completions;
use ledbench_backends::Message;
use ledbench_chips::{Chip, Direction, Part};
pub use player::Player;
use reading::{Reading, Setting};
pub use recorder::Recorder;

use crate::action::Action;
use crate::bench::Bench;
use crate::board::Board;
use crate::files::{FileError, display_name, plain_line, read_text};
use crate::terminal::{self, NEEDS_A_SHELL, Shown};

const LIMIT_MIB: u64 = 256;
const KEYWORDS: [&str; 8] =
    ["set", "expect", "pin", "wait", "color", "i2cset", "i2cget", "i2ctransfer"];

/// A script that has been checked against a board.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Script {
    /// What messages call it.
    pub name: String,
    /// Its steps, in order.
    pub steps: Vec<Step>,
    /// Why it may not do what its author meant.
    pub warning: Option<FileError>,
    /// A sentence on each kind of line that is neither a step nor known to be harmless.
    #[doc(hidden)]
    pub left_out: Vec<String>,
}

/// One line that does something.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// Its number, from 1.
    pub line: usize,
    /// What it does.
    pub action: Action,
    /// What the output below it says that it once did.
    pasted: Option<Box<Shown>>,
}

impl Script {
    /// Reads the file at `path`, or standard input for `-`.
    pub fn open(path: &Path, board: &Board) -> Result<Self, FileError> {
        Self::open_for_bus(path, board, None)
    }

    /// Like [`Script::open`], and leaves out the commands that name another bus.
    #[doc(hidden)]
    pub fn open_for_bus(path: &Path, board: &Board, bus: Option<&str>) -> Result<Self, FileError> {
        Self::read(&read_text(path, LIMIT_MIB)?, Setting { name: &display_name(path), board, bus })
    }

    /// Reads text. Errors call it `name`.
    pub fn parse(text: &str, name: &str, board: &Board) -> Result<Self, FileError> {
        Self::read(text, Setting { name, board, bus: None })
    }

    fn read(text: &str, setting: Setting) -> Result<Self, FileError> {
        let refusal = || foreign_text(text, setting.name);
        let Reading { steps, title, left_out, note, .. } =
            Reading::of(text, setting).map_err(|error| refusal().unwrap_or(error))?;
        if let Some(error) = steps.is_empty().then(refusal).flatten() {
            return Err(error);
        }
        let left_out = left_out.sentences().into_iter().chain(note).collect();
        let mut script = Self { name: setting.name.into(), steps, warning: None, left_out };
        script.warning = match title {
            Some(error) if script.steps.is_empty() => return Err(error),
            Some(error) => {
                Some(FileError { message: "this line is taken as a title".into(), ..error })
            }
            None => script.why_idle(text),
        };
        Ok(script)
    }

    /// A warning if the script does nothing but wait.
    fn why_idle(&self, text: &str) -> Option<FileError> {
        if !self.steps.iter().all(|step| matches!(step.action, Action::Wait(_))) {
            return None;
        }
        let is_root_command =
            |line: &str| line.trim().strip_prefix('#').is_some_and(terminal::runs_tool);
        let (line, message) = match text.lines().position(is_root_command) {
            Some(index) => (
                Some(index + 1),
                "the script sends nothing: this line is a comment. If `#` is the root prompt, remove it",
            ),
            None if self.steps.is_empty() => (None, "the script has no steps"),
            None => return None,
        };
        Some(FileError { file: self.name.clone(), line, message: message.into() })
    }

    /// A warning about the first step that reaches more than one address of a real bus.
    pub fn broadcast_on(&self, bench: &Bench) -> Option<FileError> {
        if bench.is_emulated() {
            return None;
        }
        let groups: Vec<_> = (bench.board().each_chip())
            .filter_map(|(id, _)| bench.model(id))
            .flat_map(Chip::group_addresses)
            .collect();
        // A real bus may hold chips that the board does not name.
        let resets: Vec<_> =
            Part::all().iter().filter_map(|part| Some(part.reset_call()?.0)).collect();
        let warning = |message: &Message| match message.address() {
            _ if message.direction() == Direction::Read || message.data_len() == 0 => None,
            address if resets.contains(&address) && !bench.board().has_device_at(address) => {
                Some("a software reset reaches every chip of its family on the bus".into())
            }
            address if groups.contains(&address) => Some(format!(
                "{address} is a group address, and reaches every chip that has it enabled"
            )),
            _ => None,
        };
        self.steps.iter().find_map(|Step { line, action, .. }| {
            let Action::Transfer(transfer) = action else { return None };
            Some(FileError::at(&self.name, *line, transfer.messages.iter().find_map(warning)?))
        })
    }
}

/// What `text` is, if no line of it is a step and some line gives it away.
fn foreign_text(text: &str, name: &str) -> Option<FileError> {
    const MOST_LINES: usize = 1000;
    let lines = || text.lines().map(str::trim).take(MOST_LINES);
    let (index, what) = lines().enumerate().find_map(|(n, own)| {
        Some((n, terminal::foreign(own).filter(|&what| what != NEEDS_A_SHELL)?))
    })?;
    let is_step = |line| {
        let line = plain_line(line);
        let (_, text) = terminal::split_prompt(terminal::undecorated(&line));
        terminal::is_own_step(text) || reading::stands_alone(text)
    };
    (!lines().any(is_step)).then(|| FileError::at(name, index + 1, what))
}
