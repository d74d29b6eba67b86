//! What kind of command a line holds, and so what the lines below it are.

use ledbench_backends::internal::shell::commands::{asks_for_help, is_message};
use ledbench_backends::internal::shell::screen::Origin;

use super::foreign::is_shell_syntax;
use super::{
    Aside, FILTERS, Prompt, aside, commands_in, is_own_step, may_fail_unseen, mentions_tool,
    runs_tool, without_remark,
};

pub(super) struct Typed<'a> {
    pub prompt: Prompt,
    prompt_text: &'a str,
    /// What follows the prompt.
    pub text: &'a str,
    /// Whether it has an I²C command for the shells' interpreter.
    pub is_command: bool,
    /// Whether it is a step that only a script has.
    pub is_step: bool,
    pub needs_a_shell: bool,
    pub aside: Option<Aside>,
}

/// What the last command at a prompt makes of the lines below it.
#[derive(Default)]
pub(super) struct Below {
    pub is_idle_output: bool,
    /// They may hold commands, which are only text.
    pub is_text: bool,
    /// They are part of a loop or a here-document, even if they were typed.
    pub is_block: bool,
    /// They are output, up to the next prompt that the shell has marked as its own.
    pub ends_at_mark: bool,
    /// The next one follows an `&&` whose commands have worked.
    pub is_chained: bool,
    /// They are what an unknown program at a prompt printed, which may be its trace.
    pub may_be_trace: bool,
    /// They are a file, which may hold other prompts than this one.
    pub prompt_of_viewer: Option<String>,
    /// They are the output of commands that do not count.
    pub is_withdrawn: bool,
}

impl<'a> Typed<'a> {
    pub fn new(prompt: Prompt, prompt_text: &'a str, text: &'a str, is_script: bool) -> Self {
        let is_raw = is_message(text) && text.contains('@');
        let is_step = if is_raw { is_script } else { is_own_step(text) };
        let needs_a_shell = is_shell_syntax(text);
        let is_command = !is_step && (is_raw || !needs_a_shell && commands_in(text).any(runs_tool));
        let aside = if is_command { None } else { aside(text) };
        Self { prompt, prompt_text, text, is_command, is_step, needs_a_shell, aside }
    }

    /// Whether it ends in `&&`, and the output would show if what follows did not run.
    pub fn is_chained(&self) -> bool {
        without_remark(self.text).ends_with("&&") && !commands_in(self.text).any(may_fail_unseen)
    }

    pub fn below(&self, origin: Origin) -> Below {
        let Self { text, is_command, aside, .. } = *self;
        let shows_usage = is_command && text.split(' ').any(asks_for_help)
            || aside == Some(Aside::Idle) && mentions_tool(text);
        let is_viewer = shows_usage || aside == Some(Aside::Viewer);
        let is_known = is_command || self.is_step || aside.is_some() || text.starts_with("sleep ");
        let is_filter =
            |command: &str| command.split(' ').next().is_some_and(|it| FILTERS.contains(&it));
        let has_open_quote =
            ['"', '\''].iter().any(|&mark| without_remark(text).matches(mark).count() % 2 == 1);
        Below {
            is_idle_output: shows_usage || aside == Some(Aside::Idle),
            is_text: is_viewer || !is_known && !text.is_empty(),
            is_block: self.needs_a_shell || text.contains("<<") || has_open_quote,
            ends_at_mark: matches!(origin, Origin::Typed | Origin::TypedAtZsh)
                && (is_viewer || !is_known && commands_in(text).all(is_filter)),
            is_chained: false,
            may_be_trace: self.prompt == Prompt::Shell && !is_known,
            prompt_of_viewer: is_viewer.then(|| self.prompt_text.into()),
            is_withdrawn: false,
        }
    }
}
