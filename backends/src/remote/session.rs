//! Running batches of commands at a Linux shell, one line for each batch.
//!
//! The board runs a small loop that reads lines, so nothing is written there, not even to the
//! shell's history. Each line and each answer starts with its own length. A line that lost
//! characters is therefore never run, and an answer that a kernel message broke is asked for again.

use std::time::Duration;

use super::{TIMEOUT, sighting};
use crate::serial::port::parse_patience;
use crate::shell::i2c_tools::{HELD_WORDS, NACK_WORDS};
use crate::{Spec, Trouble};

/// What the loop shows when it is ready, to us and to anyone who finds it left behind.
pub(super) const PROMPT: &str = "ledbench (Ctrl-D ends it)> ";
const LOOP: &str = "sh -c 'while printf \"ledbench (Ctrl-%s ends it)> \" D;read -r n l;\
                    do [ \"$n\" = ${#l} ]&&eval \"$l\";done'";
/// A Linux terminal drops what follows the 4095th character of a line.
pub(super) const LONGEST_COMMANDS: usize = 4000;
const USUAL_PATIENCE: Duration = Duration::from_secs(5);
/// The time to start one program, on a slow board.
const PATIENCE_PER_COMMAND: Duration = Duration::from_millis(100);
const ATTEMPTS: usize = 4;

/// A way to the loop on the board.
pub(super) trait Link: Send {
    /// Sends `line`, and returns the text that follows, up to the next [`PROMPT`].
    fn exchange(&mut self, line: &str, patience: Duration) -> Result<String, Trouble>;

    /// Sends nothing more, and from now on fails with `why`.
    fn abandon(&mut self, why: String) -> Trouble;
}

/// What came of one command.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Answer {
    /// It succeeded, and printed this.
    Done(String),
    Nack,
    /// It failed in another way, and printed this.
    Failed(String),
}

/// Whether a batch goes on after an address that a driver holds. No other failure lets it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum AtHeld {
    Stop,
    GoOn,
}

pub(super) struct Session {
    link: Box<dyn Link>,
    /// What to call the board in a sentence.
    pub(super) place: String,
    patience: Duration,
    /// Numbers the answers, so that a late one is not taken for the next.
    batches: u32,
}

pub(super) fn patience(spec: &Spec) -> Result<Duration, Trouble> {
    spec.setting(TIMEOUT.key).map_or(Ok(USUAL_PATIENCE), parse_patience)
}

/// The command that starts the loop. Nothing of the user's goes into it.
pub(super) fn loop_command(uses_sudo: bool) -> String {
    format!("{}{LOOP}", if uses_sudo { "sudo -n " } else { "" })
}

/// `line` as the loop wants it.
pub(super) fn counted(line: &str) -> String {
    format!("{} {line}", line.len())
}

/// The trouble, if `text` shows that sudo would not start the loop.
pub(super) fn sudo_failure(place: &str, text: &str) -> Option<Trouble> {
    let said = sighting::quoted(text.lines().find(|line| line.contains("sudo:"))?);
    Some(Trouble::Disconnected(format!(
        "sudo does not work unasked on {place}: {said}. Leave out sudo=on, and log in as root or \
         join the i2c group there."
    )))
}

impl Session {
    /// Teaches the loop `t`, which runs a command and adds its answer to `$r`, and `e`, which
    /// prints `$r`.
    pub(super) fn start(
        link: Box<dyn Link>,
        place: String,
        patience: Duration,
    ) -> Result<Self, Trouble> {
        let nacks: Vec<_> = NACK_WORDS.iter().map(|words| format!("*'{words}'*")).collect();
        let mut session = Self { link, place, patience, batches: 0 };
        session.define(&format!(
            "set -f;export LC_ALL=C PATH=\"$PATH:/usr/local/sbin:/usr/sbin:/sbin\";\
             e(){{ printf '<%s:%s:%s>\\n' $1 ${{#r}} \"$r\";}};\
             t(){{ [ \"$s\" ]&&return;if o=$(\"$@\" 2>&1);then r=\"$r+$o~\";else case $k$o in \
             {})r=\"$r-~\";;k*'{HELD_WORDS}'*busy*)r=\"$r!$o~\";;*)r=\"$r!$o~\" s=1;;esac;fi;}}",
            nacks.join("|")
        ))?;
        Ok(session)
    }

    /// Runs a line that prints nothing, such as the definition of a function.
    pub(super) fn define(&mut self, line: &str) -> Result<(), Trouble> {
        self.answers(&format!("{line};r="), self.patience).map(drop)
    }

    /// Runs one program.
    pub(super) fn ask(&mut self, command: &str) -> Result<Answer, Trouble> {
        let answer = self.run(&[format!("t {command}")], AtHeld::Stop)?.into_iter().next();
        answer.ok_or_else(|| self.garbled(""))
    }

    /// Runs commands that each call `t` once. There is no answer for those after a failure.
    pub(super) fn run(
        &mut self,
        commands: &[String],
        at_held: AtHeld,
    ) -> Result<Vec<Answer>, Trouble> {
        let goes_on = if at_held == AtHeld::GoOn { "k" } else { "" };
        let patience = self.patience + PATIENCE_PER_COMMAND * commands.len() as u32;
        let text = self.answers(&format!("r= s= k={goes_on};{}", commands.join(";")), patience)?;
        let answer = |item: &str| match item.split_at_checked(1)? {
            ("+", printed) => Some(Answer::Done(printed.into())),
            ("-", "") => Some(Answer::Nack),
            ("!", printed) => Some(Answer::Failed(printed.into())),
            _ => None,
        };
        let answers: Option<Vec<_>> = text.split_terminator('~').map(answer).collect();
        let is_whole = |answers: &Vec<Answer>| {
            let has_stopped = matches!(answers.last(), Some(Answer::Failed(_)));
            answers.len() == commands.len() || answers.len() < commands.len() && has_stopped
        };
        answers.filter(is_whole).ok_or_else(|| self.garbled(&text))
    }

    /// Runs `line`, and returns `$r`.
    fn answers(&mut self, line: &str, patience: Duration) -> Result<String, Trouble> {
        self.batches = self.batches.wrapping_add(1);
        let number = self.batches;
        // However often it is sent, it runs once.
        let line = counted(&format!("[ \"$b\" = {number} ]||{{ {line};b={number};}};e $b"));
        let mut text = String::new();
        for _ in 0..ATTEMPTS {
            text = self.link.exchange(&line, patience)?;
            if let Some(answers) = framed(&text, number) {
                return Ok(answers.into());
            }
        }
        Err(self.garbled(&text))
    }

    /// Gives up on an answer that cannot be right.
    pub(super) fn garbled(&mut self, text: &str) -> Trouble {
        let (place, said) = (&self.place, sighting::quoted(text));
        self.link.abandon(format!("The answer from {place} makes no sense: {said}. Connect again."))
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // The user's own shell has another prompt, so there is no answer to wait for.
        let _ = self.link.exchange(&counted("exit"), Duration::ZERO);
    }
}

/// The text of `<number:length:text>`, if it has that length.
fn framed(text: &str, number: u32) -> Option<&str> {
    let (length, rest) = text.split_once(&format!("<{number}:"))?.1.split_once(':')?;
    let (answers, end) = rest.split_at_checked(length.parse().ok()?)?;
    end.starts_with(">\n").then_some(answers)
}
