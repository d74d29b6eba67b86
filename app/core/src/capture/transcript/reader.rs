//! Gives each line of a terminal's text to the layout that it belongs to, or accounts for it.

use std::io;

use ledbench_backends::Transfer;
use ledbench_backends::shell::Refusal;
use ledbench_backends::shell::commands::{Command, Interpreter, asks_for_help, is_message};
use ledbench_backends::shell::reply::Reply;

use super::commands::{Running, UNOWNED};
use super::row::WIDTH;
use super::tables::{LONE_ITEM, Tables};
use super::trace::{Event, Trace};
use super::{Found, Transcript};
use crate::files::{FileError, Line, Lines};
use crate::terminal::{self, Aside, NEEDS_A_SHELL, Prompt};

const LIMIT_MIB: u64 = 256;
/// Counted as on the wire, and a table as its 256 cells.
const MOST_BYTES: usize = 20_000_000;
const MOST_ENTRIES: usize = 2_000_000;
const LONGEST_CONTINUATION: usize = 1 << 16;

const PROSE: &str = "this is neither an I²C command nor its output";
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
    while let Ok(Some(line)) = lines.read() {
        if reader.take(line).is_err() {
            return Look::Record;
        }
    }
    let (has_commands, has_steps) = (reader.has_commands, reader.has_steps);
    let is_shell_script = reader.has_shebang && !reader.shows_outcomes;
    match reader.finish() {
        _ if has_steps => Look::Other,
        Err(error) => Look::Foreign(error),
        Ok(None) => Look::Other,
        Ok(Some(_)) if is_shell_script => Look::Other,
        Ok(Some(_)) if has_commands => Look::Commands,
        Ok(Some(_)) => Look::Record,
    }
}

#[derive(Default)]
pub(in crate::capture) struct Reader<'a> {
    name: &'a str,
    interpreter: Interpreter,
    running: Running,
    tables: Tables,
    trace: Trace,
    found: Found,
    /// The start of a command whose line ended in a backslash.
    continued: String,
    /// Whether the lines are the output of a command that touches no chip.
    is_idle_output: bool,
    /// Whether they are the text of a file, as `cat` prints it.
    is_file_text: bool,
    first_command_in_a_file: Option<usize>,
    last_line: usize,
    byte_count: usize,
    shows_outcomes: bool,
    mentions_tools: bool,
    has_commands: bool,
    has_steps: bool,
    has_shebang: bool,
}

impl<'a> Reader<'a> {
    pub fn new(name: &'a str) -> Self {
        Self { name, ..Self::default() }
    }

    /// Whether the text has shown anything of a bus so far.
    pub fn is_under_way(&self) -> bool {
        self.has_commands
            || !self.found.entries.is_empty()
            || self.tables.is_under_way()
            || self.trace.is_under_way()
    }

    pub fn take(&mut self, line: Line) -> Result<(), FileError> {
        let name = self.name;
        self.last_line = line.number;
        let refuse = |message: String| Err(FileError::at(name, line.number, message));
        if line.offset > LIMIT_MIB << 20 {
            return refuse(format!("a transcript has at most {LIMIT_MIB} MiB"));
        } else if self.byte_count > MOST_BYTES || self.found.entries.len() > MOST_ENTRIES {
            return refuse(format!(
                "a transcript has at most {MOST_ENTRIES} transfers and {MOST_BYTES} bytes"
            ));
        }
        let whole = std::mem::take(&mut self.continued) + line.text;
        if let Some(start) = whole.trim_end().strip_suffix('\\')
            && start.len() < LONGEST_CONTINUATION
            && terminal::mentions_tool(start)
        {
            self.continued = format!("{start} ");
            return Ok(());
        }
        let text = terminal::undecorated(&whole);
        if terminal::is_filler(whole.trim()) || terminal::is_filler(text) {
            return Ok(());
        }

        let number = line.number;
        if let Some(event) = Event::parse(text) {
            self.end_command();
            self.byte_count += 1;
            if let Err(why) = self.trace.take(&event, number, &mut self.found.entries) {
                self.found.left_out.add(number, why);
            }
            return Ok(());
        }
        // Some write `=> 0x11` or `# 0x11` for what was printed.
        let (prompt, command) = terminal::split_prompt(text);
        let reply = Reply::of(terminal::without_remark(text)).or_else(|| {
            Reply::of(command).filter(|own| matches!(own, Reply::Bytes(_)) && self.running.reads())
        });
        let is_awaited = matches!(reply, Some(Reply::Bytes(_))) && self.running.reads();
        if !is_awaited && self.take_table(Line { text, ..line })? {
            return Ok(());
        }
        match reply {
            Some(reply) => self.take_reply(number, reply),
            None => self.take_typed(number, prompt, command, whole.trim()),
        }
        Ok(())
    }

    fn take_table(&mut self, line: Line) -> Result<bool, FileError> {
        let taken = self.tables.take(line, &mut self.found);
        let is_taken = taken.map_err(|(number, why)| FileError::at(self.name, number, why))?;
        if is_taken {
            self.byte_count += WIDTH;
            self.end_output();
        }
        Ok(is_taken)
    }

    fn take_reply(&mut self, line: usize, reply: Reply) {
        if reply == Reply::Failure(Refusal::NoBus) {
            self.interpreter.note_missing_bus();
        }
        match reply {
            Reply::Chatter => {}
            Reply::Addresses(found) => self.tables.add_probed(line, &found, &mut self.found),
            _ if self.is_idle_output => {}
            _ => {
                self.shows_outcomes = true;
                self.running.add_reply(line, reply);
            }
        }
    }

