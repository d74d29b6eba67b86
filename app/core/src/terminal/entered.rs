//! Lines that are known only by those below them: continued or recalled ones, and typing ahead.

use std::collections::VecDeque;

use ledbench_backends::internal::shell::commands::is_message;
use ledbench_backends::internal::shell::screen::Origin;

use super::history::{before_recall, is_expansion};
use super::{Prompt, is_own_step, mentions_tool, runs_tool, split_prompt, undecorated};
use crate::files::Line;

const LONGEST_CONTINUATION: usize = 1 << 20;
const MOST_WAITING: usize = 1000;
const CUT_SHORT: &str = "the command is cut short";
const TYPED_AHEAD: &str = "this is the echo of typing ahead, which the shell shows again below";
const ONLY_RECALLED: &str = "with `:p` the shell prints a line of its history, and does not run it";

/// A line, with those that continue it.
pub(super) struct WholeLine {
    pub number: usize,
    text: String,
    origin: Origin,
    /// Why it does not count, if it does not.
    pub left_out: Option<&'static str>,
}

impl WholeLine {
    pub fn line(&self) -> Line<'_> {
        let Self { number, ref text, origin, .. } = *self;
        Line { text, number, origin, is_ended: true, offset: 0 }
    }

    fn split(&self) -> (Prompt, &str) {
        split_prompt(undecorated(&self.text))
    }
}

#[derive(Default)]
pub(super) struct Entered {
    /// The start of a command whose line ended in a backslash.
    continued: Option<WholeLine>,
    /// A line that asks for one of the history, which the shell prints next.
    recall: Option<WholeLine>,
    /// The lines from a command with no prompt on, until the next prompt shows what they are.
    waiting: Vec<WholeLine>,
    ready: VecDeque<WholeLine>,
}

impl Entered {
    /// Whether `line` can be read at once, without being added.
    pub fn passes(&self, line: Line, has_prompts: bool) -> bool {
        !has_prompts
            && self.continued.is_none()
            && self.recall.is_none()
            && !line.text.trim_end().ends_with('\\')
            && memchr::memchr2(b'!', b'^', line.text.as_bytes()).is_none()
    }

    pub fn add(&mut self, line: Line, has_prompts: bool, is_script: bool) {
        let Line { text, number, origin, .. } = line;
        if self.takes_expansion(line) {
            return;
        }
        let mut whole = match self.continued.take() {
            Some(mut start) => {
                // A shell asks for the rest with `> `.
                let rest = text.strip_prefix("> ").unwrap_or(text);
                let going_on = without_backslash(rest);
                start.text += going_on.unwrap_or(rest);
                // zsh ends its row once more after Enter.
                let is_filler = text.is_empty() && start.origin == Origin::TypedAtZsh;
                start.origin = start.origin.max(origin);
                if (going_on.is_some() || is_filler) && start.text.len() < LONGEST_CONTINUATION {
                    self.continued = Some(start);
                    return;
                }
                start
            }
            None => WholeLine { number, text: text.into(), origin, left_out: None },
        };
        let (prompt, command) = whole.split();
        let is_comment = is_script && (prompt, origin) == (Prompt::Root, Origin::Text);
        let is_continued = |start: &str| {
            start.ends_with(' ') || mentions_tool(start) || is_message(start) || is_own_step(start)
        };
        if whole.number == number
            && !is_comment
            && without_backslash(command).is_some_and(is_continued)
        {
            whole.text.truncate(whole.text.rfind('\\').unwrap_or(0));
            self.continued = Some(whole);
            return;
        }
        let may_be_echo = has_prompts && origin == Origin::Text && runs_tool(command);
        let is_at_prompt =
            prompt == Prompt::Shell || prompt == Prompt::Root && origin >= Origin::Typed;
        if is_at_prompt && before_recall(command).is_some() {
            self.release(command);
            self.recall = Some(whole);
            return;
        } else if prompt != Prompt::None || self.waiting.len() == MOST_WAITING {
            self.release(command);
        } else if may_be_echo || !self.waiting.is_empty() {
            return self.waiting.push(whole);
        }
        self.ready.push_back(whole);
    }

    /// Puts `line` in the place of the command above it, if it is that command's expansion.
    fn takes_expansion(&mut self, line: Line) -> bool {
        let text = undecorated(line.text);
        let Some(mut recall) = self.recall.take_if(|_| !text.is_empty()) else {
            return self.recall.is_some();
        };
        let command = recall.split().1;
        let is_taken = line.origin < Origin::Typed && is_expansion(text, command);
        if is_taken && let Some(start) = recall.text.rfind(command) {
            recall.left_out = command.contains(":p").then_some(ONLY_RECALLED);
            recall.text.replace_range(start.., text);
        }
        self.ready.push_back(recall);
        is_taken
    }

    /// The waiting commands were pasted and ran, unless the `next` at a prompt is one of them.
    fn release(&mut self, next: &str) {
        let are_echoes =
            runs_tool(next) && self.waiting.iter().any(|line| line.split().1.starts_with(next));
        for mut line in self.waiting.drain(..) {
            line.left_out = (are_echoes && mentions_tool(&line.text)).then_some(TYPED_AHEAD);
            self.ready.push_back(line);
        }
    }

    pub fn finish(&mut self) {
        self.release("");
        let cut = self.continued.take().map(|line| WholeLine { left_out: Some(CUT_SHORT), ..line });
        self.ready.extend(self.recall.take().into_iter().chain(cut));
    }

    pub fn next_ready(&mut self) -> Option<WholeLine> {
        self.ready.pop_front()
    }
}

/// `text` less the backslash that continues it, if it has one outside a comment.
fn without_backslash(text: &str) -> Option<&str> {
    text.trim_end().strip_suffix('\\').filter(|start| !start.contains(" #"))
}
