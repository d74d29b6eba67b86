//! Tells the commands that a shell ran from prompts, output and prose.

use ledbench_backends::shell::Refusal;
use ledbench_backends::shell::commands::{Call, Command, Interpreter, asks_for_help, is_message};
use ledbench_backends::shell::reply::Reply;
use ledbench_backends::shell::screen::Origin;
use ledbench_chips::Address;

use super::entered::Entered;
use super::shown::Running;
use super::{
    Aside, NEEDS_A_SHELL, Prompt, Shown, aside, commands_in, foreign, has_variable, is_filler,
    is_own_step, mentions_tool, runs_busybox, runs_tool, split_prompt, undecorated, without_remark,
    words_of,
};
use crate::files::{FileError, Line};

const GARBLED: &str = "the log does not show for sure what stood on this line";
const NOT_ENTERED: &str = "this was typed, but not entered";
const ONLY_SHOWN: &str = "the command above only printed this: if it was run, delete that command";
const NOT_RUN: &str = "the output below says that this was not run";
const MAY_BE_WRAPPED: &str = "the line below may be the rest of this one: join them, or delete it";
const AFTER_EXIT: &str = "the script has ended with `exit`";
const ZSH: &str = "zsh shows a line that was given up with Ctrl+C just like one that ran. \
                   Delete any such line.";

/// What a session is read for: to run it, or as a record.
pub(crate) trait Listener {
    /// Whether the text is a script, in which a bare `#` begins a comment and is no prompt.
    const IS_SCRIPT: bool;

    /// Takes `line` if it belongs to a table or a trace, and tells whether it does.
    fn take_table(&mut self, line: Line) -> Result<bool, FileError>;

    fn take(&mut self, line: usize, event: Event) -> Result<(), FileError>;
}

