//! Typing at a serial console, and reading what it shows.

use std::time::{Duration, Instant};

use super::sighting::{self, Sighting};
use crate::Trouble;
use crate::serial::port::Port;
use crate::shell::screen::{without_escapes, without_logs};

/// Ctrl-U, which erases the line at every shell. One alone could be lost.
pub(super) const ERASE_LINE: &[u8] = b"\x15\x15\x15";
/// Ctrl-Q. A flipped bit makes a `3` into Ctrl-S, which holds a Linux terminal's echo until this.
const RESUME: &[u8] = b"\x11";
/// How long an echo may take before its characters count as lost.
const LONGEST_ECHO: Duration = Duration::from_millis(700);
/// Long enough for the rest of a prompt or a log message to arrive.
pub(super) const SETTLING: Duration = Duration::from_millis(100);
/// How often a line is typed before the console counts as too noisy.
const ATTEMPTS: usize = 12;
/// How much text is kept. No answer is nearly so long.
const MOST_TEXT: usize = 1 << 17;

/// What reads the typed lines, which decides what their echo must be.
pub(super) enum Reader {
    /// A shell that may redraw and add to a line. Each key must appear, in order.
    Unknown,
    /// U-Boot or Zephyr. They only wrap a line, or draw it again after `prompt`.
    Firmware { prompt: String },
    /// Our loop, for which Linux echoes each key and nothing else.
    Loop,
}

/// How much of a line has come back.
struct Echo {
    matched: usize,
    /// Whether something else came after that.
    has_strayed: bool,
}

impl Reader {
    fn echo(&self, keys: &str, text: &str) -> Echo {
        let line = match self {
            Self::Unknown => {
                let mut shown = text.bytes();
                let matched = keys.bytes().take_while(|&key| shown.any(|byte| byte == key)).count();
                return Echo { matched, has_strayed: false };
            }
            Self::Firmware { prompt } => {
                let redrawn = text.rsplit_once(prompt.as_str());
                redrawn.map_or(text, |(_, line)| line.trim_start()).replace('\n', "")
            }
            Self::Loop => text.into(),
        };
        let matched = keys.bytes().zip(line.bytes()).take_while(|(key, byte)| key == byte).count();
        Echo { matched, has_strayed: matched < line.len() }
    }
}

pub(super) struct Terminal {
    port: Port,
    pub(super) path: String,
    pub(super) reader: Reader,
    /// What has arrived since the last line was begun or entered.
    raw: Vec<u8>,
    /// The most characters that are sent ahead of their echo. It shrinks when some are lost.
    pub(super) window: usize,
    /// Whether the last line was damaged within its first burst.
    may_overflow: bool,
}

impl Terminal {
    pub(super) fn new(port: Port, path: &str) -> Self {
        // The smallest UART buffer in common use.
        Self {
            port,
            path: path.into(),
            reader: Reader::Unknown,
            raw: Vec::new(),
            window: 16,
            may_overflow: false,
        }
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

    pub(super) fn is_silent(&self) -> bool {
        self.raw.is_empty()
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

    pub(super) fn check_state(&mut self) -> Result<(), Trouble> {
        let text = self.full_text();
        match Sighting::of(&text) {
            Some(sighting) => Err(self.give_up(sighting.describe(&self.path, &text))),
            None => Ok(()),
        }
    }

    /// Enters `line`, typing it as often as it takes to get a true echo.
    pub(super) fn enter(&mut self, line: &str) -> Result<(), Trouble> {
        for _ in 0..ATTEMPTS {
            if self.try_to_enter(line)? {
                return Ok(());
            }
        }
        let why = sighting::too_noisy(&self.path);
        Err(self.give_up(why))
    }

    /// Types `line`, and enters it only if its echo is what the [`Reader`] gives. Otherwise it is
    /// erased.
    pub(super) fn try_to_enter(&mut self, line: &str) -> Result<bool, Trouble> {
        self.catch_up()?;
        let Some(arrived) = self.type_in(line)? else {
            self.may_overflow = false;
            return self.press(b"\r").map(|()| true);
        };
        if self.is_silent() {
            return Err(self.unexpected());
        }
        // Noise strikes anywhere, but a UART's buffer overflows in every burst.
        let is_early = arrived < self.window;
        if is_early && self.may_overflow {
            self.window = (self.window / 4).max(1);
        }
        self.may_overflow = is_early && !self.may_overflow;
        self.erase().map(|()| false)
    }

    pub(super) fn erase(&mut self) -> Result<(), Trouble> {
        let resume = if matches!(self.reader, Reader::Loop) { RESUME } else { b"" };
        self.press(&[resume, ERASE_LINE].concat())?;
        self.raw = self.port.drain()?;
        self.check_state()
    }

    /// Returns how many of `keys` came back unchanged, unless all did.
    fn type_in(&mut self, keys: &str) -> Result<Option<usize>, Trouble> {
        self.raw.clear();
        let stall = LONGEST_ECHO.min(self.patience());
        let (mut sent, mut seen, mut deadline) = (0, 0, Instant::now() + self.patience());
        loop {
            let allowed = keys.len().min(seen + self.window);
            if allowed > sent {
                self.port.send(&keys.as_bytes()[sent..allowed])?;
                sent = allowed;
            }
            if !self.listen(deadline)? {
                return Ok(Some(seen));
            }
            self.check_state()?;
            let Echo { matched, has_strayed } = self.reader.echo(&keys[..sent], &self.text());
            if matched == keys.len() && !has_strayed {
                return Ok(None);
            }
            if matched > seen {
                (seen, deadline) = (matched, Instant::now() + stall);
            }
            if has_strayed {
                // It may be the start of a log message.
                deadline = deadline.min(Instant::now() + SETTLING);
            }
        }
    }

    /// Gives up on a console that is silent, or shows something unknown.
    pub(super) fn unexpected(&mut self) -> Trouble {
        let (path, text) = (&self.path, self.full_text());
        let is_odd = |c: &char| matches!(*c, '\0' | char::REPLACEMENT_CHARACTER);
        let odd = String::from_utf8_lossy(&self.raw).chars().filter(is_odd).count();
        self.give_up(if self.raw.is_empty() {
            format!(
                "Nothing answers on {path}. Check the board's power, TX and RX, and baud=, and \
                 close any terminal program that has the port."
            )
        } else if odd * 4 > self.raw.len() {
            format!("What {path} sends is not text. Check baud=.")
        } else if !matches!(self.reader, Reader::Unknown) {
            format!(
                "{path} shows {}, and no prompt after it. Characters may be getting lost: check the \
                 wires. If the board is only slow, raise timeout=. Then connect again.",
                sighting::quoted(&text)
            )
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