    /// Takes `text`, which follows the `prompt` of `whole`, as a command or as prose.
    fn take_typed(&mut self, line: usize, prompt: Prompt, text: &str, whole: &str) {
        self.mentions_tools |= terminal::mentions_tool(text);
        self.has_shebang |= whole.starts_with("#!");
        let foreign = terminal::foreign(text).or_else(|| terminal::foreign(whole));
        let is_raw = is_message(text) && text.contains('@');
        let runs_tool = terminal::commands_in(text).any(terminal::runs_tool);
        if is_raw || runs_tool && terminal::foreign(text) != Some(NEEDS_A_SHELL) {
            self.has_steps |= is_raw;
            return self.take_commands(line, prompt, text);
        }

        let is_prompted = matches!(prompt, Prompt::Shell | Prompt::Traced);
        let aside = terminal::aside(text);
        if is_prompted || prompt == Prompt::Root && (aside.is_some() || foreign.is_some()) {
            self.end_command();
            self.is_idle_output = aside == Some(Aside::Idle);
            self.is_file_text = aside == Some(Aside::Viewer);
        }
        let why = match (foreign, terminal::from_tool(text)) {
            (Some(NEEDS_A_SHELL), _) if prompt == Prompt::Traced => return,
            (Some(what), _) => what,
            _ if text.is_empty() || aside.is_some() || self.is_pause(text) => return,
            (_, Some(command)) if self.announces_table(command) => return,
            _ if prompt == Prompt::Root => return,
            (_, Some(_)) => IN_A_SENTENCE,
            _ if is_step(text) => {
                self.has_steps = true;
                OWN_STEP
            }
            _ if is_prompted => OTHER_PROGRAM,
            _ if self.is_idle_output || self.is_title(text) => return,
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
        let call = Interpreter::default().read(&words).and_then(Result::ok);
        let Some(call) = call.filter(|own| matches!(own.command, Command::Dump(_) | Command::Scan))
        else {
            return false;
        };
        if call.bus.is_some() {
            self.tables.expect(vec![call], &mut self.found);
        }
        true
    }

    fn take_commands(&mut self, line: usize, prompt: Prompt, text: &str) {
        self.end_command();
        self.shows_outcomes |= matches!(prompt, Prompt::Shell | Prompt::Traced);
        self.is_idle_output = text.split(' ').any(asks_for_help);
        self.is_file_text &= prompt == Prompt::None;
        if self.is_file_text {
            self.first_command_in_a_file.get_or_insert(line);
        }
        self.running = Running::new(line, prompt);
        let mut awaited = Vec::new();
        for command in terminal::commands_in(text) {
            match self.interpreter.read(&terminal::words_of(command)) {
                _ if self.byte_count > MOST_BYTES => break,
                Some(Ok(call)) => match call.command {
                    Command::Transfers(own) => {
                        self.has_commands = true;
                        self.byte_count += own.iter().map(Transfer::wire_bytes).sum::<usize>();
                        self.running.add_command(call.bus.as_ref(), own);
                    }
                    Command::Dump(_) | Command::Scan => awaited.push(call),
                    Command::Nothing => {}
                },
                Some(Err(_)) if terminal::has_variable(command) => {
                    self.found.left_out.add(line, NEEDS_A_SHELL);
                }
                Some(Err(why)) => self.found.left_out.add(line, &why),
                None if terminal::aside(command).is_some() || self.is_pause(command) => {}
                None => self
                    .found
                    .left_out
                    .add(line, terminal::foreign(command).unwrap_or(OTHER_PROGRAM)),
            }
        }
        self.tables.expect(awaited, &mut self.found);
    }

    fn end_output(&mut self) {
        std::mem::take(&mut self.running).finish(&mut self.found);
    }

    fn end_command(&mut self) {
        self.end_output();
        self.tables.expect(Vec::new(), &mut self.found);
    }

    /// The transcript, or `None` if no line of the text is known for anything.
    pub fn finish(mut self) -> Result<Option<Transcript>, FileError> {
        if !self.continued.is_empty() {
            self.found.left_out.add(self.last_line, "the command is cut short");
        }
        self.end_command();
        let Found { mut entries, left_out } = self.found;
        entries.extend(self.trace.finish());
        if entries.is_empty() {
            let tells = |why: &str| {
                ![PROSE, OTHER_PROGRAM, LONE_ITEM, UNOWNED].contains(&why)
                    && (why != NEEDS_A_SHELL || self.mentions_tools)
            };
            let refusal =
                left_out.chief(tells).map(|(line, why)| FileError::at(self.name, line, why));
            return refusal.map_or(Ok(None), Err);
        }
        entries.sort_by_key(|entry| entry.line);
        let note = self.first_command_in_a_file.map(|line| {
            format!("The commands from line {line} on are a file's text, and are taken to have been run.")
        });
        let (name, shows_outcomes) = (self.name.into(), self.shows_outcomes);
        Ok(Some(Transcript { name, entries, left_out, note, shows_outcomes }))
    }
}

/// Whether `text` is one of ledbench's own steps, and not a sentence that begins like one.
fn is_step(text: &str) -> bool {
    let names_register =
        text.split_whitespace().nth(1).is_some_and(|own| own.trim_end_matches('.').contains('.'));
    let is_colour = text.to_lowercase().starts_with("colo")
        && text.contains(|c: char| c == '#' || c.is_ascii_digit());
    terminal::is_own_step(text) && (names_register || is_colour)
}
