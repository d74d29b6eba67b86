//! Tells the commands that a shell ran from prompts, output and prose.

use ledbench_backends::internal::shell::Refusal;
use ledbench_backends::internal::shell::commands::{Command, Interpreter, is_message};
use ledbench_backends::internal::shell::reply::Reply;
use ledbench_backends::internal::shell::screen::Origin;

use super::entered::Entered;
use super::prompt::after_zsh_continuation;
use super::shown::Running;
use super::split::joined_commands;
use super::typed::{Below, Typed};
use super::unrun::{NOT_RUN, why_unrun};
use super::{
    Aside, Event, Listener, NEEDS_A_SHELL, Place, Prompt, aside, foreign, has_variable, is_filler,
    may_fail_unseen, mentions_tool, runs_busybox, runs_tool, split_prompt, undecorated,
    without_remark, words_of,
};
use crate::files::{FileError, Line};

const GARBLED: &str = "the log does not show for sure what stood on this line: \
                       it was drawn over, or the line ends were changed";
const NOT_ENTERED: &str = "this was typed, but not entered";
const ONLY_SHOWN: &str = "the command above only printed this: if it was run, delete that command";
const MAY_BE_WRAPPED: &str = "the line below may be the rest of this one: join them, or delete it";
const IN_A_BLOCK: &str =
    "this was typed inside a quote, a block or a condition, and may not have run";
const AFTER_A_TEST: &str =
    "the text does not show whether the command before `&&` let the rest run";
const TRACED: &str = "the `+` lines below are taken for what this ran";
const AFTER_EXIT: &str = "the script has ended with `exit`";
const ZSH: &str = "zsh shows a line that was given up with Ctrl+C just like one that ran. \
                   Delete any such line.";

