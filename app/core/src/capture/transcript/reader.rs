//! Makes a record of a session's commands, tables and traces, and accounts for its other lines.

use std::io;

use ledbench_backends::internal::shell::commands::{Call, Command, Interpreter, is_message};
use ledbench_backends::{Message, Transfer};

use super::row::WIDTH;
use super::tables::{LONE_ITEM, Tables};
use super::trace::{self, Trace};
use super::{Entry, Fact, Found, Transcript};
use crate::files::{FileError, Line, Lines};
use crate::terminal::{
    self, Event, Listener, NEEDS_A_SHELL, PROSE, Place, Prompt, Session, Shown, UNOWNED,
};

const LIMIT_MIB: u64 = 256;
/// Counted as on the wire, and a table as its 256 cells.
const MOST_BYTES: usize = 20_000_000;
const MOST_ENTRIES: usize = 2_000_000;

const OTHER_PROGRAM: &str = "whatever this command sent to a chip does not show";
const IN_A_SENTENCE: &str =
    "a command in mid-sentence may not have been run: give it a line of its own";
const OWN_STEP: &str = "this is a step of a script, and no record: run it with --script";

/// What the start of a text looks like.
pub(crate) enum Look {
    /// It shows what happened, and cannot be run.
    Record,
    /// It has commands, which could also be run.
    Commands,
    /// It is something else, with what to bring instead.
    Foreign(FileError),
    /// It is a script, or nothing that is known.
    Other,
}

pub(crate) fn look_at(head: &[u8], name: &str) -> Look {
    let (mut lines, mut reader) = (Lines::new(name, head, io::empty()), Reader::new(name));
    let mut is_refused = false;
    while !is_refused && let Ok(Some(line)) = lines.read() {
        is_refused = reader.take(line).is_err();
    }
    is_refused = is_refused || reader.session.finish(&mut reader.record).is_err();
    let Record { has_commands, has_steps, has_shebang, .. } = reader.record;
    let is_shell_script = has_shebang && !reader.session.shows_outcomes();
    match reader.finish() {
        _ if has_steps => Look::Other,
        Err(error) if !is_refused => Look::Foreign(error),
        Ok(None) if !is_refused => Look::Other,
        _ if is_shell_script => Look::Other,
        _ if has_commands => Look::Commands,
        _ => Look::Record,
    }
}

#[derive(Default)]
pub(in crate::capture) struct Reader<'a> {
    session: Session,
    record: Record<'a>,
}

#[derive(Default)]
struct Record<'a> {
    name: &'a str,
    tables: Tables,
    trace: Trace,
    found: Found,
    /// The prompt of the last commands, and the entries of their transfers.
    prompt: Prompt,
    typed: Vec<usize>,
    byte_count: usize,
    mentions_tools: bool,
    has_commands: bool,
    has_steps: bool,
    has_shebang: bool,
}

impl<'a> Reader<'a> {
    pub fn new(name: &'a str) -> Self {
        Self { record: Record { name, ..Record::default() }, ..Self::default() }
    }

    /// Whether the text has shown anything of a bus so far.
    pub fn is_under_way(&self) -> bool {
        self.record.is_under_way()
    }

    pub fn take(&mut self, line: Line) -> Result<(), FileError> {
        if line.offset > LIMIT_MIB << 20 {
            let limit = format!("a transcript has at most {LIMIT_MIB} MiB");
            return Err(FileError::at(self.record.name, line.number, limit));
        }
        self.record.mentions_tools =
            self.record.mentions_tools || terminal::mentions_tool(line.text);
        let text = line.text.trim_start();
        self.record.has_steps |= is_message(text) && text.contains('@');
        self.record.has_shebang |= text.starts_with("#!");
        self.session.take(line, &mut self.record)
    }

    /// The transcript, or `None` if no line of the text is known for anything.
    pub fn finish(mut self) -> Result<Option<Transcript>, FileError> {
        self.session.finish(&mut self.record)?;
        let Record { name, mut tables, trace, mut found, mentions_tools, .. } = self.record;
        tables.close(&mut found);
        let Found { mut entries, left_out } = found;
        entries.extend(trace.finish());
        if entries.is_empty() {
            let tells = |why: &str| {
                ![PROSE, OTHER_PROGRAM, LONE_ITEM, UNOWNED].contains(&why)
                    && (why != NEEDS_A_SHELL || mentions_tools)
            };
            let refusal = left_out.chief(tells).map(|(line, why)| FileError::at(name, line, why));
            return refusal.map_or(Ok(None), Err);
        }
        entries.sort_by_key(|entry| entry.line);
        let (note, shows_outcomes) = (self.session.note(), self.session.shows_outcomes());
        Ok(Some(Transcript { name: name.into(), entries, left_out, note, shows_outcomes }))
    }
}

