//! One command at a time at the prompt of U-Boot or Zephyr.

use super::sighting;
use super::terminal::{Reader, Terminal};
use crate::shell::Refusal;
use crate::{Outcome, Transfer, Trouble};

/// A console, and the prompt that it shows when it is ready.
pub(super) struct Prompt {
    terminal: Terminal,
    shown: String,
}

/// How to read the lines that follow a transfer's command.
pub(super) struct Replies {
    pub(super) refusal: fn(&str) -> Option<Refusal>,
    pub(super) bytes: fn(&str) -> Option<Vec<u8>>,
}

impl Prompt {
    pub(super) fn new(mut terminal: Terminal, shown: String) -> Self {
        terminal.reader = Reader::Firmware { prompt: shown.trim().into() };
        Self { terminal, shown }
    }

    pub(super) fn port(&self) -> &str {
        &self.terminal.path
    }

    /// Runs `command`, and returns the lines that it printed.
    pub(super) fn ask(&mut self, command: &str) -> Result<Vec<String>, Trouble> {
        self.terminal.enter(command)?;
        let (prompt, patience) = (self.shown.trim(), self.terminal.patience());
        // Zephyr prints no newline after a command that ends at the edge of its screen.
        let is_ready = |text: &str| {
            text.rsplit('\n').next().is_some_and(|last| {
                last.contains(prompt) && last.replace(prompt, "").trim().is_empty()
            })
        };
        let text = self.terminal.answer(patience, is_ready)?;
        // A log message makes the shell draw its prompt and the command again, perhaps wrapped.
        let mut is_echo = false;
        let lines = text.lines().map(str::trim_end).filter(|line| {
            is_echo = line.starts_with(prompt) || is_echo && command.ends_with(line.trim());
            !is_echo && !line.is_empty()
        });
        Ok(lines.map(String::from).collect())
    }

    /// What came of `transfer`, given the `lines` that its command printed.
    pub(super) fn outcome(
        &mut self,
        transfer: &Transfer,
        lines: &[String],
        replies: &Replies,
    ) -> Result<Outcome, Trouble> {
        match lines.iter().find_map(|line| (replies.refusal)(line)) {
            Some(Refusal::Nack) => return Ok(Outcome::refused_somewhere(&transfer.messages)),
            None => {}
            refusal => return Err(super::trouble(refusal, self.port(), &lines.join(" "))),
        }
        let rows: Option<Vec<_>> = lines.iter().map(|line| (replies.bytes)(line)).collect();
        let read = rows.map(|rows| rows.concat()).filter(|read| read.len() == transfer.read_len());
        read.map(Outcome::acked).ok_or_else(|| self.unexpected(lines))
    }

    /// Gives up on `lines`, which are no known answer.
    pub(super) fn unexpected(&mut self, lines: &[String]) -> Trouble {
        let (port, said) = (self.port(), sighting::quoted(&lines.join(" ")));
        self.terminal.give_up(format!(
            "The answer on {port} was {said}, which is not known. If a program on the board \
             prints this, silence it. If characters are lost, check the wires. Then connect again."
        ))
    }
}