pub(crate) enum Event<'a> {
    /// The commands so far have ended, and others may follow this prompt.
    Begin(Prompt),
    /// An I²C command.
    Call(Call),
    /// An I²C command that cannot be read, and why.
    Faulty(&'a str),
    /// What the output shows of each transfer since `Begin`.
    Shown(Vec<Shown>),
    /// What `i2cset -r` read after its write, which is the only transfer since `Begin`.
    ReadBack(&'a [u8]),
    /// The commands since `Begin` do not count, for this reason.
    Withdrawn(&'a str),
    /// What U-Boot's scan found.
    Probed(&'a [Address]),
    /// The line does not count, for this reason.
    LeftOut(&'a str),
    /// Anything else that is not known to be harmless. `whole` is the line that `text` is in.
    Other { text: &'a str, whole: &'a str, place: Place },
}

/// Where a text stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// On a line with no prompt.
    Alone,
    /// After a prompt, or beside an I²C command.
    Command,
    /// After a bare `#`.
    Comment,
    /// In the output of a command that touches no chip.
    IdleOutput,
    /// In other output.
    Output,
}

/// What the last command at a prompt makes of the lines below it.
#[derive(Default)]
struct Below {
    is_idle_output: bool,
    /// They may hold commands, which are only text.
    is_text: bool,
    /// They are part of a loop or a here-document, even if they were typed.
    is_block: bool,
    /// They are a file, which may hold other prompts than this one.
    prompt_of_viewer: Option<String>,
}

#[derive(Default)]
pub(crate) struct Session {
    entered: Entered,
    interpreter: Interpreter,
    running: Option<Running>,
    below: Below,
    has_prompts: bool,
    has_replies: bool,
    has_exited: bool,
    has_zsh_commands: bool,
}

impl Session {
    pub fn take<L: Listener>(&mut self, line: Line, listener: &mut L) -> Result<(), FileError> {
        if self.entered.passes(line, self.has_prompts) {
            return self.read(line, listener);
        }
        self.entered.add(line, self.has_prompts, L::IS_SCRIPT);
        self.read_entered(listener)
    }

    pub fn finish(&mut self, listener: &mut impl Listener) -> Result<(), FileError> {
        self.entered.finish();
        self.read_entered(listener)?;
        self.end_output(listener)
    }

    /// Whether the text has prompts or output, and so would show an error.
    pub fn shows_outcomes(&self) -> bool {
        self.has_prompts || self.has_replies
    }

    /// Whether the lines so far have changed what a later one means.
    pub fn has_state(&self) -> bool {
        self.has_prompts || self.has_exited || self.below.is_text || self.interpreter.has_state()
    }

    /// A sentence on what the text cannot show.
    pub fn note(&self) -> Option<String> {
        self.has_zsh_commands.then(|| ZSH.into())
    }

    fn read_entered(&mut self, listener: &mut impl Listener) -> Result<(), FileError> {
        while let Some(entry) = self.entered.next_ready() {
            match entry.left_out {
                Some(why) => listener.take(entry.number, Event::LeftOut(why))?,
                None => self.read(entry.line(), listener)?,
            }
        }
        Ok(())
    }

    fn read<L: Listener>(&mut self, line: Line, listener: &mut L) -> Result<(), FileError> {
        let (number, whole) = (line.number, line.text.trim());
        // The commonest line of a long script is spared the search for a prompt.
        if L::IS_SCRIPT && is_message(whole) && line.origin == Origin::Text && !self.has_state() {
            self.end_output(listener)?;
            return listener.take(number, Event::Other { text: whole, whole, place: Place::Alone });
        } else if line.origin == Origin::Garbled {
            self.begin(number, Prompt::Shell, listener)?;
            return listener.take(number, Event::LeftOut(GARBLED));
        }
        let text = undecorated(whole);
        if is_filler(whole) || is_filler(text) {
            self.below.is_text &= !whole.starts_with("```");
            return Ok(());
        } else if text.starts_with("BusyBox v") {
            self.interpreter.note_busybox();
        }

        let (prompt, command) = split_prompt(text);
        let reads = self.running.as_ref().is_some_and(Running::reads);
        // Some write `=> 0x11` or `# 0x11` for what was printed.
        let reply = Reply::of(without_remark(text))
            .or_else(|| Reply::of(command).filter(|it| reads && matches!(it, Reply::Bytes(_))));
        let is_awaited = reads && matches!(reply, Some(Reply::Bytes(_)));
        if !is_awaited && listener.take_table(Line { text, ..line })? {
            return self.end_output(listener);
        }
        let may_be_wrapped = (self.has_prompts || !L::IS_SCRIPT) && line.origin < Origin::Typed;
        let is_cut = |running: &mut Running| may_be_wrapped && running.may_go_on_with(text, &reply);
        if let Some(running) = self.running.take_if(is_cut) {
            return listener.take(running.line, Event::Withdrawn(MAY_BE_WRAPPED));
        }
        match reply {
            Some(reply) if self.running.is_some() || !L::IS_SCRIPT => {
                self.take_reply(Line { text, ..line }, reply, listener)
            }
            _ => {
                let shown = text.strip_suffix(command).unwrap_or(text).trim();
                let prompt = self.true_prompt(prompt, shown, command, line.origin);
                self.take_typed(line, (prompt, shown), command, listener)
            }
        }
    }

    fn take_reply<L: Listener>(
        &mut self,
        line: Line,
        reply: Reply,
        listener: &mut L,
    ) -> Result<(), FileError> {
        let is_declined =
            ["Aborting on user", ": aborting"].iter().any(|it| line.text.contains(it));
        let was_not_run = is_declined || reply == Reply::Failure(Refusal::NoTool);
        // A record keeps the failure, but a script would run the command.
        let is_withdrawn = |it: &mut Running| L::IS_SCRIPT && was_not_run && it.command_count == 1;
        if let Some(running) = self.running.take_if(is_withdrawn) {
            return listener.take(running.line, Event::Withdrawn(NOT_RUN));
        } else if reply == Reply::Failure(Refusal::NoBus) {
            self.interpreter.note_missing_bus();
        }
        match reply {
            Reply::Chatter => {}
            Reply::Addresses(found) => listener.take(line.number, Event::Probed(&found))?,
            _ if self.below.is_idle_output => {}
            _ => {
                self.has_replies = true;
                self.running.get_or_insert_default().replies.push((line.number, reply));
            }
        }
        Ok(())
    }

    /// What `shown`, which looks like `prompt`, is at this place of the session.
    fn true_prompt(&self, prompt: Prompt, shown: &str, command: &str, origin: Origin) -> Prompt {
        let viewer = self.below.prompt_of_viewer.as_deref().filter(|_| self.below.is_text);
        let is_command = || runs_tool(command) || aside(command).is_some();
        match (prompt, viewer) {
            (Prompt::Root, _) if origin >= Origin::Typed => Prompt::Shell,
            (_, Some(viewer)) if origin < Origin::Typed && shown.len() == 1 => {
                let is_same = shown == viewer && (prompt != Prompt::Root || is_command());
                if is_same { prompt } else { Prompt::None }
            }
            (Prompt::Root, _) if origin == Origin::Logged && is_command() => Prompt::Shell,
            _ => prompt,
        }
    }

    /// Takes `text`, which follows the prompt of `line`, as commands or as something else.
    fn take_typed<L: Listener>(
        &mut self,
        line: Line,
        (prompt, shown): (Prompt, &str),
        text: &str,
        listener: &mut L,
    ) -> Result<(), FileError> {
        let (number, whole) = (line.number, line.text.trim());
        let other = |place| Event::Other { text, whole, place };
        let is_raw = is_message(text) && text.contains('@');
        let needs_a_shell = foreign(text) == Some(NEEDS_A_SHELL);
        let has_tool = commands_in(text).any(runs_tool) && !needs_a_shell && !is_own_step(text);
        let is_command = if is_raw { !L::IS_SCRIPT } else { has_tool };
        let aside = aside(text);

        if line.origin == Origin::NotEntered || text.contains("^C") && (is_command || is_raw) {
            self.begin(number, prompt, listener)?;
            return if text.is_empty() {
                Ok(())
            } else {
                listener.take(number, Event::LeftOut(NOT_ENTERED))
            };
        } else if self.has_exited {
            let is_comment = prompt == Prompt::Root;
            return if is_comment {
                Ok(())
            } else {
                listener.take(number, Event::LeftOut(AFTER_EXIT))
            };
        } else if prompt == Prompt::None && self.is_output(line.origin) {
            let is_step = is_command || is_raw || is_own_step(text);
            let place = if self.below.is_idle_output { Place::IdleOutput } else { Place::Output };
            return listener
                .take(number, if is_step { Event::LeftOut(ONLY_SHOWN) } else { other(place) });
        }

        let is_prompted = matches!(prompt, Prompt::Shell | Prompt::Traced);
        let shows_a_file = matches!(words_of(text)[..], ["cat", _]);
        // The lines of one paste all stand above their output.
        let goes_on = prompt == Prompt::None
            && self.has_prompts
            && self.running.as_ref().is_some_and(|running| running.replies.is_empty());
        let is_root_command =
            prompt == Prompt::Root && (aside.is_some() || foreign(text).is_some());
        if is_prompted || is_root_command && !L::IS_SCRIPT || is_command && !goes_on {
            self.begin(number, prompt, listener)?;
        }
        if is_prompted || prompt == Prompt::Root && shows_a_file {
            let asks_for_usage = is_command && text.split(' ').any(asks_for_help)
                || aside == Some(Aside::Idle) && mentions_tool(text);
            let is_viewer = asks_for_usage || aside == Some(Aside::Viewer);
            let is_known = is_command || is_raw || is_own_step(text) || aside.is_some();
            self.below = Below {
                is_idle_output: asks_for_usage || aside == Some(Aside::Idle),
                is_text: is_viewer || !is_known && !text.is_empty() && !text.starts_with("sleep "),
                is_block: needs_a_shell || text.contains("<<"),
                prompt_of_viewer: is_viewer.then(|| shown.into()),
            };
        } else if is_root_command && !L::IS_SCRIPT {
            self.below.is_idle_output = aside == Some(Aside::Idle);
        }

        match prompt {
            Prompt::Root if L::IS_SCRIPT => {
                // The output of a command that is commented out goes with it.
                self.running = self.running.take().or(is_command.then(Running::default));
                Ok(())
            }
            _ if is_command => self.take_commands(line, text, listener),
            Prompt::None if self.below.is_idle_output && !is_raw && !is_own_step(text) => {
                listener.take(number, other(Place::IdleOutput))
            }
            Prompt::None if words_of(text).first() == Some(&"exit") => {
                self.has_exited = true;
                Ok(())
            }
            _ if text.is_empty() || aside.is_some() => Ok(()),
            Prompt::Traced if needs_a_shell => Ok(()),
            Prompt::None => {
                if is_raw || is_own_step(text) {
                    self.end_output(listener)?;
                }
                listener.take(number, other(Place::Alone))
            }
            Prompt::Root => listener.take(number, other(Place::Comment)),
            Prompt::Shell | Prompt::Traced => {
                self.running = Some(Running::of_other_program(number));
                listener.take(number, other(Place::Command))
            }
        }
    }

    /// Whether a line with no prompt was printed, and not typed.
    fn is_output(&self, origin: Origin) -> bool {
        match origin {
            Origin::Text => self.below.is_text,
            Origin::Logged => self.below.is_text || self.has_prompts,
            _ => self.below.is_block,
        }
    }

    fn take_commands(
        &mut self,
        line: Line,
        text: &str,
        listener: &mut impl Listener,
    ) -> Result<(), FileError> {
        let running = self.running.get_or_insert_with(|| Running::of_tools(line.number));
        for command in commands_in(text) {
            running.command_count += 1;
            let call = self.interpreter.read(&words_of(command), runs_busybox(command));
            let event = match call {
                Some(Ok(call)) => {
                    if let Command::Transfers(transfers) = &call.command {
                        running.add(transfers);
                        self.has_zsh_commands |= line.origin == Origin::TypedAtZsh;
                    }
                    Event::Call(call)
                }
                Some(Err(_)) if has_variable(command) => Event::Faulty(NEEDS_A_SHELL),
                Some(Err(ref why)) => Event::Faulty(why),
                None if aside(command).is_some() => continue,
                None => Event::Other { text: command, whole: command, place: Place::Command },
            };
            listener.take(line.number, event)?;
        }
        Ok(())
    }

    fn begin(
        &mut self,
        line: usize,
        prompt: Prompt,
        listener: &mut impl Listener,
    ) -> Result<(), FileError> {
        self.end_output(listener)?;
        self.has_prompts |= matches!(prompt, Prompt::Shell | Prompt::Traced);
        self.below = Below::default();
        listener.take(line, Event::Begin(prompt))
    }

    fn end_output(&mut self, listener: &mut impl Listener) -> Result<(), FileError> {
        self.running.take().map_or(Ok(()), |running| running.finish(listener))
    }
}