impl Listener for Record<'_> {
    const IS_SCRIPT: bool = false;

    fn take_table(&mut self, line: Line) -> Result<bool, FileError> {
        if let Some(event) = trace::Event::parse(line.text) {
            self.tables.expect(Vec::new(), &mut self.found);
            if let Err(why) = self.trace.take(&event, line.number, &mut self.found.entries) {
                self.found.left_out.add(line.number, why);
            }
            return self.count(line.number, 1).map(|()| true);
        }
        let taken = self.tables.take(line, &mut self.found);
        let is_taken = taken.map_err(|(number, why)| FileError::at(self.name, number, why))?;
        self.count(line.number, if is_taken { WIDTH } else { 0 }).map(|()| is_taken)
    }

    fn take(&mut self, line: usize, event: Event) -> Result<(), FileError> {
        match event {
            Event::Begin(prompt) => {
                self.tables.expect(Vec::new(), &mut self.found);
                self.prompt = prompt;
                self.typed.clear();
            }
            Event::Call(Call { bus, command: Command::Transfers(transfers) }) => {
                self.has_commands = true;
                for transfer in transfers {
                    self.add(line, bus.clone(), transfer)?;
                }
            }
            Event::Call(Call { command: Command::Nothing, .. }) => {}
            Event::Call(call) => self.tables.expect_also(call),
            Event::Shown(shown) => self.set_shown(shown),
            Event::ReadBack(bytes) => {
                let write = self.typed.first().map(|&index| &self.found.entries[index]);
                if let Some(Entry { bus, fact: Fact::Typed { transfer, .. }, .. }) = write
                    && let Some(read) = read_back(transfer, bytes.len())
                {
                    self.add(line, bus.clone(), read)?;
                    self.set_shown(vec![Shown::Done(Vec::new()), Shown::Done(bytes.into())]);
                }
            }
            Event::Withdrawn(why) => {
                for index in self.typed.drain(..).rev() {
                    self.found.entries.remove(index);
                }
                self.found.left_out.add(line, why);
            }
            Event::Probed(found) => self.tables.add_probed(line, found, &mut self.found),
            Event::Faulty(why) | Event::LeftOut(why) => self.found.left_out.add(line, why),
            Event::Other { text, whole, place } => self.take_other(line, text, whole, place),
        }
        Ok(())
    }
}

impl Record<'_> {
    fn is_under_way(&self) -> bool {
        !self.found.entries.is_empty() || self.tables.is_under_way() || self.trace.is_under_way()
    }

    fn count(&mut self, line: usize, bytes: usize) -> Result<(), FileError> {
        self.byte_count += bytes;
        if self.byte_count <= MOST_BYTES && self.found.entries.len() <= MOST_ENTRIES {
            return Ok(());
        }
        let limit =
            format!("a transcript has at most {MOST_ENTRIES} transfers and {MOST_BYTES} bytes");
        Err(FileError::at(self.name, line, limit))
    }

    fn add(
        &mut self,
        line: usize,
        bus: Option<String>,
        transfer: Transfer,
    ) -> Result<(), FileError> {
        self.count(line, transfer.wire_bytes())?;
        self.typed.push(self.found.entries.len());
        let fact = Fact::Typed { transfer, shown: Shown::Done(Vec::new()), prompt: self.prompt };
        self.found.entries.push(Entry { line, bus, fact });
        Ok(())
    }

    fn set_shown(&mut self, outcomes: Vec<Shown>) {
        for (&index, outcome) in self.typed.iter().zip(outcomes) {
            if let Fact::Typed { shown, prompt, .. } = &mut self.found.entries[index].fact {
                // A comment prints nothing.
                (*shown, *prompt) = (outcome, Prompt::Shell);
            }
        }
    }

    fn take_other(&mut self, line: usize, text: &str, whole: &str, place: Place) {
        let foreign = terminal::foreign(text).or_else(|| terminal::foreign(whole));
        let why = match (foreign, terminal::from_tool(text), place) {
            (Some(what), ..) => what,
            _ if self.is_pause(text) => return,
            (_, Some(command), _) if self.announces_table(command) => return,
            (.., Place::Comment) => return,
            (_, Some(_), _) => IN_A_SENTENCE,
            _ if is_step(text) => {
                self.has_steps = true;
                OWN_STEP
            }
            (.., Place::Command) => OTHER_PROGRAM,
            (.., Place::IdleOutput) => return,
            _ if self.is_title(text) => return,
            _ => PROSE,
        };
        self.found.left_out.add(line, why);
    }

    fn is_pause(&mut self, text: &str) -> bool {
        let Some((word, time)) = text.split_once(' ') else { return false };
        let is_word = |own: &str| word.eq_ignore_ascii_case(own);
        let is_time = time.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '.');
        self.has_steps |= is_time && is_word("wait");
        is_time && ["wait", "sleep", "usleep"].into_iter().any(is_word)
    }

    fn is_title(&self, text: &str) -> bool {
        !self.is_under_way() && !text.contains("0x")
    }

    /// A sentence such as "Output of i2cdump -y 1 0x62:" says what the table below it is.
    fn announces_table(&mut self, command: &str) -> bool {
        let words = terminal::words_of(command.split('`').next().unwrap_or_default());
        let words: Vec<_> = words.iter().map(|own| own.trim_matches([':', ',', '.'])).collect();
        let call = Interpreter::default().read(&words, false).and_then(Result::ok);
        let Some(call) = call.filter(|own| matches!(own.command, Command::Dump(_) | Command::Scan))
        else {
            return false;
        };
        if call.bus.is_some() {
            self.tables.expect(vec![call], &mut self.found);
        }
        true
    }
}

/// The read with which `i2cset -r` checks `write`.
fn read_back(write: &Transfer, count: usize) -> Option<Transfer> {
    let [Message::Write { address, data }] = &write.messages[..] else {
        return None;
    };
    Some(match data[..] {
        [register, _, ..] => Transfer::write_read(*address, [register], count),
        _ => Transfer::read(*address, count),
    })
}

/// Whether `text` is one of ledbench's own steps, and not a sentence that begins like one.
fn is_step(text: &str) -> bool {
    let names_register =
        text.split_whitespace().nth(1).is_some_and(|own| own.trim_end_matches('.').contains('.'));
    let is_colour = text.to_lowercase().starts_with("colo")
        && text.contains(|c: char| c == '#' || c.is_ascii_digit());
    terminal::is_own_step(text) && (names_register || is_colour)
}
