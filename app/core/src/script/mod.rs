//! Scripts: one step a line, checked as a whole before anything is sent.

mod complete;
mod i2c_tools;
mod named;
mod player;
mod recorder;
mod transcript;
mod words;
mod write;

use std::path::Path;
use std::time::Duration;

pub use complete::completions;
use ledbench_backends::Message;
use ledbench_chips::{Address, Chip, Direction};
pub use player::Player;
pub use recorder::Recorder;
use transcript::Transcript;
pub(crate) use write::{colour_line, pin_line, renamed, set_line};

use crate::action::Action;
use crate::bench::Bench;
use crate::board::Board;
use crate::files::{FileError, display_name, read_text};
use crate::suggest::{excerpt, instead_of};

const LIMIT_MIB: u64 = 256;
const MOST_LINES: usize = 2_000_000;
const MOST_BUS_BYTES: usize = 1 << 28;
const LONGEST_WAITING: Duration = Duration::from_hours(10 * 366 * 24);
const LAST_TITLE_LINE: usize = 20;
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
}

/// One line that does something.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// Its number, from 1.
    pub line: usize,
    /// What it does.
    pub action: Action,
}

impl Script {
    /// Reads the file at `path`, or standard input for `-`.
    pub fn open(path: &Path, board: &Board) -> Result<Self, FileError> {
        Self::parse(&read_text(path, LIMIT_MIB)?, &display_name(path), board)
    }

    /// Reads text. Errors call it `name`.
    pub fn parse(text: &str, name: &str, board: &Board) -> Result<Self, FileError> {
        let mut script = Self { name: name.into(), ..Self::default() };
        let mut transcript = Transcript::default();
        let (mut totals, mut title) = (Totals::default(), None);
        let text = words::plain(text);
        for (line, text) in (1..).zip(text.lines()) {
            let refuse = |message: String| FileError::at(name, line, message);
            if line > MOST_LINES {
                return Err(refuse(format!("a script has at most {MOST_LINES} lines")));
            }
            let Some(command) = transcript.command_in(text) else { continue };
            match parse_command(command, board) {
                Ok(Some(action)) => {
                    totals.add(&action).map_err(refuse)?;
                    script.steps.push(Step { line, action });
                }
                Ok(None) => {}
                Err(why)
                    if script.steps.is_empty()
                        && line <= LAST_TITLE_LINE
                        && transcript::is_title(command) =>
                {
                    title.get_or_insert(refuse(why));
                }
                Err(why) => return Err(refuse(why)),
            }
        }
        script.warning = match title {
            Some(error) if script.steps.is_empty() => return Err(error),
            Some(error) => {
                Some(FileError { message: "this line is taken as a title".into(), ..error })
            }
            None => script.why_idle(&text),
        };
        Ok(script)
    }

    /// A warning if the script does nothing but wait.
    fn why_idle(&self, text: &str) -> Option<FileError> {
        if !self.steps.iter().all(|step| matches!(step.action, Action::Wait(_))) {
            return None;
        }
        let (line, message) = match text.lines().position(transcript::is_root_command) {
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
        let warning = |message: &Message| match message.address() {
            _ if message.direction() == Direction::Read || message.data_len() == 0 => None,
            Address::SOFTWARE_RESET => {
                Some("a software reset reaches every PCA963x on the bus".into())
            }
            address if groups.contains(&address) => Some(format!(
                "{address} is a group address, and reaches every chip that has it enabled"
            )),
            _ => None,
        };
        self.steps.iter().find_map(|Step { line, action }| {
            let Action::Transfer(transfer) = action else { return None };
            Some(FileError::at(&self.name, *line, transfer.messages.iter().find_map(warning)?))
        })
    }
}

/// What a script adds up to.
#[derive(Default)]
struct Totals {
    bus_bytes: usize,
    waiting: Duration,
}

impl Totals {
    fn add(&mut self, action: &Action) -> Result<(), String> {
        match action {
            Action::Transfer(transfer) => self.bus_bytes += transfer.wire_bytes(),
            Action::Wait(time) => self.waiting += *time,
            _ => {}
        }
        if self.bus_bytes > MOST_BUS_BYTES {
            Err(format!("a script moves at most {MOST_BUS_BYTES} bytes"))
        } else if self.waiting > LONGEST_WAITING {
            Err("a script waits for at most ten years in all".into())
        } else {
            Ok(())
        }
    }
}

fn parse_command(command: &str, board: &Board) -> Result<Option<Action>, String> {
    let words = words::split(command)?;
    if memchr::memchr(b'"', command.as_bytes()).is_none() {
        return parse_words(&words, board);
    }
    let unquoted: Vec<_> = words.into_iter().map(words::unquoted).collect();
    parse_words(&unquoted.iter().map(String::as_str).collect::<Vec<_>>(), board)
}

fn parse_words(words: &[&str], board: &Board) -> Result<Option<Action>, String> {
    let words = transcript::without_wrappers(words);
    let Some((first, rest)) = words.split_first() else { return Ok(None) };
    if i2c_tools::is_message(first) {
        return i2c_tools::messages(words).map(|transfer| Some(Action::Transfer(transfer)));
    }
    Ok(Some(match transcript::program_name(first).to_ascii_lowercase().as_str() {
        "set" => named::set(rest, board)?,
        "expect" => named::expect(rest, board)?,
        "pin" => named::pin(rest, board)?,
        "color" | "colour" => named::colour(rest, board)?,
        "wait" => named::wait(&rest.join(" "))?,
        "sleep" => named::sleep(&rest.join(" "))?,
        "i2cset" => Action::Transfer(i2c_tools::i2cset(rest)?),
        "i2cget" => Action::Transfer(i2c_tools::i2cget(rest)?),
        "i2ctransfer" => Action::Transfer(i2c_tools::i2ctransfer(rest)?),
        // They change no register, so a transcript is none the worse without them.
        "i2cdetect" | "i2cdump" => return Ok(None),
        _ => {
            let hint = instead_of(first, KEYWORDS.into_iter().chain(["w2@0x62 0x00 0x01"]));
            return Err(format!("`{}` is not a step: {hint}", excerpt(first)));
        }
    }))
}
