//! Running batches of commands at a Linux shell, one line for each batch.
//!
//! The board runs a small loop that reads lines, so nothing is written there, not even to the
//! shell's history. A line starts with its own length, so no part of one is ever run. An answer is
//! printed twice, and is asked for again until its copies agree. Neither needs a program that the
//! board may lack.

use std::collections::HashMap;
use std::time::Duration;

use super::{TIMEOUT, sighting};
use crate::serial::port::parse_patience;
use crate::shell::i2c_tools::{HELD_WORDS, NACK_WORDS};
use crate::{Spec, Trouble};

/// What the loop shows when it is ready, to us and to anyone who finds it left behind.
pub(super) const PROMPT: &str = "ledbench (Ctrl-D ends it)> ";
/// It ignores the keys that send signals, since one flipped bit makes a `#` into Ctrl-C.
const LOOP: &str = "sh -c 'trap \"\" INT QUIT TSTP;\
                    while printf \"ledbench (Ctrl-%s ends it)> \" D;read -r n l;\
                    do [ \"$n\" = ${#l} ]&&eval \"$l\";done'";
/// A Linux terminal drops what follows the 4095th character of a line.
pub(super) const LONGEST_COMMANDS: usize = 4000;
const USUAL_PATIENCE: Duration = Duration::from_secs(5);
/// The time to start one program, on a slow board.
const PATIENCE_PER_COMMAND: Duration = Duration::from_millis(100);
/// How many lines in a row may be damaged before the link counts as too noisy.
const ATTEMPTS: usize = 32;
/// A line that keeps being damaged goes in pieces of this length.
const PIECE: usize = 64;

/// A way to the loop on the board.
pub(super) trait Link: Send {
    /// Sends `line`, and returns the text that follows, up to the next [`PROMPT`]. With `None`, the
    /// line was damaged on its way and has not been entered.
    fn exchange(&mut self, line: &str, patience: Duration) -> Result<Option<String>, Trouble>;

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
    /// prints `$r` twice. An error that matches the pattern `$z` is a NACK too.
    pub(super) fn start(
        link: Box<dyn Link>,
        place: String,
        patience: Duration,
    ) -> Result<Self, Trouble> {
        let nacks: Vec<_> = NACK_WORDS.iter().map(|words| format!("*'{words}'*")).collect();
        let mut session = Self { link, place, patience, batches: 0 };
        session.define(&format!(
            "set -f;z=_;export LC_ALL=C PATH=\"$PATH:/usr/local/sbin:/usr/sbin:/sbin\";\
             e(){{ printf '<%s:%s:%s>\\n' $b ${{#r}} \"$r\" $b ${{#r}} \"$r\";}};\
             t(){{ [ \"$s\" ]&&return;if o=$(\"$@\" 2>&1);then r=\"$r+$o~\";else case $k$o in \
             {}|$z)r=\"$r-~\";;k*'{HELD_WORDS}'*busy*)r=\"$r!$o~\";;*)r=\"$r!$o~\" s=1;;esac;fi;}}",
            nacks.join("|")
        ))?;
        Ok(session)
    }

    /// Runs a line that prints nothing, such as the definition of a function.
    pub(super) fn define(&mut self, line: &str) -> Result<(), Trouble> {
        self.answers(&format!("{line};r="), self.patience).map(drop)
    }

    /// From now on, an error that has `words` in it is a NACK.
    pub(super) fn take_for_a_nack(&mut self, words: &str) -> Result<(), Trouble> {
        self.define(&format!("z='*{words}*'"))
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
        let mut line = format!("[ \"$b\" = {number} ]||{{ {line};b={number};}};e");
        let mut copies: HashMap<String, usize> = HashMap::new();
        for attempt in 0..ATTEMPTS {
            let Some(text) = self.link.exchange(&counted(&line), patience)? else {
                if attempt > 0 && line.len() > PIECE {
                    line = self.store(&line)?;
                }
                continue;
            };
            for copy in framed(&text, number) {
                *copies.entry(copy.into()).or_default() += 1;
            }
            // Among many damaged copies, two might agree by chance.
            let needed = if attempt == 0 { 2 } else { 3 };
            if let Some((answers, _)) = copies.iter().find(|&(_, &count)| count >= needed) {
                return Ok(answers.clone());
            }
            if text.contains(&format!("<{number}:")) {
                line = "e".into();
            }
        }
        Err(self.link.abandon(sighting::too_noisy(&self.place)))
    }

    /// Sends `line` in pieces, and returns a short line that runs it.
    fn store(&mut self, line: &str) -> Result<String, Trouble> {
        let mut stored = String::new();
        for (index, piece) in line.as_bytes().chunks(PIECE).enumerate() {
            let piece = String::from_utf8_lossy(piece).replace('\'', r"'\''");
            // Each piece holds all before it, so sending one again does no harm.
            self.insist(&format!("p{index}={stored}'{piece}'"))?;
            stored = format!("$p{index}");
        }
        Ok(format!("eval \"{stored}\""))
    }

    /// Runs a line that may run any number of times.
    fn insist(&mut self, line: &str) -> Result<(), Trouble> {
        let line = counted(&format!("{line};echo kept"));
        for _ in 0..ATTEMPTS {
            if self.link.exchange(&line, self.patience)?.is_some_and(|text| text.contains("kept")) {
                return Ok(());
            }
        }
        Err(self.link.abandon(sighting::too_noisy(&self.place)))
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
        (0..ATTEMPTS).find(|_| self.link.exchange(&counted("exit"), Duration::ZERO) != Ok(None));
    }
}

/// The text of each `<number:length:text>` that has that length.
fn framed(text: &str, number: u32) -> Vec<&str> {
    let start = format!("<{number}:");
    let copies = text.match_indices(&start).filter_map(|(at, _)| {
        let (length, rest) = text[at + start.len()..].split_once(':')?;
        let (answers, end) = rest.split_at_checked(length.parse().ok()?)?;
        end.starts_with(">\n").then_some(answers)
    });
    copies.collect()
}
