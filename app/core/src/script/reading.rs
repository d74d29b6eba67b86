//! From a script's text to its steps, within the limits.

use std::time::Duration;
use std::{io, thread};

use ledbench_backends::internal::shell::commands::{Call, Command, is_message};
use ledbench_backends::internal::shell::screen::is_terminal_output;

use super::step::parse_command;
use super::{KEYWORDS, Step};
use crate::action::Action;
use crate::board::Board;
use crate::files::{FileError, LeftOut, Line, Lines};
use crate::platform::IS_BROWSER;
use crate::terminal::{self, Event, Listener, NEEDS_A_SHELL, PROSE, Place, Session};

const MOST_LINES: usize = 2_000_000;
const MOST_BUS_MIB: usize = 256;
const LONGEST_WAITING: Duration = Duration::from_hours(10 * 366 * 24);
const LAST_TITLE_LINE: usize = 20;
/// How far down the first prompt of a session may be, below a login or a boot.
const LAST_BANNER_LINE: usize = 5000;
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

pub(super) struct Reading<'a> {
    setting: Setting<'a>,
    text: &'a str,
    pub(super) steps: Vec<Step>,
    pub(super) left_out: LeftOut,
    pub(super) note: Option<String>,
    /// What is wrong with the first line that was passed over as a title.
    pub(super) title: Option<FileError>,
    /// The lines above the first step, and what is wrong with them unless a prompt follows.
    banner: Vec<usize>,
    banner_fault: Option<FileError>,
    /// What is wrong with the last commands, unless their output says that they were not run.
    command_fault: Option<FileError>,
    /// The first step of the last commands, and the step of each of their transfers.
    first_step: usize,
    transfer_steps: Vec<Option<usize>>,
    has_prompts: bool,
    /// Whether lines below this text would be read differently for it.
    has_state: bool,
    bus: Option<String>,
    bus_bytes: usize,
    waiting: Duration,
}

impl<'a> Reading<'a> {
    pub(super) fn of(text: &'a str, setting: Setting<'a>) -> Result<Self, FileError> {
        // Whatever keeps the halves from joining is found again in order, with its line.
        Self::in_halves(text, setting).map_or_else(|| Self::after_line(0, text, setting), Ok)
    }

    fn in_halves(text: &'a str, setting: Setting<'a>) -> Option<Self> {
        if IS_BROWSER
            || text.len() < LEAST_SHARED_BYTES
            || text.contains('\r')
            || is_terminal_output(text.as_bytes())
        {
            return None;
        }
        let middle = text.len() / 2;
        let mut starts =
            memchr::memchr_iter(b'\n', &text.as_bytes()[middle..]).map(|end| middle + end + 1);
        let is_apart = |&start: &usize| text[start..].lines().next().is_some_and(stands_alone);
        let (first, second) = text.split_at(starts.find(is_apart)?);
        let (mut first, mut second) = thread::scope(|scope| {
            let second = thread::Builder::new().spawn_scoped(scope, || {
                let skipped = memchr::memchr_iter(b'\n', first.as_bytes()).count();
                Self::after_line(skipped, second, setting).ok()
            });
            Self::after_line(0, first, setting).ok().zip(second.ok()?.join().ok()?)
        })?;
        let is_one_bus = first.bus.is_none() || second.bus.is_none() || first.bus == second.bus;
        if !is_one_bus
            || first.has_state
            || !first.left_out.is_empty()
            || !second.left_out.is_empty()
        {
            return None;
        }
        first.steps.append(&mut second.steps);
        first.add(second.bus_bytes, second.waiting).ok().map(|()| first)
    }

