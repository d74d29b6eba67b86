//! Lines that are known only by those below them: continued ones, and echoes of typing ahead.

use std::collections::VecDeque;

use ledbench_backends::shell::commands::is_message;
use ledbench_backends::shell::screen::Origin;

use super::{Prompt, is_own_step, mentions_tool, runs_tool, split_prompt, undecorated};
use crate::files::Line;

const LONGEST_CONTINUATION: usize = 1 << 20;
const MOST_WAITING: usize = 1000;
const CUT_SHORT: &str = "the command is cut short";
const TYPED_AHEAD: &str = "this is the echo of typing ahead, which the shell shows again below";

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
    /// The lines from a command with no prompt on, until the next prompt shows what they are.
    waiting: Vec<WholeLine>,
    ready: VecDeque<WholeLine>,
}

impl Entered {
    /// Whether `line` can be read at once, without being added.
    pub fn passes(&self, line: Line, has_prompts: bool) -> bool {
        !has_prompts && self.continued.is_none() && !line.text.trim_end().ends_with('\\')
    }

    pub fn add(&mut self, line: Line, has_prompts: bool, is_script: bool) {
        let Line { text, number, origin, .. } = line;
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
        if prompt != Prompt::None || self.waiting.len() == MOST_WAITING {
            self.release(command);
        } else if may_be_echo || !self.waiting.is_empty() {
            return self.waiting.push(whole);
        }
        self.ready.push_back(whole);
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
        self.ready.extend(cut);
    }

    pub fn next_ready(&mut self) -> Option<WholeLine> {
        self.ready.pop_front()
    }
}

/// `text` less the backslash that continues it, if it has one outside a comment.
fn without_backslash(text: &str) -> Option<&str> {
    text.trim_end().strip_suffix('\\').filter(|start| !start.contains(" #"))
}