#[derive(Default)]
pub(crate) struct Session {
    entered: Entered,
    interpreter: Interpreter,
    running: Option<Running>,
    /// The lines whose I²C commands the output may still show not to have run.
    tool_lines: Vec<usize>,
    below: Below,
    has_prompts: bool,
    has_replies: bool,
    has_exited: bool,
    /// Whether `set -x` was typed, after which the shell prints each command again.
    is_tracing: bool,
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
            self.tool_lines.clear();
            self.end_output(listener)?;
            return listener.take(number, Event::Other { text: whole, whole, place: Place::Alone });
        } else if line.origin == Origin::Garbled {
            self.begin(number, Prompt::Shell, listener)?;
            return listener.take(number, Event::LeftOut(GARBLED));
        }
        let text = undecorated(whole);
        // sudo's question is a filler, unless it was given up.
        if (is_filler(whole) || is_filler(text)) && !text.ends_with("^C") {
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
        if let Some(why) = why_unrun(text, prompt, reply.as_ref()) {
            if let Some(&first) = self.tool_lines.first() {
                self.withdraw(first, why, listener)?;
            }
            // The next prompt may follow `^C` on its line.
            if self.below.is_withdrawn && prompt == Prompt::None {
                return Ok(());
            }
        }
        let may_be_wrapped = self.has_prompts || !L::IS_SCRIPT;
        let is_cut = |running: &mut Running| may_be_wrapped && running.may_go_on_with(text, &reply);
        if let Some(running) = self.running.take_if(is_cut) {
            return self.withdraw(running.line, MAY_BE_WRAPPED, listener);
        }
        match reply {
            Some(_) if self.below.is_withdrawn => Ok(()),
            Some(reply) if self.running.is_some() || !L::IS_SCRIPT => {
                self.take_reply(Line { text, ..line }, reply, listener)
            }
            _ => {
                let shown = text.strip_suffix(command).unwrap_or(text).trim();
                let prompt = self.true_prompt(prompt, shown, command, line.origin);
                self.take_typed(line, &Typed::new(prompt, shown, command, L::IS_SCRIPT), listener)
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
        let has_failed = matches!(reply, Reply::Failure(_));
        // A record keeps the failure, but a script would run the command, or those after its `&&`.
        let is_withdrawn = |running: &mut Running| {
            L::IS_SCRIPT
                && running.line > 0
                && (was_not_run || has_failed && running.has_conditions)
        };
        if let Some(running) = self.running.take_if(is_withdrawn) {
            return self.withdraw(running.line, NOT_RUN, listener);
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

    /// Takes back the commands from line `first` on, which may be a paste of several lines.
    fn withdraw(
        &mut self,
        first: usize,
        why: &str,
        listener: &mut impl Listener,
    ) -> Result<(), FileError> {
        (self.running, self.below.is_withdrawn) = (None, true);
        listener.take(first, Event::Withdrawn(why))?;
        let mut others = self.tool_lines.drain(..).filter(|&line| line != first);
        others.try_for_each(|line| listener.take(line, Event::LeftOut(why)))
    }

    /// What `shown`, which looks like `prompt`, is at this place of the session.
    fn true_prompt(&self, prompt: Prompt, shown: &str, command: &str, origin: Origin) -> Prompt {
        let viewer = self.below.prompt_of_viewer.as_deref().filter(|_| self.below.is_text);
        let is_command = || runs_tool(command) || aside(command).is_some();
        match (prompt, viewer) {
            _ if self.below.ends_at_mark && origin < Origin::Typed => Prompt::None,
            (Prompt::Root, _) if origin >= Origin::Typed => Prompt::Shell,
            (_, Some(viewer)) if origin < Origin::Typed && shown.len() == 1 => {
                let is_same = shown == viewer && (prompt != Prompt::Root || is_command());
                if is_same { prompt } else { Prompt::None }
            }
            (Prompt::Root, _) if origin == Origin::Logged && is_command() => Prompt::Shell,
            _ => prompt,
        }
    }

    /// Takes a line that is no table and no reply.
    fn take_typed<L: Listener>(
        &mut self,
        line: Line,
        typed: &Typed,
        listener: &mut L,
    ) -> Result<(), FileError> {
        let Typed { prompt, text, .. } = *typed;
        let is_step = typed.is_command || typed.is_step;
        let is_given_up = (is_step || prompt == Prompt::Shell) && text.contains("^C");
        let event = if line.origin == Origin::NotEntered || is_given_up {
            self.begin(line.number, prompt, listener)?;
            (!text.is_empty()).then_some(Event::LeftOut(NOT_ENTERED))
        } else if self.is_continuation(line) && !self.below.is_chained {
            (is_step || mentions_tool(text)).then_some(Event::LeftOut(IN_A_BLOCK))
        } else if self.has_exited {
            (prompt != Prompt::Root).then_some(Event::LeftOut(AFTER_EXIT))
        } else if prompt == Prompt::None && self.is_output(line.origin) {
            let place = if self.below.is_idle_output { Place::IdleOutput } else { Place::Output };
            let output = Event::Other { text, whole: line.text.trim(), place };
            Some(if is_step { Event::LeftOut(ONLY_SHOWN) } else { output })
        } else {
            return self.take_entered(line, typed, listener);
        };
        event.map_or(Ok(()), |event| listener.take(line.number, event))
    }

    /// Takes a line that the shell may have run.
    fn take_entered<L: Listener>(
        &mut self,
        line: Line,
        typed: &Typed,
        listener: &mut L,
    ) -> Result<(), FileError> {
        let Typed { prompt, text, is_command, is_step, aside, .. } = *typed;
        let may_be_trace = prompt == Prompt::Traced && self.below.may_be_trace;
        if let Some(program) = self.running.take_if(|_| may_be_trace) {
            self.withdraw(program.line, TRACED, listener)?;
        }
        let is_root = prompt == Prompt::Root;
        let is_root_command =
            is_root && !L::IS_SCRIPT && (aside.is_some() || foreign(text).is_some());
        // The lines of one paste all stand above their output.
        let goes_on = prompt == Prompt::None
            && self.has_prompts
            && self.running.as_ref().is_some_and(|running| running.replies.is_empty());
        if prompt.is_a_shells() || is_root_command || is_command && !goes_on {
            self.begin(line.number, prompt, listener)?;
        } else if is_step && !is_root {
            self.tool_lines.clear();
            self.end_output(listener)?;
        } else if is_root && !L::IS_SCRIPT {
            // The output below may be another program's.
            self.tool_lines.clear();
        }
        if prompt.is_a_shells() || is_root && matches!(words_of(text)[..], ["cat", _]) {
            self.below = typed.below(line.origin);
            self.is_tracing = text == "set -x" || self.is_tracing && text != "set +x";
            self.below.may_be_trace |= self.is_tracing && prompt == Prompt::Shell;
        } else if is_root_command {
            self.below.is_idle_output = aside == Some(Aside::Idle);
        }
        self.below.is_chained = typed.is_chained();

        let place = match prompt {
            Prompt::Root if L::IS_SCRIPT => {
                // The output of a command that is commented out goes with it.
                self.running = self.running.take().or(is_command.then(Running::default));
                return Ok(());
            }
            _ if is_command => return self.take_commands(line, text, listener),
            Prompt::None if self.below.is_idle_output && !is_step => Place::IdleOutput,
            _ if text.is_empty() || aside.is_some() => {
                self.has_exited = prompt == Prompt::None && words_of(text).first() == Some(&"exit");
                return Ok(());
            }
            Prompt::Traced if typed.needs_a_shell => return Ok(()),
            Prompt::None => Place::Alone,
            Prompt::Root => Place::Comment,
            Prompt::Shell | Prompt::Traced => {
                self.running = Some(Running::of_other_program(line.number));
                Place::Command
            }
        };
        listener.take(line.number, Event::Other { text, whole: line.text.trim(), place })
    }

    /// Whether the shell asked for `line` as the rest of a command. In plain text `>` may quote.
    fn is_continuation(&self, Line { text, origin, .. }: Line) -> bool {
        self.has_prompts && origin >= Origin::Typed && text.starts_with('>')
            || after_zsh_continuation(text).is_some()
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
        running.has_conditions |= text.contains("&&");
        self.tool_lines.push(line.number);
        let mut is_unsure = false;
        for (follows_and, command) in joined_commands(text) {
            if is_unsure && follows_and {
                listener.take(line.number, Event::LeftOut(AFTER_A_TEST))?;
                continue;
            }
            is_unsure = may_fail_unseen(command);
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
        self.has_prompts |= prompt.is_a_shells();
        self.below = Below::default();
        self.tool_lines.clear();
        listener.take(line, Event::Begin(prompt))
    }

    fn end_output(&mut self, listener: &mut impl Listener) -> Result<(), FileError> {
        self.running.take().map_or(Ok(()), |running| running.finish(listener))
    }
}
