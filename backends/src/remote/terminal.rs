//! Typing at a serial console, and reading what it shows.

use std::time::{Duration, Instant};

use super::sighting::{self, Sighting};
use crate::Trouble;
use crate::serial::port::Port;
use crate::shell::screen::{without_escapes, without_logs};

/// Ctrl-U, which erases the line at every shell.
pub(super) const ERASE_LINE: &[u8] = b"\x15";
/// How long an echo may take before its characters count as lost.
const LONGEST_ECHO: Duration = Duration::from_millis(700);
/// How much text is kept. No answer is nearly so long.
const MOST_TEXT: usize = 1 << 16;

/// When a line is entered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Enter {
    /// Only when the whole line has been echoed.
    AfterEcho,
    /// Along with the line, for a reader that itself refuses a line which lost characters.
    AtOnce,
}

pub(super) struct Terminal {
    port: Port,
    pub(super) path: String,
    /// What has arrived since the last line was begun or entered.
    raw: Vec<u8>,
    /// The most characters that are sent ahead of their echo. It shrinks when some are lost.
    pub(super) window: usize,
}

impl Terminal {
    pub(super) fn new(port: Port, path: &str) -> Self {
        // The smallest UART buffer in common use.
        Self { port, path: path.into(), raw: Vec::new(), window: 16 }
    }

    pub(super) fn patience(&self) -> Duration {
        self.port.patience
    }

    /// What has arrived, with its log messages.
    pub(super) fn full_text(&self) -> String {
        without_escapes(&String::from_utf8_lossy(&self.raw))
    }

    /// What has arrived, without them.
    pub(super) fn text(&self) -> String {
        without_logs(&self.full_text())
    }

    /// Waits for more text until `deadline`, and returns whether any came.
    fn listen(&mut self, deadline: Instant) -> Result<bool, Trouble> {
        let arrived = self.port.take(deadline)?;
        self.raw.extend(&arrived);
        self.raw.drain(..self.raw.len().saturating_sub(MOST_TEXT));
        Ok(!arrived.is_empty())
    }

    /// Listens until `is_done` accepts the text, and returns whether it did within `patience`.
    pub(super) fn watch(
        &mut self,
        patience: Duration,
        is_done: impl Fn(&Self) -> bool,
    ) -> Result<bool, Trouble> {
        let deadline = Instant::now() + patience;
        while !is_done(self) {
            if !self.listen(deadline)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The text, as soon as `is_done` accepts it. Anything else is trouble.
    pub(super) fn answer(
        &mut self,
        patience: Duration,
        is_done: impl Fn(&str) -> bool,
    ) -> Result<String, Trouble> {
        let is_done = self.watch(patience, |terminal| {
            Sighting::of(&terminal.full_text()).is_some() || is_done(&terminal.text())
        })?;
        self.check_state()?;
        if is_done { Ok(self.text()) } else { Err(self.unexpected()) }
    }

    /// Sends `keys` with no care for their echo.
    pub(super) fn press(&mut self, keys: &[u8]) -> Result<(), Trouble> {
        self.raw.clear();
        self.port.send(keys)
    }

    /// Takes what has come unasked, and fails if the board is no longer at its shell.
    fn catch_up(&mut self) -> Result<(), Trouble> {
        let deadline = Instant::now() + self.patience();
        while Instant::now() < deadline && self.listen(Instant::now() + Duration::from_millis(1))? {
        }
        self.check_state()
    }

    fn check_state(&mut self) -> Result<(), Trouble> {
        let text = self.full_text();
        match Sighting::of(&text) {
            Some(sighting) => Err(self.give_up(sighting.describe(&self.path, &text))),
            None => Ok(()),
        }
    }

    /// Types `line` and enters it. A line that loses characters is erased and typed more slowly.
    pub(super) fn enter(&mut self, line: &str, enter: Enter) -> Result<(), Trouble> {
        self.catch_up()?;
        let keys = if enter == Enter::AtOnce { format!("{line}\r") } else { line.into() };
        while !self.type_in(&keys)? {
            self.check_state()?;
            // With no echo at all, typing more slowly would not help.
            if self.window == 1 || echoed(&keys, &self.text()) == 0 {
                return Err(self.unexpected());
            }
            self.window = (self.window / 4).max(1);
            self.press(ERASE_LINE)?;
            self.raw = self.port.drain()?;
            self.check_state()?;
        }
        if enter == Enter::AfterEcho { self.press(b"\r") } else { Ok(()) }
    }

    /// Returns whether all of `keys` came back.
    fn type_in(&mut self, keys: &str) -> Result<bool, Trouble> {
        self.raw.clear();
        let stall = LONGEST_ECHO.min(self.patience());
        let (mut sent, mut seen, mut deadline) = (0, 0, Instant::now() + self.patience());
        while seen < keys.len() {
            let allowed = keys.len().min(seen + self.window);
            if allowed > sent {
                self.port.send(&keys.as_bytes()[sent..allowed])?;
                sent = allowed;
            }
            if !self.listen(deadline)? {
                return Ok(false);
            }
            self.check_state()?;
            let now_seen = echoed(keys, &self.text()).min(sent);
            if now_seen > seen {
                (seen, deadline) = (now_seen, Instant::now() + stall);
            }
        }
        Ok(true)
    }

    /// Gives up on a console that is silent, or shows something unknown.
    pub(super) fn unexpected(&mut self) -> Trouble {
        let (path, text) = (&self.path, self.full_text());
        let odd = self.raw.iter().filter(|byte| !byte.is_ascii() || **byte == 0).count();
        self.give_up(if self.raw.is_empty() {
            format!(
                "Nothing answers on {path}. Check the board's power, TX and RX, and baud=, and \
                 close any terminal program that has the port."
            )
        } else if odd * 4 > self.raw.len() {
            format!("What {path} sends is not text. Check baud=.")
        } else {
            format!(
                "{path} shows {}, which is not what a Linux shell, U-Boot or Zephyr's shell would. \
                 Look with a terminal program, leave the board at its prompt, and connect again.",
                sighting::quoted(&text)
            )
        })
    }

    /// Nothing more is typed after this.
    pub(super) fn give_up(&mut self, why: String) -> Trouble {
        self.port.give_up(why)
    }
}

/// How many of `keys` appear in `text`, in order. Wrapping and redrawing add to an echo.
fn echoed(keys: &str, text: &str) -> usize {
    let mut shown = text.bytes();
    let echoes = keys.bytes().map(|key| if key == b'\r' { b'\n' } else { key });
    echoes.take_while(|&echo| shown.any(|byte| byte == echo)).count()
}