    /// Reads `text`, which follows `skipped` lines.
    fn after_line(skipped: usize, text: &'a str, setting: Setting<'a>) -> Result<Self, FileError> {
        let mut reading = Self {
            setting,
            text,
            steps: Vec::new(),
            left_out: LeftOut::default(),
            note: None,
            title: None,
            banner: Vec::new(),
            banner_fault: None,
            command_fault: None,
            first_step: 0,
            transfer_steps: Vec::new(),
            has_prompts: false,
            has_state: false,
            bus: None,
            bus_bytes: 0,
            waiting: Duration::ZERO,
        };
        let mut session = Session::default();
        let mut lines = Lines::new(setting.name, text.as_bytes(), io::empty());
        while let Some(line) = lines.read()? {
            let number = skipped + line.number;
            if number > MOST_LINES {
                return Err(
                    reading.error(number, format!("a script has at most {MOST_LINES} lines"))
                );
            }
            session.take(Line { number, ..line }, &mut reading)?;
        }
        session.finish(&mut reading)?;
        (reading.note, reading.has_state) = (session.note(), session.has_state());
        reading.banner_fault.take().or(reading.command_fault.take()).map_or(Ok(reading), Err)
    }

    /// The first fault so far, which is `message` unless an earlier one was waiting for an excuse.
    fn error(&mut self, line: usize, message: impl Into<String>) -> FileError {
        let earlier = self.banner_fault.take().or(self.command_fault.take());
        earlier.unwrap_or_else(|| FileError::at(self.setting.name, line, message))
    }

    fn take_call(&mut self, line: usize, call: Call) -> Result<(), String> {
        let Command::Transfers(transfers) = call.command else { return Ok(()) };
        let is_taken = self.takes_bus(line, call.bus)?;
        for transfer in transfers {
            self.transfer_steps.push(is_taken.then_some(self.steps.len()));
            if is_taken {
                self.push(line, Action::Transfer(transfer))?;
            }
        }
        Ok(())
    }

    fn takes_bus(&mut self, line: usize, bus: Option<String>) -> Result<bool, String> {
        let Some(bus) = bus else { return Ok(true) };
        if self.setting.bus.is_some_and(|wanted| !terminal::is_same_bus(&bus, wanted)) {
            self.left_out.add(line, &format!("this is for bus {bus}"));
            return Ok(false);
        }
        match self.bus.get_or_insert_with(|| bus.clone()) {
            same if same.eq_ignore_ascii_case(&bus) => Ok(true),
            other => Err(format!(
                "this line is for bus {bus}, and an earlier one for bus {other}: choose one with --bus"
            )),
        }
    }

    /// Takes a step in ledbench's own words, or a mistake.
    fn take_step(
        &mut self,
        line: usize,
        text: &str,
        whole: &str,
        place: Place,
    ) -> Result<(), String> {
        let why = match parse_command(text, self.setting.board) {
            Ok(action) => return action.map_or(Ok(()), |action| self.push(line, action)),
            Err(why) => why,
        };
        let foreign =
            terminal::foreign(whole).or_else(|| terminal::foreign(text)).filter(|&what| {
                let is_shell = what != NEEDS_A_SHELL || terminal::mentions_tool(self.text);
                is_shell && !terminal::is_own_step(whole)
            });
        let fault = FileError::at(self.setting.name, line, foreign.unwrap_or(&why));
        let is_first = self.steps.is_empty() && !self.has_prompts && line <= LAST_BANNER_LINE;
        match foreign {
            _ if place == Place::Command => drop(self.command_fault.get_or_insert(fault)),
            // A serial console shows the kernel's messages among the commands.
            Some(log) if whole.starts_with('[') => self.left_out.add(line, log),
            None if self.has_prompts && !is_slip(text) => self.left_out.add(line, PROSE),
            _ if is_first && !is_slip(text) => {
                let is_title = foreign.is_none() && line <= LAST_TITLE_LINE && is_title(text);
                if is_title { &mut self.title } else { &mut self.banner_fault }
                    .get_or_insert(fault);
                self.banner.push(line);
            }
            _ => return Err(fault.message),
        }
        Ok(())
    }

    fn push(&mut self, line: usize, action: Action) -> Result<(), String> {
        match &action {
            Action::Transfer(transfer) => self.add(transfer.wire_bytes(), Duration::ZERO)?,
            Action::Wait(time) => self.add(0, *time)?,
            _ => {}
        }
        if self.steps.len() == MOST_LINES {
            return Err(format!("a script has at most {MOST_LINES} steps"));
        }
        self.steps.push(Step { line, action, pasted: None });
        Ok(())
    }

    fn add(&mut self, bus_bytes: usize, waiting: Duration) -> Result<(), String> {
        self.bus_bytes += bus_bytes;
        self.waiting += waiting;
        if self.bus_bytes > MOST_BUS_MIB << 20 {
            Err(format!("a script's transfers have at most {MOST_BUS_MIB} MiB in all"))
        } else if self.waiting > LONGEST_WAITING {
            Err("a script waits for at most ten years in all".into())
        } else {
            Ok(())
        }
    }
}

impl Listener for Reading<'_> {
    const IS_SCRIPT: bool = true;

    fn take_table(&mut self, Line { text, number, .. }: Line) -> Result<bool, FileError> {
        let is_row = matches!(text.as_bytes(), [high, b'0', b':'] | [high, b'0', b':', b' ' | b'\t', ..] if high.is_ascii_hexdigit());
        let is_table = is_row || text.split_whitespace().take(4).eq(["0", "1", "2", "3"]);
        if is_table {
            self.left_out.add(number, TABLE);
        }
        Ok(is_table)
    }

    fn take(&mut self, line: usize, event: Event) -> Result<(), FileError> {
        let mut taken = Ok(());
        match event {
            Event::Begin(prompt) => {
                if prompt.is_a_shells() && self.steps.is_empty() {
                    (self.title, self.banner_fault) = (None, None);
                    self.banner.drain(..).for_each(|line| self.left_out.add(line, PROSE));
                }
                if let Some(fault) = self.command_fault.take() {
                    return Err(self.banner_fault.take().unwrap_or(fault));
                }
                self.has_prompts |= prompt.is_a_shells();
                self.first_step = self.steps.len();
                self.transfer_steps.clear();
            }
            Event::Call(call) => taken = self.take_call(line, call),
            Event::Faulty(why) => {
                self.command_fault.get_or_insert(FileError::at(self.setting.name, line, why));
            }
            Event::Shown(shown) => {
                for (index, shown) in self.transfer_steps.iter().zip(shown) {
                    if let Some(index) = *index {
                        self.steps[index].pasted = Some(Box::new(shown));
                    }
                }
            }
            Event::Withdrawn(why) => {
                self.steps.truncate(self.first_step);
                self.transfer_steps.clear();
                self.command_fault = None;
                self.left_out.add(line, why);
            }
            Event::LeftOut(why) => self.left_out.add(line, why),
            Event::Other { text, whole, place: place @ (Place::Alone | Place::Command) } => {
                taken = self.take_step(line, text, whole, place);
            }
            Event::Other { .. } | Event::ReadBack(_) | Event::Probed(_) => {}
        }
        taken.map_err(|why| self.error(line, why))
    }
}

/// Whether `line` is a step whatever came before it.
pub(super) fn stands_alone(line: &str) -> bool {
    is_message(line) || terminal::runs_tool(line)
}

fn is_like_a_keyword(word: &str, most_edits: usize) -> bool {
    KEYWORDS.iter().any(|keyword| strsim::osa_distance(keyword, &word.to_lowercase()) <= most_edits)
}

/// Whether `text`, which is no step, was meant as one.
fn is_slip(text: &str) -> bool {
    let first = text.split_whitespace().next().unwrap_or_default();
    is_message(text) && text.contains('@')
        || is_like_a_keyword(first, 1) && text.contains(|c: char| c.is_ascii_digit() || c == '#')
}

/// Whether a line above the first step, which is no step, reads as a heading.
fn is_title(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    let has_operands =
        line.contains(['=', '@', '%', '#']) || line.contains("0x") || first.contains('.');
    match first.chars().next() {
        Some(c) if c.is_alphanumeric() && has_operands => false,
        Some(c) if c.is_alphanumeric() && (is_like_a_keyword(first, 2) || c.is_lowercase()) => {
            line.split_whitespace().count() > 2 && !line.contains(|c: char| c.is_ascii_digit())
        }
        _ => !line.contains("0x"),
    }
}
